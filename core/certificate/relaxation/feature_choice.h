/* Chooses the few features that tell the most about the curves' distances to their centres. Any
 * choice gives a true bound, so all of this may be rough. */
#ifndef HM_CERTIFICATE_RELAXATION_FEATURE_CHOICE_H
#define HM_CERTIFICATE_RELAXATION_FEATURE_CHOICE_H

#include "core/certificate/kernels/kernels.h"
#include "core/certificate/relaxation/feature_space.h"

enum { HM_FEATURE_SETS = ((HM_MOST_FEATURES - HM_KEYS) / 2) + 1 };

/* Set i has HM_KEYS + 2 i features. */
typedef struct {
    hm_feature features[HM_FEATURE_SETS][HM_MOST_FEATURES];
} hm_feature_sets;

static inline size_t hm_feature_set_size(size_t set)
{
    return HM_KEYS + (2 * set);
}

hm_status hm_choose_features(const hm_scaling *scaling, const hm_solution *solution, uint64_t seed,
                             hm_budget *budget, hm_feature_sets *sets, hm_error *err);

#endif
