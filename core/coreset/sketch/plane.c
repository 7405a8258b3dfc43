#include "core/coreset/sketch/plane.h"

#include "core/base/array.h"
#include "core/base/scalar.h"
#include "core/geometry/earth.h"

enum { PROBES = 128 };

static const double DEGREES_PER_TURN = 360;
static const double LEAST_EXTENT = 1e-100; /* squares of lengths must not underflow */

hm_sketch_plane hm_sketch_plane_at(hm_units units, hm_point origin, double scale)
{
    if (units == HM_PLANAR)
        return (hm_sketch_plane){.units = units, .origin = origin, .scale = scale};
    double turn = 2 * M_PI, turn2 = turn * turn, turn3 = turn2 * turn;
    /* Rounded, so that the last bits of the system's trigonometry decide nothing. */
    double s = (float)sin(origin.y * (turn / DEGREES_PER_TURN));
    double c = (float)cos(origin.y * (turn / DEGREES_PER_TURN));
    return (hm_sketch_plane){units,
                             origin,
                             1 / DEGREES_PER_TURN,
                             (float)s,
                             (float)c,
                             .east = {(float)(c * turn), (float)(-s * turn2),
                                      (float)(-c / 3 * turn3), (float)(-c * s * s / 6 * turn3)},
                             .north = {(float)turn, (float)(s * c / 2 * turn2),
                                       (float)((c * c / 6 - s * s / 2) * turn3)}};
}

static int compare_doubles(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

static hm_sketch_plane plane_for_planar(const hm_point *probes)
{
    double xs[PROBES], ys[PROBES], offsets[PROBES];
    for (size_t i = 0; i < PROBES; i++) {
        xs[i] = probes[i].x;
        ys[i] = probes[i].y;
    }
    hm_point origin = {median(xs, PROBES), median(ys, PROBES)};
    size_t apart = 0;
    for (size_t i = 0; i < PROBES; i++) {
        offsets[apart] = fabs(probes[i].x - origin.x) + fabs(probes[i].y - origin.y);
        apart += offsets[apart] > 0;
    }
    double extent = apart > 0 ? hm_max(median(offsets, apart), LEAST_EXTENT) : 1;
    return hm_sketch_plane_at(HM_PLANAR, origin, ldexp(1, -ilogb(extent)));
}

static hm_sketch_plane plane_for_degrees(const hm_point *probes)
{
    size_t starts[PROBES + 1];
    for (size_t i = 0; i <= PROBES; i++)
        starts[i] = i;
    hm_curves points = {.count = PROBES, .vertices = probes, .starts = starts, .units = HM_LONLAT};
    hm_point middle = hm_earth_middle(&points);
    /* Rounded, so that the last bits of the system's trigonometry decide nothing. */
    return hm_sketch_plane_at(HM_LONLAT, (hm_point){(float)middle.x, (float)middle.y}, 0);
}

hm_sketch_plane hm_sketch_plane_around(const hm_subset *subset)
{
    hm_point probes[PROBES];
    for (size_t i = 0; i < PROBES; i++) {
        hm_line line = hm_subset_line(subset, i * subset->count / PROBES);
        probes[i] = line.points[i % 2 ? line.count - 1 : 0];
    }
    return subset->curves.units == HM_LONLAT ? plane_for_degrees(probes) : plane_for_planar(probes);
}

double hm_sketch_plane_unit(const hm_sketch_plane *plane)
{
    return plane->units == HM_LONLAT ? HM_EARTH_RADIUS : 1 / plane->scale;
}
