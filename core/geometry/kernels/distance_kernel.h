/* The Hausdorff distance at the vertices of two short curves, by farthest-first refinement.
 *
 * Each vertex has an upper bound: its distance to the nearest of the segments tried so far. The
 * vertex with the greatest bound is measured against all segments, which may raise the maximum, and
 * its nearest segment then lowers the bounds of all vertices. Mostly a few such steps leave no
 * bound above the maximum. Curves that are small or run close together are cheaper to finish by
 * trying every pair. Ties go to the lowest index, so the width of a register never matters.
 */
#ifndef HM_GEOMETRY_KERNELS_DISTANCE_KERNEL_H
#define HM_GEOMETRY_KERNELS_DISTANCE_KERNEL_H

#include "core/base/scalar.h"
#include "core/base/vector/doubles.h"
#include "core/geometry/kernels/kernels.h"

enum {
    FEW_PAIRS = 600, /* of a vertex and a segment: close curves with no more try them all at once */
    STEP_PAIRS = 80, /* a step's latency, in the time of one such pair */
    LEAST_STEPS = 4
};

typedef struct {
    lanes x, y, dx, dy, inverse;
} segments;

typedef struct {
    const double *x, *y, *dx, *dy, *inverse;
    size_t count;
} columns;

/* One curve's vertices against the other's segments. */
typedef struct {
    columns own, other;
    size_t steps, worst;
    double worst2; /* the greatest bound, which is that of vertex `worst` */
    _Alignas(lanes) double bounds2[HM_SHORT_VERTICES];
    double witnesses[HM_SHORT_VERTICES + HM_WIDEST_LANES];
} side;

static inline columns columns_of(const hm_prepared *curve)
{
    const double *x = curve->rows;
    size_t stride = hm_padded(curve->line.count);
    return (columns){
        x, x + stride, x + 2 * stride, x + 3 * stride, x + 4 * stride, curve->line.count};
}

static inline segments splat_segment(const columns *c, size_t j)
{
    return (segments){splat(c->x[j]), splat(c->y[j]), splat(c->dx[j]), splat(c->dy[j]),
                      splat(c->inverse[j])};
}

static inline segments load_segments(const columns *c, size_t j)
{
    return (segments){load(c->x + j), load(c->y + j), load(c->dx + j), load(c->dy + j),
                      load(c->inverse + j)};
}

/* |p - t d|^2, where p starts at the segment's start and t = clamp(p.d / |d|^2, 0, 1). */
static inline lanes distance2_to(segments s, lanes x, lanes y)
{
    x -= s.x;
    y -= s.y;
    lanes t = lesser(greater((x * s.dx + y * s.dy) * s.inverse, splat(0)), splat(1));
    x -= t * s.dx;
    y -= t * s.dy;
    return x * x + y * y;
}

static inline double vertex_distance2(const side *s, size_t vertex, size_t segment)
{
    return distance2_to(splat_segment(&s->other, segment), splat(s->own.x[vertex]),
                        splat(s->own.y[vertex]))[0];
}

/* `offset` is NULL for none. */
static inline size_t nearest_in(columns c, hm_point base, const hm_point *offset, double *least2)
{
    lanes nearest2 = splat(INFINITY), nearest = splat(0), index = lane_indices();
    for (size_t j = 0; j < c.count; j += LANES, index += (double)LANES) {
        segments some = load_segments(&c, j);
        if (offset) {
            some.x -= base.x;
            some.y -= base.y;
        }
        hm_point p = offset ? *offset : base;
        lanes distance2 = distance2_to(some, splat(p.x), splat(p.y));
        nearest = choose(below(distance2, nearest2), index, nearest);
        nearest2 = lesser(distance2, nearest2);
    }
    *least2 = smallest(nearest2);
    return first_index_of(*least2, nearest2, nearest);
}

static size_t nearest_to_point(const hm_prepared *curve, hm_point base, hm_point offset,
                               double *distance2)
{
    return nearest_in(columns_of(curve), base, &offset, distance2);
}

/* Raises `*found2` to the vertex's squared distance. */
static inline size_t nearest_segment(const side *s, size_t vertex, double *found2)
{
    double least2;
    size_t segment =
        nearest_in(s->other, (hm_point){s->own.x[vertex], s->own.y[vertex]}, NULL, &least2);
    *found2 = hm_max(*found2, least2);
    return segment;
}

static inline __attribute__((always_inline)) void lower_bounds(side *s, size_t segment, bool first)
{
    const columns c = s->own;
    segments tried = splat_segment(&s->other, segment);
    lanes number = splat((double)(int)segment);
    lanes worst2 = splat(-1), worst = splat(0), index = lane_indices();
    for (size_t i = 0; i < c.count; i += LANES, index += (double)LANES) {
        lanes bound2 = distance2_to(tried, load(c.x + i), load(c.y + i)), witness = number;
        if (!first) {
            lanes before2 = load(s->bounds2 + i);
            witness = choose(below(bound2, before2), number, load(s->witnesses + i));
            bound2 = lesser(bound2, before2);
        }
        store(s->bounds2 + i, bound2);
        store(s->witnesses + i, witness);
        worst = choose(below(worst2, bound2), index, worst);
        worst2 = greater(bound2, worst2);
    }
    s->worst2 = greatest(worst2);
    s->worst = first_index_of(s->worst2, worst2, worst);
    s->steps++;
}

/* Measures the vertices whose bounds are above the maximum, or all if there are no bounds yet,
 * against every segment. */
static inline __attribute__((always_inline)) double try_every_pair(side *s, bool first,
                                                                   double found2, double limit2)
{
    const columns c = s->other;
    lanes enough2 = splat(first ? -1 : found2), farthest2 = splat(found2);
    for (size_t i = 0; i < s->own.count && every(below(farthest2, splat(limit2))); i += LANES) {
        lane_mask open = below(enough2, first ? splat(0) : load(s->bounds2 + i));
        if (!any(open))
            continue;
        lanes x = load(s->own.x + i), y = load(s->own.y + i);
        lanes nearest2 = splat(INFINITY), nearest = splat(0), index = splat(0);
        for (size_t j = 0; j < c.count; j++, index += 1) {
            lanes distance2 = distance2_to(splat_segment(&c, j), x, y);
            nearest = choose(below(distance2, nearest2), index, nearest);
            nearest2 = lesser(distance2, nearest2);
        }
        store(s->witnesses + i, first ? nearest : choose(open, nearest, load(s->witnesses + i)));
        farthest2 = greater(farthest2, nearest2);
    }
    s->worst2 = 0;
    return greatest(farthest2);
}

/* Whether the other curve's vertices between two of its segments are all near enough to an edge.
 * See hm_path_covers_edge. */
static inline bool path_covers(const side *s, size_t edge, size_t one, size_t other, double enough2)
{
    size_t first = hm_min_size(one, other) + 1, last = hm_max_size(one, other);
    segments own = splat_segment(&s->own, edge);
    size_t j = first / LANES * LANES;
    lanes index = lane_indices() + (double)(int)j, farthest2 = splat(0);
    for (; j <= last; j += LANES, index += (double)LANES) {
        lane_mask on_path = both(at_most(splat((double)(int)first), index),
                                 at_most(index, splat((double)(int)last)));
        lanes distance2 = distance2_to(own, load(s->other.x + j), load(s->other.y + j));
        farthest2 = greater(farthest2, choose(on_path, distance2, splat(0)));
    }
    return !any(below(splat(enough2), farthest2));
}

/* A bit for each edge from `first` on that is settled neither by one witness for both its ends nor
 * by a path of one or two vertices. */
static inline unsigned doubtful_edges(const side *s, size_t first, double enough2)
{
    lanes start = load(s->witnesses + first), end = load(s->witnesses + first + 1);
    lanes low = lesser(start, end), high = greater(start, end), next = lesser(low + 1, high);
    unsigned differ = mask_bits(below(low, high));
    if (!differ)
        return 0;
    segments own = load_segments(&s->own, first);
    const double *x = s->other.x, *y = s->other.y;
    lanes farther2 = greater(distance2_to(own, look_up(x, next), look_up(y, next)),
                             distance2_to(own, look_up(x, high), look_up(y, high)));
    return differ & ~mask_bits(both(at_most(high, low + 2), at_most(farther2, splat(enough2))));
}

/* The distance to a segment is convex along an edge, so one witness for both ends settles it. */
static inline void list_open_edges(side *s, uint16_t number, double found2, hm_open_edges *open)
{
    enum { WORD = 64 };
    size_t edges = s->own.count - 1;
    store(s->witnesses + edges + 1, splat(s->witnesses[edges]));
    for (size_t first = 0; first < edges; first += WORD) {
        uint64_t doubtful = 0;
        for (size_t i = first; i < hm_min_size(first + WORD, edges); i += LANES)
            doubtful |= (uint64_t)doubtful_edges(s, i, found2) << (i - first);
        for (; doubtful; doubtful &= doubtful - 1) {
            size_t i = first + (size_t)__builtin_ctzll(doubtful);
            uint16_t start = (uint16_t)s->witnesses[i], end = (uint16_t)s->witnesses[i + 1];
            if (!path_covers(s, i, start, end, found2) &&
                hm_min(vertex_distance2(s, i, end), vertex_distance2(s, i + 1, start)) > found2)
                open->edges[open->count++] = (hm_open_edge){number, (uint16_t)i, start, end};
        }
    }
}

static inline double refine(side sides[2], size_t most_steps, double limit2)
{
    double found2 = 0;
    size_t first[2] = {nearest_segment(&sides[0], 0, &found2),
                       nearest_segment(&sides[1], 0, &found2)};
    if (found2 >= limit2)
        return found2;
    lower_bounds(&sides[0], first[0], true);
    lower_bounds(&sides[1], first[1], true);
    while (found2 < limit2) {
        side *s = &sides[sides[1].worst2 > sides[0].worst2];
        if (s->worst2 <= found2)
            break;
        if (s->steps >= most_steps) {
            found2 = try_every_pair(s, false, found2, limit2);
            continue;
        }
        size_t segment = nearest_segment(s, s->worst, &found2);
        if (found2 < limit2)
            lower_bounds(s, segment, false);
    }
    return found2;
}

/* Whether the curves' extents differ little beside their size. */
static inline bool run_close(const double *a, const double *b)
{
    double gap = 0;
    for (size_t part = 0; part < HM_START_X; part++)
        gap += fabs(a[part] - b[part]);
    return gap < (a[HM_HIGH_X] - a[HM_LOW_X]) + (a[HM_HIGH_Y] - a[HM_LOW_Y]);
}

static double compare(const hm_prepared *a, const hm_prepared *b, double limit2,
                      hm_open_edges *open)
{
    side sides[2];
    sides[0].own = sides[1].other = columns_of(a);
    sides[1].own = sides[0].other = columns_of(b);
    sides[0].steps = sides[1].steps = open->count = 0;
    /* Steps may cost about half as much as trying every pair. */
    size_t n = a->line.count, m = b->line.count;
    double found2 = 0;
    if (n * m > FEW_PAIRS || !run_close(a->key, b->key))
        found2 = refine(sides, LEAST_STEPS + n * m / (2 * (n + m + STEP_PAIRS)), limit2);
    else
        for (size_t i = 0; i < 2; i++)
            found2 = try_every_pair(&sides[i], true, found2, limit2);
    for (uint16_t i = 0; i < 2 && found2 < limit2; i++)
        list_open_edges(&sides[i], i, found2, open);
    return found2;
}

#endif
