/* Arc-length resampling to 16 points within registers, by binary search among 16 vertices at a
 * time. It serves the shortest curves and the longest; resample_kernel.h serves the rest. */
#ifndef HM_CORESET_SKETCH_KERNEL_H
#define HM_CORESET_SKETCH_KERNEL_H

#include "core/coreset/sketch/projection_kernel.h"

enum {
    RUN_EDGES = HM_LANES - 1,
    KEPT_RUNS = 64 /* later runs of a longer curve are computed again in each pass */
};

static const float TINY_LENGTH = 1e-30F;
static const float ROUNDING = 0x1p-21F; /* relative to a sketch's coordinates and length */
static const float LANE_NUMBERS[HM_LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

/* Up to 16 vertices in a row, with the length of the curve up to each. */
typedef struct {
    points at;
    lanes16 along;
} run;

/* Of the edge that ends at each vertex. */
KERNEL lanes16 edge_lengths(points p)
{
    return shifted16(root16(separation2(p, (points){following16(p.x), following16(p.y)})), 1);
}

KERNEL lanes16 running_sum(lanes16 values)
{
#pragma GCC unroll 4
    for (int by = 1; by < HM_LANES; by *= 2)
        values = plus16(values, shifted16(values, by));
    return values;
}

KERNEL run load_run(const hm_sketch_plane *plane, hm_line line, size_t index, lanes16 start)
{
    points p = load_points(plane, line.points + index * RUN_EDGES, line.count - index * RUN_EDGES);
    return (run){p, plus16(running_sum(edge_lengths(p)), start)};
}

KERNEL lanes16 interpolate(lanes16 table, lanes16 edge, lanes16 share)
{
    return plus16(pick16(table, edge),
                  times16(share, pick16(minus16(following16(table), table), edge)));
}

/* How far along a curve of this length its sketch's points lie. */
KERNEL lanes16 sample_lengths(lanes16 length)
{
    return times16(length, over16(load16(LANE_NUMBERS), splat16(RUN_EDGES)));
}

/* One step of a binary search for the edges on which these lengths fall. */
KERNEL lanes16 narrow_edges(const run *r, lanes16 lengths, lanes16 edges, int step)
{
    lanes16 further = plus16(edges, splat16((float)step));
    return if_at_most16(pick16(r->along, further), lengths, further, edges);
}

/* How far along their edges these lengths fall, from 0 to 1. */
KERNEL lanes16 edge_shares(const run *r, lanes16 lengths, lanes16 edges)
{
    lanes16 edge_length = greater16(minus16(following16(r->along), r->along), splat16(TINY_LENGTH));
    lanes16 shares = over16(minus16(lengths, pick16(r->along, edges)), pick16(edge_length, edges));
    return lesser16(greater16(shares, splat16(0)), splat16(1));
}

KERNEL points points_on(points p, lanes16 edges, lanes16 shares)
{
    return (points){interpolate(p.x, edges, shares), interpolate(p.y, edges, shares)};
}

/* The points at these lengths along the curve, for those that fall in the run. */
KERNEL points points_along(const run *r, lanes16 lengths)
{
    lanes16 edges = splat16(0);
    for (int step = HM_LANES / 2; step > 0; step /= 2)
        edges = narrow_edges(r, lengths, edges, step);
    return points_on(r->at, edges, edge_shares(r, lengths, edges));
}

/* Where among the sketch's points each vertex falls, from 0 to 15. */
KERNEL lanes16 places_in_sketch(const run *r, lanes16 length)
{
    lanes16 rate = over16(splat16(RUN_EDGES), greater16(length, splat16(TINY_LENGTH)));
    return lesser16(times16(r->along, rate), splat16(RUN_EDGES));
}

/* The squared distance from each vertex to the point as far along the sketch. Both move in
 * straight lines between vertices and sample_lengths, so no other point strays further. */
KERNEL lanes16 deviations2(const run *r, points sketch, lanes16 places)
{
    return separation2(r->at, points_on(sketch, places, minus16(places, whole_part16(places))));
}

KERNEL void store_sketch(hm_sketch *to, points sketch)
{
    store16(to->x, sketch.x);
    store16(to->y, sketch.y);
}

KERNEL points load_sketch(const hm_sketch *from)
{
    return (points){load16(from->x), load16(from->y)};
}

KERNEL lanes16 rounding_error(lanes16 x, lanes16 y, lanes16 length)
{
    return times16(plus16(plus16(magnitude16(x), magnitude16(y)), length), splat16(ROUNDING));
}

static float sketch_line(const hm_sketch_plane *plane, hm_line line, hm_sketch *out)
{
    size_t count = (hm_max_size(line.count, 2) - 2) / RUN_EDGES + 1;
    run kept[KEPT_RUNS];
    lanes16 length = splat16(0);
    for (size_t i = 0; i < count; i++) {
        run r = load_run(plane, line, i, length);
        length = last_lane16(r.along);
        if (i < KEPT_RUNS)
            kept[i] = r;
    }
    lanes16 targets = sample_lengths(length), start = splat16(0);
    points sketch = {start, start};
    for (size_t i = 0; i < count; i++) {
        run r = i < KEPT_RUNS ? kept[i] : load_run(plane, line, i, start);
        lanes16 end = last_lane16(r.along);
        if (where_at_most16(start, targets) & where_at_most16(targets, end)) {
            points found = points_along(&r, targets);
            sketch.x = if_at_most16(start, targets, found.x, sketch.x);
            sketch.y = if_at_most16(start, targets, found.y, sketch.y);
        }
        start = end;
    }
    lanes16 deviation2 = start = splat16(0);
    for (size_t i = 0; i < count; i++) {
        run r = i < KEPT_RUNS ? kept[i] : load_run(plane, line, i, start);
        deviation2 = greater16(deviation2, deviations2(&r, sketch, places_in_sketch(&r, length)));
        start = last_lane16(r.along);
    }
    store_sketch(out, sketch);
    return greatest16(plus16(root16(deviation2), rounding_error(sketch.x, sketch.y, length)));
}

/* Sketches the first 16 vertices of each of 16 lines, and returns the errors. The steps for one
 * line wait on each other; taking each step for all lines lets the processor overlap them. */
KERNEL lanes16 sketch_short_lines(const hm_sketch_plane *plane, const hm_line *lines,
                                  hm_sketch *sketches)
{
    run runs[HM_LANES];
    lanes16 targets[HM_LANES], edges[HM_LANES], work[HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        runs[i].at = load_points(plane, lines[i].points, lines[i].count);
    for (int i = 0; i < HM_LANES; i++)
        work[i] = edge_lengths(runs[i].at);
    for (int i = 0; i < HM_LANES; i++)
        runs[i].along = running_sum(work[i]);
    for (int i = 0; i < HM_LANES; i++) {
        targets[i] = sample_lengths(last_lane16(runs[i].along));
        edges[i] = narrow_edges(&runs[i], targets[i], splat16(0), HM_LANES / 2);
    }
    for (int step = HM_LANES / 4; step > 0; step /= 2)
        for (int i = 0; i < HM_LANES; i++)
            edges[i] = narrow_edges(&runs[i], targets[i], edges[i], step);
    for (int i = 0; i < HM_LANES; i++)
        work[i] = edge_shares(&runs[i], targets[i], edges[i]);
    for (int i = 0; i < HM_LANES; i++)
        store_sketch(&sketches[i], points_on(runs[i].at, edges[i], work[i]));
    for (int i = 0; i < HM_LANES; i++)
        work[i] = places_in_sketch(&runs[i], last_lane16(runs[i].along));
    for (int i = 0; i < HM_LANES; i++) {
        points sketch = load_sketch(&sketches[i]);
        lanes16 rounding = rounding_error(sketch.x, sketch.y, runs[i].along);
        work[i] = plus16(deviations2(&runs[i], sketch, work[i]), times16(rounding, rounding));
    }
    return root16(greatest_of_each16(work));
}

#endif
