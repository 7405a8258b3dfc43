/* Trading a little cost for centres that look like routes. The distance sees only point sets, so
 * the cheapest centres often fold back and forth for tiny gains, and stray from their curves
 * wherever that costs nothing. */
#ifndef HM_SEARCH_TIDY_H
#define HM_SEARCH_TIDY_H

#include "core/search/search.h"

/* Straightens the centres of a solution from hm_search and draws them onto their curves, while its
 * exact cost stays at most `most_cost`. Turns that the curves really take are dear and stay,
 * whatever the allowance. The centres keep their number and order. Its work is bounded, so it
 * ignores the watch's deadline, but an interruption ends it. `effort` scales the work as in
 * hm_search. */
hm_status hm_tidy_centres(const hm_problem *problem, double most_cost, double effort,
                          hm_solution *solution, hm_error *err);

#endif
