/* The whole input's cost, estimated from one coreset. docs/methods/sampling.md derives it. */
#ifndef HM_SOLVE_INTERVAL_H
#define HM_SOLVE_INTERVAL_H

#include "core/solve/sample.h"

typedef struct {
    double estimate, low, high;
} hm_interval;

/* For the cost without the farthest `trimmed_weight`, which may be 0. The sample must have been
 * measured. It ignores the simplification margin. */
hm_status hm_cost_interval(const hm_sample *sample, double trimmed_weight, double delta,
                           hm_interval *out, hm_error *err);

#endif
