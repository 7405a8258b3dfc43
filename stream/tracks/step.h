/* The length of a step between two points of a track, quickly. */
#ifndef HM_TRACKS_STEP_H
#define HM_TRACKS_STEP_H

#include "core/geometry/earth.h"
#include "core/geometry/point.h"

/* Metres east and north, in the plane that touches the ellipsoid at the step's middle latitude f. A
 * degree there is N cos f wide and M high: the radii of curvature, here as series in sin^2 f. */
static inline hm_point hm_short_step(hm_point from, hm_point to)
{
    double f = (from.y + to.y) * (M_PI / 360), f2 = f * f, f4 = f2 * f2;
    double cosine = 1 - f2 * 0.5 + f4 * (1.0 / 24 - f2 * (1.0 / 720) + f4 * 2.4266e-5);
    double sine2 = 1 - cosine * cosine;
    return (hm_point){(to.x - from.x) * cosine * (111319.49 + 374.3 * sine2),
                      (to.y - from.y) * (110574.28 + 1118.5 * sine2)};
}

/* Whether that is good to 0.1%, for a step of at most so many degrees. */
static inline bool hm_is_short_step(hm_point from, hm_point to, double longest)
{
    const double highest = 80;
    return fabs(to.x - from.x) + fabs(to.y - from.y) <= longest && fabs(from.y) <= highest;
}

/* The squared length, in metres for degrees. */
static inline double hm_step2(hm_units units, hm_point from, hm_point to)
{
    const double longest = 4;
    if (units == HM_PLANAR)
        return hm_distance2(from, to);
    if (!hm_is_short_step(from, to, longest)) {
        double metres = hm_earth_distance(from, to);
        return metres * metres;
    }
    hm_point step = hm_short_step(from, to);
    return hm_dot(step, step);
}

#endif
