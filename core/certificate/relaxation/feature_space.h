/* A space for centres with any number of segments. A feature is a number that two curves differ in
 * by no more than their distance, and a point is a value for each feature. */
#ifndef HM_CERTIFICATE_RELAXATION_FEATURE_SPACE_H
#define HM_CERTIFICATE_RELAXATION_FEATURE_SPACE_H

#include "core/base/cpu.h"
#include "core/certificate/space/budget.h"
#include "core/certificate/space/space.h"

#define HM_FEATURE_WORK 2.0 /* of a feature's value, for each vertex */

typedef enum {
    HM_SUPPORT,  /* how far a curve reaches in a direction */
    HM_LANDMARK, /* its distance from a point */
    HM_START,    /* how far its start lies in a direction; a feature only with direction */
    HM_END       /* likewise */
} hm_feature_kind;

typedef struct hm_feature {
    hm_feature_kind kind;
    hm_point at; /* the landmark, in scaled units, or the direction, no longer than 1 */
} hm_feature;

/* `count` is from HM_KEYS to HM_MOST_FEATURES. The space is not whole if the budget ran out. The
 * caller frees it, on failure too. */
hm_status hm_feature_space(hm_space *space, const hm_scaling *scaling, const hm_feature *features,
                           size_t count, hm_cpu cpu, hm_budget *budget, hm_error *err);

double hm_feature_of(const hm_feature *feature, const hm_scaling *scaling, hm_line line);

#endif
