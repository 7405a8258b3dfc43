/* The length of a step between two points of a track, quickly. */
#ifndef HM_TRACKS_STEP_H
#define HM_TRACKS_STEP_H

#include "core/geometry/earth.h"
#include "core/geometry/point.h"

/* Squared, and in metres for degrees. A short step is measured in the plane that touches the
 * ellipsoid at its middle latitude f, where a degree is N cos f wide and M high: the radii of
 * curvature, here as series in sin^2 f. That is within 0.2% of the geodesic, and within 0.01% for
 * steps under 10 km. */
static inline double hm_step2(hm_units units, hm_point from, hm_point to)
{
    const double longest = 4, highest = 80; /* degrees */
    if (units == HM_PLANAR)
        return hm_distance2(from, to);
    hm_point step = hm_minus(to, from);
    double latitude = (from.y + to.y) / 2;
    if (fabs(step.x) + fabs(step.y) > longest || fabs(latitude) > highest) {
        double metres = hm_earth_distance(from, to);
        return metres * metres;
    }
    double f2 = latitude * latitude * (M_PI / 180 * M_PI / 180), f4 = f2 * f2;
    double cosine = 1 - f2 * 0.5 + f4 * (1.0 / 24 - f2 * (1.0 / 720) + f4 * 2.4266e-5);
    double sine2 = 1 - cosine * cosine;
    step.x *= cosine * (111319.49 + 374.3 * sine2);
    step.y *= 110574.28 + 1118.5 * sine2;
    return hm_dot(step, step);
}

#endif
