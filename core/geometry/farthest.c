/* Branch and bound along an edge, with cuts by quadratic interpolation.
 *
 * Along an edge, the distance to one segment is convex. So a segment that is near enough to both
 * ends of a stretch covers all of it. Any other stretch is cut where its ends' two witnesses are
 * equally far, which is where the maximum lies if no third segment is nearer. */
#include "core/geometry/farthest.h"

#include <float.h>

enum {
    CROSSING_STEPS = 30,
    HALVING_DEPTH = 40, /* from here on stretches are halved, which bounds the recursion */
    MAX_DEPTH = HALVING_DEPTH + 54
};

typedef struct {
    hm_farthest *farthest;
    const hm_target *target;
    hm_point start, along;
} edge;

/* A place on the edge, with a segment that is near enough to it. */
typedef struct {
    double t;
    size_t segment;
} edge_point;

/* A segment of the target, seen from the edge's start. */
typedef struct {
    hm_point to_edge, along;
    double inverse; /* of the squared length */
} segment;

/* The squared distance to a segment at t + h is value + 2 slope h + curvature h^2, for as long as
 * the nearest point stays inside the segment or at one end. */
typedef struct {
    double value, slope, curvature;
} parabola;

static inline segment segment_at(const edge *e, size_t j)
{
    hm_line line = e->target->line;
    hm_point along = hm_minus(line.points[j + (j + 1 < line.count)], line.points[j]);
    return (segment){hm_minus(e->start, line.points[j]), along,
                     1 / hm_max(hm_dot(along, along), DBL_MIN)};
}

static inline parabola distance2_at(const edge *e, const segment *s, double t)
{
    hm_point p = {s->to_edge.x + t * e->along.x, s->to_edge.y + t * e->along.y};
    double position = hm_dot(p, s->along) * s->inverse, foot = hm_clamp(position, 0, 1);
    hm_point offset = {p.x - foot * s->along.x, p.y - foot * s->along.y};
    double lengthwise = hm_dot(e->along, s->along);
    double sliding = position == foot ? lengthwise * lengthwise * s->inverse : 0;
    return (parabola){hm_dot(offset, offset), hm_dot(offset, e->along),
                      hm_dot(e->along, e->along) - sliding};
}

/* Where between `low` and `high` two segments are equally far, or both near enough. Each step goes
 * to where their parabolas cross, or else halves the bracket. */
static double crossing(const edge *e, const segment pair[2], double low, double high)
{
    double t = low;
    for (int step = 1;; step++) {
        if (!(t > low && t < high))
            t = (low + high) / 2;
        parabola first = distance2_at(e, &pair[0], t), second = distance2_at(e, &pair[1], t);
        hm_farthest lesser = *e->farthest;
        if (hm_min(first.value, second.value) > lesser.found2)
            hm_farthest_raise(&lesser, hm_min(first.value, second.value));
        if (hm_max(first.value, second.value) <= lesser.enough2 || step == CROSSING_STEPS)
            return t;
        double gap = first.value - second.value, slope = first.slope - second.slope;
        double discriminant = slope * slope - (first.curvature - second.curvature) * gap;
        double divisor = slope + sqrt(hm_max(discriminant, 0));
        *(gap > 0 ? &high : &low) = t;
        if (divisor > 0)
            t -= gap / divisor;
    }
}

static void cover(const edge *e, edge_point from, edge_point to, int depth)
{
    if (from.segment == to.segment || depth == MAX_DEPTH)
        return;
    hm_farthest *farthest = e->farthest;
    const segment pair[2] = {segment_at(e, from.segment), segment_at(e, to.segment)};
    if (hm_min(distance2_at(e, &pair[0], to.t).value, distance2_at(e, &pair[1], from.t).value) <=
        farthest->enough2)
        return;
    double t = depth < HALVING_DEPTH ? crossing(e, pair, from.t, to.t) : (from.t + to.t) / 2;
    if (!(t > from.t && t < to.t))
        return;
    double first2 = distance2_at(e, &pair[0], t).value,
           second2 = distance2_at(e, &pair[1], t).value;
    if (hm_max(first2, second2) <= farthest->enough2)
        return;
    hm_offset_point point = {e->start, {t * e->along.x, t * e->along.y}};
    hm_witness witness = hm_target_find(e->target, point, from.segment, farthest->enough2);
    if (witness.distance2 > farthest->enough2)
        hm_farthest_raise(farthest, witness.distance2);
    if (hm_max(first2, second2) <= farthest->enough2)
        return;
    edge_point middle = {t, witness.segment};
    cover(e, from, middle, depth + 1);
    cover(e, middle, to, depth + 1);
}

void hm_farthest_on_edge(hm_farthest *farthest, const hm_target *target, hm_point p, hm_point q,
                         size_t near_p, size_t near_q)
{
    edge e = {farthest, target, p, hm_minus(q, p)};
    cover(&e, (edge_point){0, near_p}, (edge_point){1, near_q}, 0);
}
