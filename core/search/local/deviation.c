/* The one-way chamfer distance, by the midpoint rule on each edge:
 *     sum over sample points x of length(x) sqrt(d(x, curve)^2 + smoothing^2) / total length.
 * As distances are not squared, a centre is drawn to the median of its curves, which is where most
 * of them run. The gradient holds the lengths fixed. */
#include "core/search/local/deviation.h"

#include "core/geometry/point.h"

#include <float.h>

/* The points are spread by length, so that a long edge cannot pass between them. */
enum { POINTS = 16, GROUP = 4, MOST_POINTS = POINTS + HM_MAX_SEGMENTS + GROUP };

/* Points on the centre. The floats are from its first vertex, in units of its length. */
typedef struct {
    size_t count;
    struct {
        size_t edge;
        double t, share;
    } at[MOST_POINTS];
    float x[MOST_POINTS], y[MOST_POINTS], least2[MOST_POINTS];
    int32_t nearest[MOST_POINTS]; /* the curve's edge */
} samples;

static hm_point offset_from_edge(hm_line curve, size_t edge, hm_point point)
{
    hm_point start = curve.points[edge], offset = hm_minus(point, start);
    hm_point along = hm_minus(curve.points[edge + (edge + 1 < curve.count)], start);
    double t = hm_clamp_unit(hm_dot(offset, along) / (hm_dot(along, along) + DBL_MIN));
    return (hm_point){offset.x - t * along.x, offset.y - t * along.y};
}

hm_point hm_offset_from_curve(hm_line curve, hm_point point)
{
    hm_point best = offset_from_edge(curve, 0, point);
    for (size_t edge = 1; edge + 1 < curve.count; edge++) {
        hm_point offset = offset_from_edge(curve, edge, point);
        if (hm_dot(offset, offset) < hm_dot(best, best))
            best = offset;
    }
    return best;
}

static void spread(hm_line centre, double smoothing, double total, samples *out)
{
    const hm_point *p = centre.points;
    out->count = 0;
    for (size_t i = 0; i + 1 < centre.count; i++) {
        double share = (sqrt(hm_distance2(p[i], p[i + 1])) + smoothing) / total;
        int points = 1 + (int)(share * POINTS);
        for (int n = 0; n < points; n++, out->count++) {
            double t = (n + 0.5) / points;
            hm_point from_first = hm_minus(hm_lerp(p[i], p[i + 1], t), p[0]);
            out->at[out->count].edge = i;
            out->at[out->count].t = t;
            out->at[out->count].share = share / points;
            out->x[out->count] = (float)(from_first.x / total);
            out->y[out->count] = (float)(from_first.y / total);
        }
    }
}

/* One edge against all points, which the compiler does several at a time. */
static void find_nearest_edges(hm_line curve, hm_point origin, double scale, samples *s)
{
    size_t padded = (s->count + GROUP - 1) / GROUP * GROUP;
    for (size_t i = s->count; i < padded; i++)
        s->x[i] = s->y[i] = 0;
    for (size_t i = 0; i < padded; i++) {
        s->least2[i] = INFINITY;
        s->nearest[i] = 0;
    }
    for (int32_t edge = 0; (size_t)edge + 1 < curve.count; edge++) {
        hm_point start = hm_minus(curve.points[edge], origin);
        hm_point along = hm_minus(curve.points[edge + 1], curve.points[edge]);
        float x0 = (float)(start.x * scale), y0 = (float)(start.y * scale);
        float dx = (float)(along.x * scale), dy = (float)(along.y * scale);
        float inverse = 1 / (dx * dx + dy * dy + FLT_MIN);
        for (size_t i = 0; i < padded; i++) {
            float x = s->x[i] - x0, y = s->y[i] - y0, t = (x * dx + y * dy) * inverse;
            t = t > 0 ? t : 0;
            t = t < 1 ? t : 1;
            float distance2 = (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
            s->nearest[i] += (edge - s->nearest[i]) & -(distance2 < s->least2[i]);
            s->least2[i] = distance2 < s->least2[i] ? distance2 : s->least2[i];
        }
    }
}

double hm_deviation(hm_line centre, hm_line curve, double smoothing, hm_point *gradient)
{
    const hm_point *p = centre.points;
    double total = 0, mean = 0;
    for (size_t i = 0; i + 1 < centre.count; i++)
        total += sqrt(hm_distance2(p[i], p[i + 1])) + smoothing;
    samples s;
    spread(centre, smoothing, total, &s);
    find_nearest_edges(curve, p[0], 1 / total, &s);
    if (gradient)
        memset(gradient, 0, centre.count * sizeof *gradient);
    for (size_t n = 0; n < s.count; n++) {
        size_t i = s.at[n].edge;
        double t = s.at[n].t, share = s.at[n].share;
        hm_point offset = offset_from_edge(curve, (size_t)s.nearest[n], hm_lerp(p[i], p[i + 1], t));
        double distance = sqrt(hm_dot(offset, offset) + smoothing * smoothing);
        mean += share * distance;
        for (size_t end = 0; gradient && end < 2; end++) {
            double factor = (end ? t : 1 - t) * share / distance;
            gradient[i + end].x += factor * offset.x;
            gradient[i + end].y += factor * offset.y;
        }
    }
    return mean;
}
