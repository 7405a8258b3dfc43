/* The cap tau on the multipliers of a trimmed problem. */
#ifndef HM_CERTIFICATE_DUAL_CAP_H
#define HM_CERTIFICATE_DUAL_CAP_H

#include "core/base/scalar.h"

#include <stddef.h>

/* The proximal step for the term -s W max(m), after each multiplier m has been multiplied by about
 * 1 + step * gradient. With `pressure` = step * s W, returns the tau at which
 *     sum of w max(0, m - tau) = pressure * tau. */
double hm_proximal_cap(const double *multipliers, const double *weights, size_t count,
                       double pressure, double guess);

/* Like exp(-x), with a longer tail, and the same bits on every machine. */
static inline double hm_soft_exp(double x)
{
    double value = 1 / (1 + (hm_min(x, 1e6) / 16));
    for (int squaring = 0; squaring < 4; squaring++)
        value *= value;
    return value;
}

#endif
