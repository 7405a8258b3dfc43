/* The one-way chamfer distance, by the midpoint rule on each edge:
 *     sum over sample points x of length(x) sqrt(d(x, curve)^2 + smoothing^2) / total length.
 * As distances are not squared, a centre is drawn to the median of its curves, which is where most
 * of them run. The gradient holds the lengths fixed. */
#include "core/search/local/deviation.h"

#include "core/geometry/point.h"

#include <float.h>

/* The points are spread by length, so that a long edge cannot pass between them. */
enum { POINTS = 16 };

hm_point hm_offset_from_curve(hm_line curve, hm_point point)
{
    hm_point best = hm_minus(point, curve.points[0]);
    for (const hm_point *p = curve.points; p + 1 < curve.points + curve.count; p++) {
        hm_point along = hm_minus(p[1], p[0]), offset = hm_minus(point, p[0]);
        double t = hm_clamp_unit(hm_dot(offset, along) / (hm_dot(along, along) + DBL_MIN));
        offset = (hm_point){offset.x - t * along.x, offset.y - t * along.y};
        if (hm_dot(offset, offset) < hm_dot(best, best))
            best = offset;
    }
    return best;
}

double hm_deviation(hm_line centre, hm_line curve, double smoothing, hm_point *gradient)
{
    const hm_point *p = centre.points;
    double total = 0, mean = 0;
    for (size_t i = 0; i + 1 < centre.count; i++)
        total += sqrt(hm_distance2(p[i], p[i + 1])) + smoothing;
    if (gradient)
        memset(gradient, 0, centre.count * sizeof *gradient);
    for (size_t i = 0; i + 1 < centre.count; i++) {
        double share = (sqrt(hm_distance2(p[i], p[i + 1])) + smoothing) / total;
        int points = 1 + (int)(share * POINTS);
        share /= points;
        for (int n = 0; n < points; n++) {
            double t = (n + 0.5) / points;
            hm_point offset = hm_offset_from_curve(curve, hm_lerp(p[i], p[i + 1], t));
            double distance = sqrt(hm_dot(offset, offset) + smoothing * smoothing);
            mean += share * distance;
            for (size_t end = 0; gradient && end < 2; end++) {
                double factor = (end ? t : 1 - t) * share / distance;
                gradient[i + end].x += factor * offset.x;
                gradient[i + end].y += factor * offset.y;
            }
        }
    }
    return mean;
}
