/* Branch and bound along an edge, with cuts by regula falsi.
 *
 * Along an edge, the distance to one segment is convex. So a segment that is near enough to both
 * ends of a stretch covers all of it. Any other stretch is cut where its ends' two witnesses are
 * equally far, which is where the maximum lies if no third segment is nearer. */
#include "core/geometry/farthest.h"

enum {
    CROSSING_STEPS = 60,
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

static hm_offset_point point_at(const edge *e, double t)
{
    return (hm_offset_point){e->start, {t * e->along.x, t * e->along.y}};
}

static double distance2_at(const edge *e, double t, size_t segment)
{
    return hm_offset_distance2(point_at(e, t), e->target->line, segment);
}

/* Regula falsi with the Illinois rule, on the difference of the two squared distances. */
static double crossing(const edge *e, edge_point from, edge_point to)
{
    double ends[2] = {from.t, to.t}, gaps[2], t = from.t;
    for (int side = 0; side < 2; side++)
        gaps[side] =
            distance2_at(e, ends[side], from.segment) - distance2_at(e, ends[side], to.segment);
    for (int step = 0, last_side = -1; step < CROSSING_STEPS; step++) {
        t = ends[0] + (ends[1] - ends[0]) * gaps[0] / (gaps[0] - gaps[1]);
        if (!(t > ends[0] && t < ends[1]))
            return (ends[0] + ends[1]) / 2;
        double first2 = distance2_at(e, t, from.segment), second2 = distance2_at(e, t, to.segment);
        hm_farthest lesser = *e->farthest;
        if (hm_min(first2, second2) > lesser.found2)
            hm_farthest_raise(&lesser, hm_min(first2, second2));
        if (hm_max(first2, second2) <= lesser.enough2)
            break;
        int side = first2 > second2;
        ends[side] = t;
        gaps[side] = first2 - second2;
        if (side == last_side)
            gaps[!side] /= 2;
        last_side = side;
    }
    return t;
}

static void cover(const edge *e, edge_point from, edge_point to, int depth)
{
    hm_farthest *farthest = e->farthest;
    if (from.segment == to.segment || depth == MAX_DEPTH ||
        distance2_at(e, to.t, from.segment) <= farthest->enough2 ||
        distance2_at(e, from.t, to.segment) <= farthest->enough2)
        return;
    double t = depth < HALVING_DEPTH ? crossing(e, from, to) : (from.t + to.t) / 2;
    if (!(t > from.t && t < to.t))
        return;
    hm_witness witness = hm_target_find(e->target, point_at(e, t), from.segment, farthest->enough2);
    if (witness.distance2 > farthest->enough2)
        hm_farthest_raise(farthest, witness.distance2);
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
