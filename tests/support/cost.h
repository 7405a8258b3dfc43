#ifndef TESTS_SUPPORT_COST_H
#define TESTS_SUPPORT_COST_H

#include "core/base/batch.h"

/* The k-means objective, by the exact distance. */
hm_status exact_cost_of(const hm_curves *curves, const hm_curves *centres, double *cost,
                        hm_error *err);

/* The same, but it aborts on failure. */
double cost_of(const hm_batch *curves, const hm_batch *centres);

#endif
