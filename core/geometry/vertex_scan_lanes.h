/* The body of the vector scans, with a vertex in each lane. */
#include "core/base/vector/doubles.h"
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
        load_vertices(to, first, &ax, &ay);
        load_vertices(to, first + 1, &bx, &by);
        lanes x = bx - ax, y = by - ay, inverse = 1 / greater(x * x + y * y, splat(DBL_MIN));
        store(along->x + first, x);
        store(along->y + first, y);
        store(along->inverse + first, inverse);
    }
}

static inline double scan_in_lanes(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    directions along;
    find_directions(to, &along);
    double farthest2 = 0;
    for (size_t first = 0; first < from.count && farthest2 < limit2; first += LANES) {
        lanes x, y, nearest2 = splat(INFINITY), nearest = splat(0), index = splat(0);
        load_vertices(from, first, &x, &y);
        for (size_t j = 0; j < to.count; j++, index += 1) {
            lanes px = x - to.points[j].x, py = y - to.points[j].y;
            lanes t = (px * along.x[j] + py * along.y[j]) * along.inverse[j];
            t = lesser(greater(t, splat(0)), splat(1));
            px -= t * along.x[j];
            py -= t * along.y[j];
            lanes distance2 = px * px + py * py;
            nearest = choose(below(distance2, nearest2), index, nearest);
            nearest2 = lesser(distance2, nearest2);
        }
        store_indices(segments + first, nearest);
        farthest2 = hm_max(farthest2, greatest(nearest2));
    }
    return farthest2;
}
