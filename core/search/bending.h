/* How far a centre is from looking like a route. */
#ifndef HM_SEARCH_BENDING_H
#define HM_SEARCH_BENDING_H

#include "core/base/curves.h"

#define HM_LEAST_BLUR 1e-150 /* its square is still above 0 */

/* The price of the turn at inner vertex `i`: 0 for none, 1.5 for a right angle, 4 for a reversal.
 * Next to an edge much shorter than `blur`, it is that of a right angle, so that
 * a tiny edge cannot hide a fold. */
double hm_bending_at(hm_line line, size_t i, double blur);

/* The sum over all inner vertices. */
double hm_bending(hm_line line, double blur);

/* The gradient of hm_bending_at with respect to vertices i - 1, i and i + 1. */
void hm_bending_gradient(hm_line line, size_t i, double blur, hm_point gradient[3]);

#endif
