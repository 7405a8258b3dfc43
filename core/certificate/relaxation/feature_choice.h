/* Chooses the few features that tell the most about the curves' distances to their centres. Any
 * choice gives a true bound, so all of this may be rough. */
#ifndef HM_CERTIFICATE_RELAXATION_FEATURE_CHOICE_H
#define HM_CERTIFICATE_RELAXATION_FEATURE_CHOICE_H

#include "core/certificate/kernels/kernels.h"
#include "core/certificate/kernels/pair_kernels.h"
#include "core/certificate/relaxation/feature_space.h"

enum { HM_FEATURE_SETS = 8 };

typedef struct {
    hm_feature features[HM_FEATURE_SETS][HM_MOST_FEATURES];
    double costs[HM_FEATURE_SETS];     /* that each accounts for, in some unit */
    hm_feature many[HM_PAIR_FEATURES]; /* for a search that picks among them box by box */
} hm_feature_sets;

static inline size_t hm_feature_set_size(size_t set)
{
    static const size_t sizes[HM_FEATURE_SETS] = {HM_KEYS, 6, 7, 8, 10, 12, 14, HM_MOST_FEATURES};
    return sizes[set];
}

/* Unless `thorough`, it takes a fraction of the work, and uses no landmarks. */
hm_status hm_choose_features(const hm_scaling *scaling, const hm_solution *solution, bool thorough,
                             uint64_t seed, hm_budget *budget, hm_feature_sets *sets,
                             hm_error *err);

#endif
