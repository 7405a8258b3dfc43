/* Bounds by box searches, in spaces of rising cost and tightness. */
#ifndef HM_CERTIFICATE_BOUND_SCHEDULE_H
#define HM_CERTIFICATE_BOUND_SCHEDULE_H

#include "core/certificate/bound/proof.h"
#include "core/certificate/relaxation/feature_choice.h"

typedef struct {
    hm_proof *proof;
    const hm_feature_sets *sets;
    size_t set;     /* the next to be tried */
    bool spare;     /* the last space reached its slack, and work is left for a costlier one */
    bool exact;     /* it was exact, so none is better */
    double ceiling; /* which no bound from it can pass */
    /* Its work in all and in its last box search, in calls for one block. */
    double worked, searched;
    double outline_calls; /* a forecast of the same, for outlines */
} hm_schedule;

/* Begins with the fewest features, which shows what the others will take. */
hm_status hm_schedule_begin(hm_schedule *schedule, hm_proof *proof, const hm_feature_sets *sets,
                            hm_error *err);

/* Whether the work left is enough to take centres by their vertices. */
bool hm_schedule_affords_outlines(const hm_schedule *schedule);

/* Each goes on as far as the work left allows. */
hm_status hm_schedule_features(hm_schedule *schedule, hm_error *err);
hm_status hm_schedule_outlines(hm_schedule *schedule, hm_error *err);
hm_status hm_schedule_exact(hm_schedule *schedule, hm_error *err);

#endif
