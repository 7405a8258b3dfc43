/* The Hausdorff distance by branch and bound along the edges, for any vector width. Each lane
 * holds one curve and never affects another, so all widths give the same bits. */
#include "core/base/vector/floats.h"
#include "core/search/distance/kernel.h"

#include <float.h>
#include <string.h>

static const float SHORTEST_EDGE2 = 1e-30F;
/* Distances below this share of the centre's size are rounding error, and count as 0. */
static const float NOISE = 5e-7F;
/* A split keeps this share of a piece away from its ends. */
static const float SPLIT_MARGIN = 0.02F;
/* A second contact counts if its squared distance is within this factor of the first. */
static const float CONTACT_RATIO = 1.3F;

typedef struct {
    lanes x, y;
} pair;

typedef struct {
    pair start, step;
    pair inverse; /* step over its squared length */
} edge;

/* A point of a curve, and its position: the edge number plus the share of that edge. */
typedef struct {
    pair at;
    lanes position;
} location;

/* A stretch of one edge that may hold the farthest point. */
typedef struct {
    location from, to;
    lanes bound; /* on the distance from any of its points */
    lanes split; /* where the bound is reached, from 0 to 1 */
} piece;

typedef struct {
    edge *edges; /* one for each vertex; the last has only a start */
    size_t edge_count;
    piece *pieces;
    size_t piece_count;
    lanes is_centre; /* 1 or 0 */
    unsigned splits; /* the most that any lane has needed */
} side;

/* The farthest point found so far on either side. */
typedef struct {
    lanes distance2;
    location where;
    pair heading; /* of its edge; zero at a vertex */
    lanes on_centre;
} witness;

typedef struct {
    side curve, centre;
    lanes *row; /* squared distances from the last point visited to each edge */
    witness farthest;
    lanes limit2, slack, noise;
} comparison;

/* What a point and the one before it know about the stretch between them, all squared. */
typedef struct {
    lanes nearest;
    lanes back;    /* from the point before to this point's nearest edge */
    lanes forward; /* from this point to the nearest edge of the point before */
    lanes span;    /* the least, over edges, of the greater distance from the two points */
} end_distances;

static inline lanes dot(pair a, pair b)
{
    return a.x * b.x + a.y * b.y;
}

static inline pair minus(pair a, pair b)
{
    return (pair){a.x - b.x, a.y - b.y};
}

static inline pair choose_pair(lane_mask first, pair a, pair b)
{
    return (pair){choose(first, a.x, b.x), choose(first, a.y, b.y)};
}

static inline location choose_location(lane_mask first, location a, location b)
{
    return (location){choose_pair(first, a.at, b.at), choose(first, a.position, b.position)};
}

/* The step from the nearest point of an edge to `point`, and how far along the edge that is. */
static inline location offset_from(const edge *to, pair point)
{
    pair offset = minus(point, to->start);
    lanes t = lesser(greater(dot(offset, to->inverse), splat(0)), splat(1));
    return (location){{offset.x - t * to->step.x, offset.y - t * to->step.y}, t};
}

static inline lanes distance2_to(const edge *to, pair point)
{
    pair offset = offset_from(to, point).at;
    return dot(offset, offset);
}

static void join_vertices(side *line)
{
    for (edge *e = line->edges; e < line->edges + line->edge_count; e++) {
        e->step = minus(e[1].start, e->start);
        lanes inverse = 1 / greater(dot(e->step, e->step), splat(SHORTEST_EDGE2));
        e->inverse = (pair){e->step.x * inverse, e->step.y * inverse};
    }
}

/* Both sides are taken about the centre's first vertex, so a far origin costs no precision. */
static void load_curves(const hm_block *block, const hm_line *curves, side *out)
{
    hm_point origin = block->centre.points[0];
    double scale = block->scale;
    edge *edges = out->edges, *end = edges + block->longest;
    for (size_t lane = 0; lane < LANES; lane++) {
        const hm_point *p = curves[lane].points, *last = p + curves[lane].count - 1;
        for (edge *e = edges; e < end; e++, p += p < last) {
            float x = (float)((p->x - origin.x) * scale), y = (float)((p->y - origin.y) * scale);
            memcpy((float *)&e->start.x + lane, &x, sizeof x);
            memcpy((float *)&e->start.y + lane, &y, sizeof y);
        }
    }
    join_vertices(out);
}

/* Gives the centre's size. */
static lanes load_centre(const hm_block *block, side *out)
{
    const hm_point *points = block->centre.points;
    lanes size2 = splat(0);
    for (size_t i = 0; i < block->centre.count; i++) {
        pair at = {splat((float)((points[i].x - points[0].x) * block->scale)),
                   splat((float)((points[i].y - points[0].y) * block->scale))};
        out->edges[i].start = at;
        size2 = greater(size2, dot(at, at));
    }
    join_vertices(out);
    return root(size2);
}

static inline lanes measure_first(lanes *row, const side *target, pair point)
{
    lanes nearest = splat(FLT_MAX);
    for (size_t j = 0; j < target->edge_count; j++) {
        row[j] = distance2_to(&target->edges[j], point);
        nearest = lesser(nearest, row[j]);
    }
    return nearest;
}

static inline end_distances measure_next(lanes *row, const side *target, pair point,
                                         lanes nearest_before)
{
    end_distances ends = {splat(FLT_MAX), splat(0), splat(0), splat(FLT_MAX)};
    const edge *edges = target->edges;
    for (size_t j = 0, count = target->edge_count; j < count; j++) {
        lanes before = row[j], now = distance2_to(&edges[j], point);
        row[j] = now;
        ends.back = choose(below(now, ends.nearest), before, ends.back);
        ends.nearest = lesser(ends.nearest, now);
        ends.forward = choose(equal(before, nearest_before), now, ends.forward);
        ends.span = lesser(ends.span, greater(before, now));
    }
    return ends;
}

static inline void update_farthest(witness *farthest, const side *source, lanes distance2,
                                   location where, pair heading)
{
    lane_mask farther = below(farthest->distance2, distance2);
    farthest->distance2 = greater(farthest->distance2, distance2);
    farthest->where = choose_location(farther, where, farthest->where);
    farthest->heading = choose_pair(farther, heading, farthest->heading);
    farthest->on_centre = choose(farther, source->is_centre, farthest->on_centre);
}

/* The distance to one edge is convex along a stretch, so it lies below its chord. The chords for
 * the nearest edges of the two ends cross at a bound on the whole stretch:
 *     bound = start + t (forward - start), at t = lead / (lead + lag). */
static inline void keep_piece(const comparison *work, side *source, location from, location to,
                              lanes nearest_before, end_distances ends)
{
    lane_mask open = below(work->farthest.distance2, ends.span);
    if (!any(open))
        return;
    lanes start = root(nearest_before), forward = root(ends.forward);
    lanes lead = root(ends.back) - start, lag = forward - root(ends.nearest);
    lanes split = lead / greater(lead + lag, splat(FLT_MIN));
    lanes bound = lesser(start + split * (forward - start), root(ends.span));
    source->pieces[source->piece_count++] = (piece){from, to, choose(open, bound, splat(0)), split};
}

static void visit_vertices(comparison *work, side *source, const side *target)
{
    const pair none = {splat(0), splat(0)};
    location from = {source->edges[0].start, splat(0)};
    lanes nearest = measure_first(work->row, target, from.at);
    update_farthest(&work->farthest, source, nearest, from, none);
    source->piece_count = 0;
    for (size_t i = 1; i <= source->edge_count; i++) {
        location to = {source->edges[i].start, from.position + 1};
        end_distances ends = measure_next(work->row, target, to.at, nearest);
        update_farthest(&work->farthest, source, ends.nearest, to, none);
        keep_piece(work, source, from, to, nearest, ends);
        from = to;
        nearest = ends.nearest;
    }
}

/* Removes each lane's piece of highest bound, and gives the lanes in which it matters. */
static inline lane_mask take_piece(const comparison *work, side *source, piece *taken)
{
    lanes highest = splat(0);
    for (size_t i = 0; i < source->piece_count; i++)
        highest = greater(highest, source->pieces[i].bound);
    lanes enough = root(work->farthest.distance2) * work->slack + work->noise;
    lane_mask open = both(below(enough, highest), below(work->farthest.distance2, work->limit2));
    if (!any(open))
        return open;
    lanes wanted = choose(open, highest, splat(-1));
    *taken = source->pieces[0];
    for (piece *p = source->pieces; p < source->pieces + source->piece_count; p++) {
        lane_mask found = equal(p->bound, wanted);
        taken->from = choose_location(found, p->from, taken->from);
        taken->to = choose_location(found, p->to, taken->to);
        taken->split = choose(found, p->split, taken->split);
        p->bound = choose(found, splat(0), p->bound);
        wanted = choose(found, splat(-1), wanted);
    }
    return open;
}

static void visit_edges(comparison *work, side *source, const side *target)
{
    for (unsigned round = 1; round <= HM_KERNEL_SPLITS; round++) {
        piece taken = {0};
        lane_mask open = take_piece(work, source, &taken);
        if (!any(open))
            return;
        source->splits = round > source->splits ? round : source->splits;
        location from = taken.from, to = taken.to;
        pair heading = minus(to.at, from.at);
        lanes t = lesser(greater(taken.split, splat(SPLIT_MARGIN)), splat(1 - SPLIT_MARGIN));
        location middle = {{from.at.x + t * heading.x, from.at.y + t * heading.y},
                           from.position + t * (to.position - from.position)};
        lanes nearest = measure_first(work->row, target, from.at);
        end_distances first = measure_next(work->row, target, middle.at, nearest);
        end_distances second = measure_next(work->row, target, to.at, first.nearest);
        update_farthest(&work->farthest, source, choose(open, first.nearest, splat(0)), middle,
                        heading);
        first.span = choose(open, first.span, splat(0));
        second.span = choose(open, second.span, splat(0));
        keep_piece(work, source, from, middle, nearest, first);
        keep_piece(work, source, middle, to, first.nearest, second);
    }
}

/* The offsets to the witness from the target's nearest points behind it and ahead of it, weighted
 * so that their sum is square to the witness's edge, along which the witness is free to slide. */
static void find_contacts(const witness *farthest, const side *target, location found[HM_CONTACTS])
{
    const lanes far = splat(FLT_MAX);
    lanes behind2 = far, ahead2 = far;
    location behind = {0}, ahead = {0};
    for (size_t j = 0; j < target->edge_count; j++) {
        location offset = offset_from(&target->edges[j], farthest->where.at);
        offset.position += (float)j;
        lanes distance2 = dot(offset.at, offset.at);
        lane_mask is_ahead = below(dot(offset.at, farthest->heading), splat(0));
        lanes as_behind = choose(is_ahead, far, distance2);
        lanes as_ahead = choose(is_ahead, distance2, far);
        behind = choose_location(below(as_behind, behind2), offset, behind);
        ahead = choose_location(below(as_ahead, ahead2), offset, ahead);
        behind2 = lesser(behind2, as_behind);
        ahead2 = lesser(ahead2, as_ahead);
    }
    lanes rise = dot(behind.at, farthest->heading), fall = dot(ahead.at, farthest->heading);
    lanes share = choose(below(greater(behind2, ahead2), lesser(behind2, ahead2) * CONTACT_RATIO),
                         rise / greater(rise - fall, splat(FLT_MIN)),
                         choose(below(ahead2, behind2), splat(1), splat(0)));
    found[0] = (location){{behind.at.x * (1 - share), behind.at.y * (1 - share)}, behind.position};
    found[1] = (location){{ahead.at.x * share, ahead.at.y * share}, ahead.position};
}

/* The offset to the centre from the curve, at whichever of their two ends it is longer. */
static location farther_end(const comparison *work)
{
    const side *centre = &work->centre, *curve = &work->curve;
    location start = {minus(centre->edges[0].start, curve->edges[0].start), splat(0)};
    location end = {
        minus(centre->edges[centre->edge_count].start, curve->edges[curve->edge_count].start),
        splat((float)centre->edge_count)};
    return choose_location(below(dot(start.at, start.at), dot(end.at, end.at)), end, start);
}

/* `end` is the contact in the lanes where it is as long as the distance. */
static void store_contacts(const comparison *work, location end, size_t first,
                           hm_block_answer *answer)
{
    const witness *farthest = &work->farthest;
    location on_centre[HM_CONTACTS], on_curve[HM_CONTACTS];
    lane_mask at_end = equal(dot(end.at, end.at), farthest->distance2);
    find_contacts(farthest, &work->centre, on_centre);
    find_contacts(farthest, &work->curve, on_curve);
    for (size_t c = 0; c < HM_CONTACTS; c++) {
        location from_curve = {{-on_centre[c].at.x, -on_centre[c].at.y}, on_centre[c].position};
        location from_centre = {on_curve[c].at, farthest->where.position};
        location contact =
            choose_location(below(splat(0), farthest->on_centre), from_centre, from_curve);
        contact = choose_location(at_end, c == 0 ? end : (location){0}, contact);
        memcpy(answer->contacts[c].position + first, &contact.position, sizeof(lanes));
        memcpy(answer->contacts[c].x + first, &contact.at.x, sizeof(lanes));
        memcpy(answer->contacts[c].y + first, &contact.at.y, sizeof(lanes));
    }
}

_Static_assert(sizeof(edge) == HM_KERNEL_EDGE_VECTORS * sizeof(lanes), "scratch size");
_Static_assert(sizeof(piece) == HM_KERNEL_PIECE_VECTORS * sizeof(lanes), "scratch size");

/* Gives the scratch space that is left. Each split adds up to two pieces. */
static void *place_side(side *line, size_t vertices, float is_centre, void *scratch)
{
    line->edges = scratch;
    line->edge_count = vertices - 1;
    line->pieces = (piece *)(line->edges + vertices);
    line->is_centre = splat(is_centre);
    line->splits = 0;
    return line->pieces + vertices + (size_t)2 * HM_KERNEL_SPLITS;
}

static inline bool any_below_limit(const comparison *work)
{
    return any(below(work->farthest.distance2, work->limit2));
}

/* Lanes past their limit may go on for the sake of others. The cap on the answers hides that. */
static void compare_lanes(comparison *work, const hm_block *block, size_t first,
                          hm_block_answer *answer)
{
    location end = block->directed ? farther_end(work) : (location){0};
    work->farthest = (witness){.distance2 = dot(end.at, end.at)};
    if (!any_below_limit(work))
        return;
    visit_vertices(work, &work->curve, &work->centre);
    if (!any_below_limit(work))
        return;
    visit_vertices(work, &work->centre, &work->curve);
    visit_edges(work, &work->centre, &work->curve);
    visit_edges(work, &work->curve, &work->centre);
    if (block->wants_contacts)
        store_contacts(work, end, first, answer);
}

static void compare_block(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    comparison work;
    scratch = place_side(&work.curve, block->longest, 0, scratch);
    work.row = place_side(&work.centre, block->centre.count, 1, scratch);
    work.slack = splat(1 + block->tolerance);
    work.noise = load_centre(block, &work.centre) * NOISE;
    for (size_t first = 0; first < HM_BLOCK; first += LANES) {
        load_curves(block, block->curves + first, &work.curve);
        lanes noise2 = work.noise * work.noise;
        work.limit2 = greater(load(block->limits2 + first), noise2);
        compare_lanes(&work, block, first, answer);
        lanes distance2 = lesser(work.farthest.distance2, work.limit2);
        store(answer->distances2 + first, choose(below(distance2, noise2), splat(0), distance2));
    }
    answer->curve_splits = work.curve.splits;
    answer->centre_splits = work.centre.splits;
}
