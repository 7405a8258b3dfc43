#include "core/geometry/vertex_scan.h"

#include "core/geometry/point.h"

#include <float.h>

double hm_vertex_scan_portable(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    hm_point along[HM_SCAN_MAX_VERTICES];
    double inverse[HM_SCAN_MAX_VERTICES];
    for (size_t j = 0; j < to.count; j++) {
        along[j] = hm_minus(to.points[j + (j + 1 < to.count)], to.points[j]);
        inverse[j] = 1 / hm_max(hm_dot(along[j], along[j]), DBL_MIN);
    }
    double farthest2 = 0;
    for (size_t i = 0; i < from.count && farthest2 < limit2; i++) {
        double nearest2 = INFINITY;
        uint32_t nearest = 0;
        for (uint32_t j = 0; j < to.count; j++) {
            hm_point p = hm_minus(from.points[i], to.points[j]);
            double t = hm_clamp(hm_dot(p, along[j]) * inverse[j], 0, 1);
            double distance2 = hm_distance2(p, (hm_point){t * along[j].x, t * along[j].y});
            nearest = distance2 < nearest2 ? j : nearest;
            nearest2 = hm_min(distance2, nearest2);
        }
        segments[i] = nearest;
        farthest2 = hm_max(farthest2, nearest2);
    }
    return farthest2;
}
