/* Vincenty's direct and inverse formulae. A geodesic is a great circle on an auxiliary sphere, with
 * its length and longitude corrected. */
#include "core/geometry/geodesic.h"

#include <stdbool.h>

#define FLATTENING (1 / 298.257223563)
#define POLAR_RADIUS (6378137.0 * (1 - FLATTENING))
#define SECOND_ECCENTRICITY2 (FLATTENING * (2 - FLATTENING) / ((1 - FLATTENING) * (1 - FLATTENING)))

enum { MAX_ITERATIONS = 30, BISECTIONS = 60 };

/* A stretch of great circle. */
typedef struct {
    double length;           /* radians */
    hm_angle span;           /* of the length */
    double sin_heading;      /* where the circle crosses the equator */
    double cos_twice_middle; /* of the arc from that crossing to the stretch's middle */
} arc;

static hm_angle angle_of(double radians)
{
    return (hm_angle){sin(radians), cos(radians)};
}

static hm_angle normalised(double y, double x)
{
    double size = sqrt(x * x + y * y);
    return size > 0 ? (hm_angle){y / size, x / size} : (hm_angle){0, 1};
}

hm_place hm_place_at(hm_point degrees)
{
    hm_angle latitude = angle_of(degrees.y * HM_RADIANS_PER_DEGREE);
    return (hm_place){degrees.x, normalised((1 - FLATTENING) * latitude.sin, latitude.cos)};
}

static arc arc_from(hm_angle latitude, hm_angle heading, double length, hm_angle span)
{
    hm_angle start = normalised(latitude.sin, latitude.cos * heading.cos);
    double cos_twice = start.cos * start.cos - start.sin * start.sin;
    double sin_twice = 2 * start.sin * start.cos;
    return (arc){length, span, latitude.cos * heading.sin,
                 cos_twice * span.cos - sin_twice * span.sin};
}

/* How much more longitude the arc spans on the sphere than on the ellipsoid. */
static double longitude_excess(const arc *a)
{
    double cos2 = 1 - a->sin_heading * a->sin_heading, m = a->cos_twice_middle;
    double c = FLATTENING / 16 * cos2 * (4 + FLATTENING * (4 - 3 * cos2));
    return (1 - c) * FLATTENING * a->sin_heading *
           (a->length + c * a->span.sin * (m + c * a->span.cos * (2 * m * m - 1)));
}

/* The arc is metres_per_radian * (length - excess) long on the ellipsoid. */
static double length_excess(const arc *a, double *metres_per_radian)
{
    double u2 = (1 - a->sin_heading * a->sin_heading) * SECOND_ECCENTRICITY2;
    double b = u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2)));
    double m = a->cos_twice_middle, s = a->span.sin;
    *metres_per_radian =
        POLAR_RADIUS * (1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2))));
    double third = b / 6 * m * (4 * s * s - 3) * (4 * m * m - 3);
    return b * s * (m + b / 4 * (a->span.cos * (2 * m * m - 1) - third));
}

static hm_point step_along(const arc *a, hm_angle heading)
{
    double metres_per_radian, excess = length_excess(a, &metres_per_radian);
    double metres = metres_per_radian * (a->length - excess);
    return (hm_point){metres * heading.sin, metres * heading.cos};
}

/* Near the antipode the iteration on the longitude diverges. Seen from the end that is farther
 * from the equator, mirrored into the south and heading east, the longitude at which a geodesic
 * first reaches the other latitude going north rises with its heading, so bisection finds it. */
static hm_point towards_antipode(hm_angle from, hm_angle to, double longitude)
{
    bool swapped = fabs(to.sin) > fabs(from.sin);
    hm_angle far = swapped ? to : from, near = swapped ? from : to;
    double north = far.sin > 0 ? -1 : 1, low = 0, high = M_PI;
    far.sin *= north;
    near.sin *= north;
    hm_angle heading = {0, 1}, arrival = heading;
    arc a = {0};
    for (int i = 0; i < BISECTIONS; i++) {
        heading = angle_of((low + high) / 2);
        double east = far.cos * heading.sin, up = far.cos * heading.cos;
        double arrival_up = sqrt(fmax(0, up * up + (near.cos - far.cos) * (near.cos + far.cos)));
        double length = atan2(near.sin, arrival_up) + atan2(fabs(far.sin), up);
        double reached = atan2(east * near.sin, arrival_up) + atan2(east * fabs(far.sin), up);
        arrival = normalised(east, arrival_up);
        a = arc_from(far, heading, length, angle_of(length));
        *(reached - longitude_excess(&a) < fabs(longitude) ? &low : &high) = (low + high) / 2;
    }
    hm_angle first = swapped ? (hm_angle){arrival.sin, -arrival.cos} : heading;
    return step_along(&a, (hm_angle){copysign(first.sin, longitude), north * first.cos});
}

hm_point hm_geodesic_towards(const hm_place *from, const hm_place *to)
{
    const double tolerance = 1e-12, fast_ratio = 0.05;
    hm_angle start = from->latitude, end = to->latitude;
    double longitude = remainder(to->longitude - from->longitude, 360) * HM_RADIANS_PER_DEGREE;
    /* Near the start, the sphere's longitude runs faster by about this much. */
    double excess = longitude * FLATTENING * start.cos * end.cos, last_miss = 0;
    for (int i = 0; i < MAX_ITERATIONS && fabs(longitude + excess) <= M_PI; i++) {
        hm_angle turn = angle_of(longitude + excess);
        double east = end.cos * turn.sin;
        double north = start.cos * end.sin - start.sin * end.cos * turn.cos;
        hm_angle heading = normalised(east, north);
        hm_angle span = {sqrt(east * east + north * north),
                         start.sin * end.sin + start.cos * end.cos * turn.cos};
        arc a = arc_from(start, heading, atan2(span.sin, span.cos), span);
        double miss = longitude_excess(&a) - excess;
        if (fabs(miss) <= tolerance)
            return step_along(&a, heading);
        /* Where the misses shrink fast they form a geometric series, which is summed at once. */
        double ratio = i == 1 ? miss / last_miss : 0;
        excess += fabs(ratio) < fast_ratio ? miss / (1 - ratio) : miss;
        last_miss = miss;
    }
    return towards_antipode(start, end, longitude);
}

hm_point hm_geodesic_follow(const hm_place *from, hm_point step)
{
    const int iterations = 6; /* each gains more than two digits */
    hm_angle start = from->latitude, heading = normalised(step.x, step.y);
    double metres = hypot(step.x, step.y), length = 0;
    arc a = arc_from(start, heading, 0, angle_of(0));
    for (int i = 0; i < iterations; i++) {
        double metres_per_radian, excess = length_excess(&a, &metres_per_radian);
        length = metres / metres_per_radian + excess;
        a = arc_from(start, heading, length, angle_of(length));
    }
    double up = start.sin * a.span.cos + start.cos * a.span.sin * heading.cos;
    double out = start.cos * a.span.cos - start.sin * a.span.sin * heading.cos;
    double east = a.span.sin * heading.sin;
    double longitude = (atan2(east, out) - longitude_excess(&a)) / HM_RADIANS_PER_DEGREE;
    return (hm_point){remainder(from->longitude + longitude, 360),
                      atan2(up, (1 - FLATTENING) * hypot(east, out)) / HM_RADIANS_PER_DEGREE};
}

/* The mid-latitude formula. With steps l in longitude and p in latitude, and the radii of curvature
 * N across the meridian and M along it, s^2 = (M p)^2 + (N l cos)^2 to second order. The terms of
 * fourth order are those of the haversine formula on a sphere. */
double hm_short_geodesic_length(hm_point a, hm_point b)
{
    const double eccentricity2 = FLATTENING * (2 - FLATTENING);
    const double radius = POLAR_RADIUS / (1 - FLATTENING);
    double l = (b.x - a.x) * HM_RADIANS_PER_DEGREE, p = (b.y - a.y) * HM_RADIANS_PER_DEGREE;
    double cosine = cos((a.y + b.y) * (HM_RADIANS_PER_DEGREE / 2)), cos2 = cosine * cosine;
    double n2 = 1 / (1 - eccentricity2 * (1 - cos2)); /* (N / radius)^2 */
    double north = (1 - eccentricity2) * n2 * p;      /* M p / N */
    double fourth = p * p * (cos2 / 6 - 0.25) - l * l * cos2 * (1 - cos2) / 12;
    return radius * sqrt(n2 * (north * north + l * l * (cos2 + fourth)));
}
