/* The global search: several solutions improve side by side and borrow each other's centres, and
 * the worst drop out as the budget runs down. */
#ifndef HM_SEARCH_TOURNAMENT_H
#define HM_SEARCH_TOURNAMENT_H

#include "core/search/crew.h"
#include "core/search/search.h"
#include "core/search/workset.h"

/* One entrant starts from `centres`, which the winner's then replace. `effort` is above 0. */
hm_status hm_tournament(const hm_problem *problem, const hm_workset *set, double effort,
                        hm_crew *crew, hm_batch *centres, hm_error *err);

#endif
