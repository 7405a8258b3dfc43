/* The body of the vector scans, with a vertex in each lane. The including file defines LANES, the
 * type `lanes`, and these on it: splat, least, most, largest, where_less, load_points and
 * store_indices. */
#include "core/geometry/point.h"
#include "core/geometry/vertex_scan.h"

#include <float.h>

typedef struct {
    double x[HM_SCAN_MAX_VERTICES], y[HM_SCAN_MAX_VERTICES], inverse[HM_SCAN_MAX_VERTICES];
} directions;

static inline void find_directions(hm_line to, directions *along)
{
    for (size_t first = 0; first < to.count; first += LANES) {
        lanes ax, ay, bx, by;
        load_points(to, first, &ax, &ay);
        load_points(to, first + 1, &bx, &by);
        lanes x = bx - ax, y = by - ay, inverse = 1 / most(x * x + y * y, splat(DBL_MIN));
        __builtin_memcpy(along->x + first, &x, sizeof x);
        __builtin_memcpy(along->y + first, &y, sizeof y);
        __builtin_memcpy(along->inverse + first, &inverse, sizeof inverse);
    }
}

static inline double scan_in_lanes(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    directions along;
    find_directions(to, &along);
    double farthest2 = 0;
    for (size_t first = 0; first < from.count && farthest2 < limit2; first += LANES) {
        lanes x, y, nearest2 = splat(INFINITY), nearest = splat(0), index = splat(0);
        load_points(from, first, &x, &y);
        for (size_t j = 0; j < to.count; j++, index += 1) {
            lanes px = x - to.points[j].x, py = y - to.points[j].y;
            lanes t = (px * along.x[j] + py * along.y[j]) * along.inverse[j];
            t = least(most(t, splat(0)), splat(1));
            px -= t * along.x[j];
            py -= t * along.y[j];
            lanes distance2 = px * px + py * py;
            nearest = where_less(distance2, nearest2, index, nearest);
            nearest2 = least(distance2, nearest2);
        }
        store_indices(segments + first, nearest);
        farthest2 = hm_max(farthest2, largest(nearest2));
    }
    return farthest2;
}
