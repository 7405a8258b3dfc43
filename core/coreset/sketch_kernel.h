/* Sketching one curve, written once for every CPU path. Include a lanes_*.h first. */
#ifndef HM_CORESET_SKETCH_KERNEL_H
#define HM_CORESET_SKETCH_KERNEL_H

#include "core/base/array.h"
#include "core/coreset/sketch.h"

#define KERNEL static inline __attribute__((always_inline))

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
KERNEL points project(const hm_frame *frame, points turns)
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

KERNEL points load_points(const hm_frame *frame, const hm_point *from, size_t count)
{
    points p;
    load_offsets(frame, from, count, &p.x, &p.y);
    if (frame->units == HM_LONLAT)
        return project(frame, p);
    return (points){within_limit(p.x), within_limit(p.y)};
}

KERNEL run load_run(const hm_frame *frame, hm_line line, size_t index, lanes start)
{
    size_t first = index * RUN_EDGES;
    points p = load_points(frame, line.points + first, hm_min_size(line.count - first, HM_LANES));
    lanes along = shifted(root(separation2(p, (points){following(p.x), following(p.y)})), 1);
#pragma GCC unroll 4
    for (int by = 1; by < HM_LANES; by *= 2)
        along = plus(along, shifted(along, by));
    return (run){p, plus(along, start)};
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

/* The points at these lengths along the curve, for those that fall in the run. */
KERNEL points points_along(const run *r, lanes lengths)
{
    lanes edge = splat(0);
#pragma GCC unroll 4
    for (int step = HM_LANES / 2; step > 0; step /= 2) {
        lanes further = plus(edge, splat((float)step));
        edge = if_at_most(pick(r->along, further), lengths, further, edge);
    }
    lanes edge_length = greater(minus(following(r->along), r->along), splat(TINY_LENGTH));
    lanes share = over(minus(lengths, pick(r->along, edge)), pick(edge_length, edge));
    share = lesser(greater(share, splat(0)), splat(1));
    return (points){interpolate(r->at.x, edge, share), interpolate(r->at.y, edge, share)};
}

/* The squared distance from each vertex to the point as far along the sketch. Both move in
 * straight lines between vertices and stations, so no other point strays further. */
KERNEL lanes strays2(const run *r, points sketch, lanes length)
{
    lanes rate = over(splat(RUN_EDGES), greater(length, splat(TINY_LENGTH)));
    lanes place = lesser(times(r->along, rate), splat(RUN_EDGES));
    lanes share = minus(place, whole_part(place));
    return separation2(
        r->at, (points){interpolate(sketch.x, place, share), interpolate(sketch.y, place, share)});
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

KERNEL float total_error(lanes stray2, points sketch, lanes length)
{
    lanes size = plus(plus(magnitude(sketch.x), magnitude(sketch.y)), length);
    return greatest(plus(root(stray2), times(size, splat(ROUNDING))));
}

static float sketch_long_line(const hm_frame *frame, hm_line line, hm_sketch *out)
{
    size_t count = (line.count - 2) / RUN_EDGES + 1;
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
        stray2 = greater(stray2, strays2(&r, sketch, length));
        start = last_lane(r.along);
    }
    store_sketch(out, sketch);
    return total_error(stray2, sketch, length);
}

/* Takes each step for all the lines before the next: one line's steps wait on each other, and
 * this way the processor overlaps several lines. At most HM_LANES lines. */
KERNEL void sketch_lines(const hm_frame *frame, const hm_line *lines, size_t count,
                         hm_sketch *sketches, float *errors)
{
    run runs[HM_LANES];
    for (size_t i = 0; i < count; i++)
        if (lines[i].count <= HM_LANES)
            runs[i] = load_run(frame, lines[i], 0, splat(0));
    for (size_t i = 0; i < count; i++)
        if (lines[i].count <= HM_LANES)
            store_sketch(&sketches[i], points_along(&runs[i], stations(last_lane(runs[i].along))));
    for (size_t i = 0; i < count; i++) {
        if (lines[i].count > HM_LANES) {
            errors[i] = sketch_long_line(frame, lines[i], &sketches[i]);
            continue;
        }
        points sketch = load_sketch(&sketches[i]);
        lanes length = last_lane(runs[i].along);
        errors[i] = total_error(strays2(&runs[i], sketch, length), sketch, length);
    }
}

static float sketch_line(const hm_frame *frame, hm_line line, hm_sketch *out)
{
    float error;
    sketch_lines(frame, &line, 1, out, &error);
    return error;
}

#endif
