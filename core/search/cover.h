/* The case of cost 0, which no numerical descent would reach exactly. */
#ifndef HM_SEARCH_COVER_H
#define HM_SEARCH_COVER_H

#include "core/search/distance/workers.h"
#include "core/search/search.h"

/* If the curves are at most k point sets that each fit a centre, adds those to `centres`, which is
 * empty. Otherwise leaves it empty. */
hm_status hm_cover(const hm_problem *problem, hm_workers *workers, hm_batch *centres,
                   hm_error *err);

#endif
