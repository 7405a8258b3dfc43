/* The way down to a local optimum: seeding centres, and fitting them in turn. */
#ifndef HM_SEARCH_DESCENT_H
#define HM_SEARCH_DESCENT_H

#include "core/search/local/partition.h"

/* Adds centres as they are, but for any that is out of all proportion to the curves. */
void hm_descent_add_given(hm_partition *partition, hm_evaluator *evaluator,
                          const hm_batch *centres);

/* Adds the best of `draws` centres made from badly served curves, unless none can help. */
bool hm_descent_seed_one(hm_partition *partition, hm_evaluator *evaluator, size_t draws);

/* Replaces centres that serve nothing, and seeds more until there are `k` or none can help. */
void hm_descent_complete(hm_partition *partition, hm_evaluator *evaluator, size_t k, size_t draws);

/* Removes the centres that no curve would miss. */
void hm_descent_drop_idle(hm_partition *partition, hm_evaluator *evaluator);

/* Fits a copy of one centre, and says whether that is better. */
bool hm_descent_propose(const hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                        const hm_schedule *schedule, hm_shape *shape);

/* Fits one centre, and keeps the result if it is better. */
void hm_descent_refit(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                      const hm_schedule *schedule);

/* One round of quick fits of the centres whose curves have changed. Says whether there were any. */
bool hm_descent_round(hm_partition *partition, hm_evaluator *evaluator);

/* Completes the centres and fits them until few curves change cluster. */
void hm_descend(hm_partition *partition, hm_evaluator *evaluator, size_t k, size_t draws);

#endif
