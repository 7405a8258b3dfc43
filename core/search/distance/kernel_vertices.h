/* The kernel's first pass: the distance from every vertex of one side to every edge of the other.
 */
#ifndef HM_SEARCH_KERNEL_VERTICES_H
#define HM_SEARCH_KERNEL_VERTICES_H

#include "core/base/vector/floats.h"
#include "core/search/distance/kernel.h"

#include <float.h>

static const float SHORTEST_EDGE2 = 1e-30F;

typedef struct {
    lanes x, y;
} pair;

/* A vertex and the edge that starts there. */
typedef struct {
    pair start, step;
    pair inverse;   /* step over its squared length */
    lanes nearest2; /* from the vertex to the other side */
    lanes span2;    /* the least, over the other side's edges, of the greater from the two ends */
} edge;

/* A point of a curve, and its position: the edge number plus the share of that edge. */
typedef struct {
    pair at;
    lanes position;
} location;

typedef struct {
    edge *edges; /* one for each vertex; the last has no step */
    size_t edge_count;
    lanes *rows;     /* squared distances from each vertex to the other side's edges */
    size_t stride;   /* between rows; 0 if they are too many to keep */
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

static inline void join_vertices(side *line)
{
    for (edge *e = line->edges, *end = e + line->edge_count; e < end; e++) {
        e->step = minus(e[1].start, e->start);
        lanes inverse = 1 / greater(dot(e->step, e->step), splat(SHORTEST_EDGE2));
        e->inverse = (pair){e->step.x * inverse, e->step.y * inverse};
    }
}

/* Writes the squared distance from a point to each of the target's edges, and gives the least. */
static inline lanes measure_point(lanes *row, const side *target, pair point)
{
    lanes nearest2 = splat(FLT_MAX);
    const edge *edges = target->edges;
    for (size_t j = 0, count = target->edge_count; j < count; j++) {
        lanes distance2 = row[j] = distance2_to(&edges[j], point);
        nearest2 = lesser(nearest2, distance2);
    }
    return nearest2;
}

/* Fills in the source's rows, `nearest2` and `span2`, and gives the greatest `nearest2`. */
static inline lanes measure_vertices(side *source, const side *target)
{
    const edge *edges = target->edges;
    const size_t count = target->edge_count, stride = source->stride;
    edge *e = source->edges, *last = e + source->edge_count;
    lanes *row = source->rows;
    lanes farthest2 = e->nearest2 = measure_point(row, target, e->start);
    for (; e < last; e++, row += stride) {
        const pair point = e[1].start;
        lanes nearest2 = splat(FLT_MAX), span2 = splat(FLT_MAX);
        for (size_t j = 0; j < count; j++) {
            lanes before = row[j], now = distance2_to(&edges[j], point);
            row[stride + j] = now;
            nearest2 = lesser(nearest2, now);
            span2 = lesser(span2, greater(before, now));
        }
        e->span2 = span2;
        e[1].nearest2 = nearest2;
        farthest2 = greater(farthest2, nearest2);
    }
    return farthest2;
}

/* Moves the witness to a vertex of this side in the lanes where one is that far. */
static inline void find_farthest_vertex(witness *farthest, const side *source)
{
    location where = farthest->where;
    lanes on_centre = farthest->on_centre, position = splat(0);
    for (const edge *e = source->edges; e <= source->edges + source->edge_count; e++) {
        lane_mask found = equal(e->nearest2, farthest->distance2);
        where = choose_location(found, (location){e->start, position}, where);
        on_centre = choose(found, source->is_centre, on_centre);
        position += 1;
    }
    farthest->where = where;
    farthest->on_centre = on_centre;
}

#endif
