/* Sketching one curve, written once for every CPU path. Include a lanes_*.h first. */
#ifndef HM_CORESET_SKETCH_KERNEL_H
#define HM_CORESET_SKETCH_KERNEL_H

#include "core/base/array.h"
#include "core/coreset/sketch.h"

/* Vectors stay in registers only if every step is inlined. Forcing that on the plain twin, or under
 * a sanitizer, would make it take minutes to compile. */
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#endif
#if defined(__AVX2__) && !defined(SANITIZED)
#define KERNEL static inline __attribute__((always_inline))
#else
#define KERNEL static inline
#endif

enum {
    RUN_EDGES = HM_LANES - 1,
    KEPT_RUNS = 64 /* later runs of a longer curve are computed again in each pass */
};

static const float TINY_LENGTH = 1e-30F;
static const float ROUNDING = 0x1p-21F; /* relative to a sketch's coordinates and length */
static const float LANE_NUMBERS[HM_LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

typedef struct {
    lanes x, y;
} points;

/* Up to 16 vertices in a row, with the length of the curve up to each. */
typedef struct {
    points at;
    lanes along;
} run;

KERNEL lanes norm2(lanes x, lanes y)
{
    return plus(times(x, x), times(y, y));
}

KERNEL lanes separation2(points a, points b)
{
    return norm2(minus(a.x, b.x), minus(a.y, b.y));
}

/* Taylor's series to the eleventh or twelfth power: the sine over the angle when `first` is 2,
 * and the cosine when it is 1. As good as a float up to a quarter turn. */
KERNEL lanes circular_series(lanes angle, int first)
{
    lanes square = times(angle, angle), sum = splat(1);
#pragma GCC unroll 6
    for (int n = 12 - first; n >= first; n -= 2)
        sum = minus(splat(1), times(times(square, splat(1.0F / (float)(n * (n + 1)))), sum));
    return sum;
}

/* From offsets in turns to the frame's plane. Half angles keep small offsets precise. */
KERNEL points project(const hm_sketch_frame *frame, points turns)
{
    const float least_cosine2 = 1e-7F; /* keeps the antipode finite */
    lanes one = splat(1), two = splat(2);
    lanes sine0 = splat(frame->origin_sine), cosine0 = splat(frame->origin_cosine);
    lanes half_x = times(turns.x, splat((float)M_PI)), half_y = times(turns.y, splat((float)M_PI));
    lanes sine_x = times(half_x, circular_series(half_x, 2));
    lanes sine_y = times(half_y, circular_series(half_y, 2));
    lanes rise = times(times(two, sine_y), circular_series(half_y, 1));
    lanes haversine_y = times(sine_y, sine_y);
    lanes parallel = minus(times(cosine0, minus(one, times(two, haversine_y))), times(sine0, rise));
    lanes sweep = times(parallel, times(sine_x, sine_x));
    lanes east = times(times(two, parallel), times(sine_x, circular_series(half_x, 1)));
    lanes north = plus(rise, times(times(two, sine0), sweep));
    /* With c the cosine of half the arc from the origin, arc / sin(arc) is near 3 / (c (2 + c)). */
    lanes haversine = plus(haversine_y, times(cosine0, sweep));
    lanes c = root(greater(minus(one, haversine), splat(least_cosine2)));
    lanes stretch = over(splat(3), times(c, plus(two, c)));
    return (points){times(east, stretch), times(north, stretch)};
}

KERNEL lanes within_limit(lanes a)
{
    return lesser(greater(a, splat(-HM_SKETCH_LIMIT)), splat(HM_SKETCH_LIMIT));
}

KERNEL points load_points(const hm_sketch_frame *frame, hm_line line, size_t first)
{
    points p;
    size_t count = line.count - first;
    if (count >= HM_LANES) /* a constant count compiles to plain loads */
        load_offsets(frame, line.points + first, HM_LANES, &p.x, &p.y);
    else
        load_offsets(frame, line.points + first, count, &p.x, &p.y);
    if (frame->units == HM_LONLAT)
        return project(frame, p);
    return (points){within_limit(p.x), within_limit(p.y)};
}

/* Of the edge that ends at each vertex. */
KERNEL lanes edge_lengths(points p)
{
    return shifted(root(separation2(p, (points){following(p.x), following(p.y)})), 1);
}

KERNEL lanes running_sum(lanes values)
{
#pragma GCC unroll 4
    for (int by = 1; by < HM_LANES; by *= 2)
        values = plus(values, shifted(values, by));
    return values;
}

KERNEL run load_run(const hm_sketch_frame *frame, hm_line line, size_t index, lanes start)
{
    points p = load_points(frame, line, index * RUN_EDGES);
    return (run){p, plus(running_sum(edge_lengths(p)), start)};
}

KERNEL lanes interpolate(lanes table, lanes edge, lanes share)
{
    return plus(pick(table, edge), times(share, pick(minus(following(table), table), edge)));
}

/* How far along a curve of this length its sketch's points lie. */
KERNEL lanes stations(lanes length)
{
    return times(length, over(load(LANE_NUMBERS), splat(RUN_EDGES)));
}

/* One step of a binary search for the edges on which these lengths fall. */
KERNEL lanes narrow_edges(const run *r, lanes lengths, lanes edges, int step)
{
    lanes further = plus(edges, splat((float)step));
    return if_at_most(pick(r->along, further), lengths, further, edges);
}

/* How far along their edges these lengths fall, from 0 to 1. */
KERNEL lanes edge_shares(const run *r, lanes lengths, lanes edges)
{
    lanes edge_length = greater(minus(following(r->along), r->along), splat(TINY_LENGTH));
    lanes shares = over(minus(lengths, pick(r->along, edges)), pick(edge_length, edges));
    return lesser(greater(shares, splat(0)), splat(1));
}

KERNEL points points_on(points p, lanes edges, lanes shares)
{
    return (points){interpolate(p.x, edges, shares), interpolate(p.y, edges, shares)};
}

/* The points at these lengths along the curve, for those that fall in the run. */
KERNEL points points_along(const run *r, lanes lengths)
{
    lanes edges = splat(0);
    for (int step = HM_LANES / 2; step > 0; step /= 2)
        edges = narrow_edges(r, lengths, edges, step);
    return points_on(r->at, edges, edge_shares(r, lengths, edges));
}

/* Where among the sketch's points each vertex falls, from 0 to 15. */
KERNEL lanes places_in_sketch(const run *r, lanes length)
{
    lanes rate = over(splat(RUN_EDGES), greater(length, splat(TINY_LENGTH)));
    return lesser(times(r->along, rate), splat(RUN_EDGES));
}

/* The squared distance from each vertex to the point as far along the sketch. Both move in
 * straight lines between vertices and stations, so no other point strays further. */
KERNEL lanes strays2(const run *r, points sketch, lanes places)
{
    return separation2(r->at, points_on(sketch, places, minus(places, whole_part(places))));
}

KERNEL void store_sketch(hm_sketch *to, points sketch)
{
    store(to->x, sketch.x);
    store(to->y, sketch.y);
}

KERNEL points load_sketch(const hm_sketch *from)
{
    return (points){load(from->x), load(from->y)};
}

KERNEL lanes rounding_error(lanes x, lanes y, lanes length)
{
    return times(plus(plus(magnitude(x), magnitude(y)), length), splat(ROUNDING));
}

static float sketch_line(const hm_sketch_frame *frame, hm_line line, hm_sketch *out)
{
    size_t count = (hm_max_size(line.count, 2) - 2) / RUN_EDGES + 1;
    run kept[KEPT_RUNS];
    lanes length = splat(0);
    for (size_t i = 0; i < count; i++) {
        run r = load_run(frame, line, i, length);
        length = last_lane(r.along);
        if (i < KEPT_RUNS)
            kept[i] = r;
    }
    lanes targets = stations(length), start = splat(0);
    points sketch = {start, start};
    for (size_t i = 0; i < count; i++) {
        run r = i < KEPT_RUNS ? kept[i] : load_run(frame, line, i, start);
        lanes end = last_lane(r.along);
        if (where_at_most(start, targets) & where_at_most(targets, end)) {
            points found = points_along(&r, targets);
            sketch.x = if_at_most(start, targets, found.x, sketch.x);
            sketch.y = if_at_most(start, targets, found.y, sketch.y);
        }
        start = end;
    }
    lanes stray2 = start = splat(0);
    for (size_t i = 0; i < count; i++) {
        run r = i < KEPT_RUNS ? kept[i] : load_run(frame, line, i, start);
        stray2 = greater(stray2, strays2(&r, sketch, places_in_sketch(&r, length)));
        start = last_lane(r.along);
    }
    store_sketch(out, sketch);
    return greatest(plus(root(stray2), rounding_error(sketch.x, sketch.y, length)));
}

/* Sketches the first 16 vertices of each of 16 lines, and returns the errors. The steps for one
 * line wait on each other; taking each step for all lines lets the processor overlap them. */
KERNEL lanes sketch_short_lines(const hm_sketch_frame *frame, const hm_line *lines,
                                hm_sketch *sketches)
{
    run runs[HM_LANES];
    lanes targets[HM_LANES], edges[HM_LANES], work[HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        runs[i].at = load_points(frame, lines[i], 0);
    for (int i = 0; i < HM_LANES; i++)
        work[i] = edge_lengths(runs[i].at);
    for (int i = 0; i < HM_LANES; i++)
        runs[i].along = running_sum(work[i]);
    for (int i = 0; i < HM_LANES; i++) {
        targets[i] = stations(last_lane(runs[i].along));
        edges[i] = narrow_edges(&runs[i], targets[i], splat(0), HM_LANES / 2);
    }
    for (int step = HM_LANES / 4; step > 0; step /= 2)
        for (int i = 0; i < HM_LANES; i++)
            edges[i] = narrow_edges(&runs[i], targets[i], edges[i], step);
    for (int i = 0; i < HM_LANES; i++)
        work[i] = edge_shares(&runs[i], targets[i], edges[i]);
    for (int i = 0; i < HM_LANES; i++)
        store_sketch(&sketches[i], points_on(runs[i].at, edges[i], work[i]));
    for (int i = 0; i < HM_LANES; i++)
        work[i] = places_in_sketch(&runs[i], last_lane(runs[i].along));
    for (int i = 0; i < HM_LANES; i++) {
        points sketch = load_sketch(&sketches[i]);
        lanes rounding = rounding_error(sketch.x, sketch.y, runs[i].along);
        work[i] = plus(strays2(&runs[i], sketch, work[i]), times(rounding, rounding));
    }
    return root(greatest_of_each(work));
}

/* Sketches 16 lines, of which those from `count` on are of no interest. */
KERNEL void sketch_group(const hm_sketch_frame *frame, const hm_line *lines, size_t count,
                         hm_sketch *sketches, float *errors)
{
    store(errors, sketch_short_lines(frame, lines, sketches));
    for (size_t i = 0; i < count; i++)
        if (lines[i].count > HM_LANES)
            errors[i] = sketch_line(frame, lines[i], &sketches[i]);
}

#endif
