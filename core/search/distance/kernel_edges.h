/* The kernel's second pass: branch and bound for a farthest point inside an edge. */
#ifndef HM_SEARCH_KERNEL_EDGES_H
#define HM_SEARCH_KERNEL_EDGES_H

#include "core/search/distance/kernel_vertices.h"

/* A split keeps this share of a piece away from its ends. */
static const float SPLIT_MARGIN = 0.02F;

/* A stretch of one edge that may hold the farthest point. */
typedef struct {
    location from, to;
    lanes bound; /* on the distance from any of its points */
    lanes split; /* where to halve it, from 0 to 1 */
} piece;

/* A point with its squared distances to the other side's edges. */
typedef struct {
    location where;
    const lanes *row;
    lanes nearest2;
} measured_point;

typedef struct {
    side curve, centre;
    lanes *rows; /* room for three, against either side */
    uint32_t *open_edges;
    piece *pieces;
    size_t piece_count;
    witness farthest;
    lanes limit2, slack, noise;
} comparison;

/* A piece matters only if its bound is above this. */
static inline lanes threshold(const comparison *work)
{
    lanes distance2 = work->farthest.distance2;
    return choose(below(distance2, work->limit2), root(distance2) * work->slack + work->noise,
                  splat(INFINITY));
}

/* Bounds the distance from the stretch between two points in two ways, and keeps it if it matters.
 * Chords: the distance to one edge is convex along the stretch, so it lies below its chord, and the
 * chords for the nearest edges of the two ends cross at t = lead / (lead + lag).
 * Corridor: the target has a path between those two edges, which passes every point of the stretch
 * no farther to the side than its farthest vertex. This settles a long edge along many short ones.
 */
static inline void bound_piece(comparison *work, const side *target, measured_point from,
                               measured_point to, lanes least)
{
    const pair heading = minus(to.where.at, from.where.at);
    lanes back2 = splat(0), forward2 = splat(0), span2 = splat(FLT_MAX);
    lanes past_from = splat(0), past_to = splat(0), widest = splat(0);
    for (size_t j = 0, count = target->edge_count; j < count; j++) {
        lane_mask at_from = equal(from.row[j], from.nearest2),
                  at_to = equal(to.row[j], to.nearest2);
        forward2 = choose(at_from, to.row[j], forward2);
        back2 = choose(at_to, from.row[j], back2);
        span2 = lesser(span2, greater(from.row[j], to.row[j]));
        past_from = choose(at_from, splat(1), past_from);
        past_to = choose(at_to, splat(1), past_to);
        pair offset = minus(target->edges[j + 1].start, from.where.at);
        lanes aside = offset.x * heading.y - offset.y * heading.x;
        widest = greater(widest, magnitude(aside * (past_from - past_to)));
    }
    lanes corridor = widest / root(greater(dot(heading, heading), splat(SHORTEST_EDGE2)));
    lanes bound = lesser(corridor, root(span2));

    lanes start = root(from.nearest2), forward = root(forward2);
    lanes lead = root(back2) - start, lag = forward - root(to.nearest2);
    lanes split = lead / greater(lead + lag, splat(FLT_MIN));
    bound = lesser(start + split * (forward - start), bound);
    lane_mask matters = below(least, bound);
    work->pieces[work->piece_count] =
        (piece){from.where, to.where, choose(matters, bound, splat(0)), split};
    work->piece_count += any(matters);
}

static inline measured_point measured_vertex(const side *source, const side *target, size_t i,
                                             lanes *spare_row)
{
    const edge *e = &source->edges[i];
    if (source->stride == 0)
        measure_point(spare_row, target, e->start);
    const lanes *row = source->stride == 0 ? spare_row : source->rows + i * source->stride;
    return (measured_point){{e->start, splat((float)i)}, row, e->nearest2};
}

/* Which edges are open is hard to predict, so they are listed without a branch first. */
static inline void list_pieces(comparison *work, const side *source, const side *target)
{
    const lanes least = threshold(work), least2 = least * least;
    work->piece_count = 0;
    size_t count = 0;
    for (uint32_t i = 0; i < source->edge_count; i++) {
        work->open_edges[count] = i;
        count += any(below(least2, source->edges[i].span2));
    }
    for (size_t n = 0; n < count; n++) {
        size_t i = work->open_edges[n];
        bound_piece(work, target, measured_vertex(source, target, i, work->rows),
                    measured_vertex(source, target, i + 1, work->rows + target->edge_count),
                    choose(below(least2, source->edges[i].span2), least, splat(INFINITY)));
    }
}

static inline lanes highest_bound(const comparison *work)
{
    lanes highest = splat(0);
    for (size_t i = 0; i < work->piece_count; i++)
        highest = greater(highest, work->pieces[i].bound);
    return highest;
}

/* Removes each lane's first piece whose bound is `wanted`. */
static inline piece take_piece(comparison *work, lanes wanted)
{
    piece taken = work->pieces[0];
    for (piece *p = work->pieces; p < work->pieces + work->piece_count; p++) {
        lane_mask found = equal(p->bound, wanted);
        taken.from = choose_location(found, p->from, taken.from);
        taken.to = choose_location(found, p->to, taken.to);
        taken.split = choose(found, p->split, taken.split);
        p->bound = choose(found, splat(0), p->bound);
        wanted = choose(found, splat(-1), wanted);
    }
    return taken;
}

static inline measured_point measured(location where, const side *target, lanes *row)
{
    return (measured_point){where, row, measure_point(row, target, where.at)};
}

static inline void split_piece(comparison *work, const side *source, const side *target,
                               piece taken, lane_mask open)
{
    const location a = taken.from, b = taken.to;
    pair heading = minus(b.at, a.at);
    lanes t = lesser(greater(taken.split, splat(SPLIT_MARGIN)), splat(1 - SPLIT_MARGIN));
    location inside = {{a.at.x + t * heading.x, a.at.y + t * heading.y},
                       a.position + t * (b.position - a.position)};
    measured_point from = measured(a, target, work->rows);
    measured_point middle = measured(inside, target, work->rows + target->edge_count);
    measured_point to = measured(b, target, work->rows + 2 * target->edge_count);

    witness *farthest = &work->farthest;
    lane_mask farther = both(open, below(farthest->distance2, middle.nearest2));
    farthest->distance2 = choose(farther, middle.nearest2, farthest->distance2);
    farthest->where = choose_location(farther, inside, farthest->where);
    farthest->heading = choose_pair(farther, heading, farthest->heading);
    farthest->on_centre = choose(farther, source->is_centre, farthest->on_centre);

    lanes least = choose(open, threshold(work), splat(INFINITY));
    bound_piece(work, target, from, middle, least);
    bound_piece(work, target, middle, to, least);
}

/* Each lane splits its piece of highest bound, until none matters. A lane that runs out of splits
 * answers with that bound: a distance that came out too low would draw the search to it. */
static void search_edges(comparison *work, side *source, const side *target)
{
    list_pieces(work, source, target);
    for (unsigned splits = 1; work->piece_count > 0; splits++) {
        lanes highest = highest_bound(work);
        lane_mask open = below(threshold(work), highest);
        if (!any(open))
            return;
        if (splits > hm_kernel_most_splits(target->edge_count + 1)) {
            work->farthest.distance2 = choose(open, highest * highest, work->farthest.distance2);
            return;
        }
        source->splits = splits > source->splits ? splits : source->splits;
        split_piece(work, source, target, take_piece(work, choose(open, highest, splat(-1))), open);
    }
}

#endif
