/* The simplified silhouette of Hruschka and others: 1 - a / b for a curve at distance a from its
 * nearest centre and b from the second nearest. */
#ifndef HM_SOLVE_CHOICE_SILHOUETTE_H
#define HM_SOLVE_CHOICE_SILHOUETTE_H

#include "core/search/search.h"

static inline double hm_silhouette_of(double nearest2, double second2)
{
    return second2 > 0 ? 1 - sqrt(nearest2 / second2) : 0;
}

/* The weighted mean over the curves within the solution's cut, or over an evenly spaced thousand
 * of them. NaN for one centre. */
hm_status hm_silhouette(const hm_problem *problem, const hm_solution *solution, double *mean,
                        hm_error *err);

#endif
