/* A space for centres with any number of segments. A feature is a number that two curves differ in
 * by no more than their Hausdorff distance, and a point is a value for each feature. */
#ifndef HM_CERTIFICATE_FEATURE_SPACE_H
#define HM_CERTIFICATE_FEATURE_SPACE_H

#include "core/base/cpu.h"
#include "core/certificate/space.h"

/* How far a curve reaches in a direction: its support function. */
typedef struct hm_feature {
    hm_point direction; /* no longer than 1 */
} hm_feature;

/* `count` is from HM_KEYS to HM_MOST_FEATURES. The caller frees the space, on failure too. */
hm_status hm_feature_space(hm_space *space, const hm_frame *frame, const hm_feature *features,
                           size_t count, hm_cpu cpu, hm_error *err);

double hm_feature_of(const hm_feature *feature, const hm_frame *frame, hm_line line);

#endif
