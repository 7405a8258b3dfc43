/* The global search: several solutions improve side by side and borrow each other's centres, and
 * the worst drop out as the budget runs down. */
#ifndef HM_SEARCH_POPULATION_H
#define HM_SEARCH_POPULATION_H

#include "core/search/distance/workers.h"
#include "core/search/distance/workset.h"
#include "core/search/search.h"

typedef struct {
    double work;        /* as a share of the default */
    bool is_light;      /* many curves are simplified further */
    bool starts_afresh; /* else all candidates start from the given centres */
} hm_effort;

/* One candidate starts from `centres`, which the winner's then replace. The work is above 0. `cost`
 * is the winner's, on `set`. */
hm_status hm_population_search(const hm_problem *problem, const hm_workset *set, hm_effort effort,
                               hm_workers *workers, hm_batch *centres, double *cost, hm_error *err);

#endif
