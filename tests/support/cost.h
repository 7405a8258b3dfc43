#ifndef TESTS_SUPPORT_COST_H
#define TESTS_SUPPORT_COST_H

#include "core/geometry/nearest.h"

/* The k-means objective, by the exact distance. */
hm_status exact_cost_of(const hm_curves *curves, const hm_curves *centres, hm_pool *pool,
                        double *cost, hm_error *err);

#endif
