/* A penalty on straying: how far a centre runs from a curve on average. The Hausdorff distance
 * sees only the farthest point, and leaves the rest of a centre free to wander that far. */
#ifndef HM_SEARCH_DEVIATION_H
#define HM_SEARCH_DEVIATION_H

#include "core/base/curves.h"

enum { HM_DEVIATION_WORK = 3 }; /* for each pair of vertices */

/* The step to `point` from the nearest point of the curve. */
hm_point hm_offset_from_curve(hm_line curve, hm_point point);

/* The mean distance from the centre's points to the curve. Distances well below `smoothing`, which
 * is above 0, count as that. If `gradient` is not NULL, it gets one entry for each vertex. */
double hm_deviation(hm_line centre, hm_line curve, double smoothing, hm_point *gradient);

#endif
