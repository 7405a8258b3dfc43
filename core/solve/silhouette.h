/* The simplified silhouette of Hruschka and others: 1 - a / b for a curve at distance a from its
 * nearest centre and b from the second nearest. */
#ifndef HM_SOLVE_SILHOUETTE_H
#define HM_SOLVE_SILHOUETTE_H

#include "core/search/search.h"

/* The weighted mean over the curves within the solution's cut, or over an evenly spaced thousand
 * of them. NaN for one centre. */
hm_status hm_silhouette(const hm_problem *problem, const hm_solution *solution, double *mean,
                        hm_error *err);

#endif
