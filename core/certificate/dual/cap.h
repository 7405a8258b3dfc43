/* The cap tau on the multipliers of a trimmed problem. */
#ifndef HM_CERTIFICATE_DUAL_CAP_H
#define HM_CERTIFICATE_DUAL_CAP_H

#include <stddef.h>

/* The proximal step for the term -s W max(m), after each multiplier m has been multiplied by about
 * 1 + step * gradient. With `pressure` = step * s W, returns the tau at which
 *     sum of w max(0, m - tau) = pressure * tau. */
double hm_proximal_cap(const double *multipliers, const double *weights, size_t count,
                       double pressure, double guess);

#endif
