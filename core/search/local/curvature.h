/* A penalty on turns: how far a centre is from looking like a route. */
#ifndef HM_SEARCH_CURVATURE_H
#define HM_SEARCH_CURVATURE_H

#include "core/base/curves.h"

#define HM_LEAST_SMOOTHING 1e-150 /* its square is still above 0 */

/* The penalty of the turn at inner vertex `i`: 0 for none, 1.5 for a right angle, 4 for a reversal.
 * Next to an edge much shorter than `smoothing`, it is that of a right angle, so that
 * a tiny edge cannot hide a fold. */
double hm_curvature_at(hm_line line, size_t i, double smoothing);

/* The sum over all inner vertices. */
double hm_curvature(hm_line line, double smoothing);

/* The gradient of hm_curvature_at with respect to vertices i - 1, i and i + 1. */
void hm_curvature_gradient(hm_line line, size_t i, double smoothing, hm_point gradient[3]);

#endif
