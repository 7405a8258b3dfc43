/* The Hausdorff distance between polylines in the plane, taken as continuous point sets. */
#ifndef HM_GEOMETRY_HAUSDORFF_H
#define HM_GEOMETRY_HAUSDORFF_H

#include "core/geometry/kernels/kernels.h"

/* The squared distance. The distance is right to a relative 1e-12 plus rounding at the size of the
 * two curves' joint bounding box, and one within that rounding is 0. Safe on any thread, and it
 * cannot fail. */
double hm_hausdorff2(hm_line a, hm_line b);

/* The greater of the squared distances from start to start and from end to end. */
double hm_ends2(hm_line a, hm_line b);

/* The metric that is clustered by: hm_hausdorff2, and if `directed` the greater of that and
 * hm_ends2. */
double hm_metric2(hm_line a, hm_line b, bool directed);

/* The same, but it may stop early with any value from `limit2` up once the answer is no less. */
double hm_metric2_below(hm_line a, hm_line b, bool directed, double limit2);

/* The same bits, sooner. */
double hm_prepared_metric2_below(const hm_prepared *a, const hm_prepared *b, bool directed,
                                 double limit2);

#endif
