/* Arc-length resampling to 16 points for curves of 17 to 4,096 vertices, as most real tracks are.
 *
 * Up to 16 curves lie end to end in blocks of 16 vertices, and each step runs over all blocks, so
 * that few branches depend on a curve's length. Lengths become fixed-point numbers whose whole part
 * is the stretch between two samples, so counting them finds each sample's edge. */
#ifndef HM_CORESET_RESAMPLE_KERNEL_H
#define HM_CORESET_RESAMPLE_KERNEL_H

#include "core/coreset/sketch/sketch_kernel.h"

#ifdef __AVX2__
#include "core/coreset/sketch/places_avx2.h"
#else
#include "core/coreset/sketch/places_portable.h"
#endif

enum { MOST_BLOCKS = 256, MOST_RESAMPLED = MOST_BLOCKS * HM_LANES };

static const float LEAST_LENGTH = 1e-25F; /* below any but 0, and safe to divide by */

/* A block's lanes past the end of its curve hold other vertices, at a length of 0. */
typedef struct {
    /* Each has a spare block after it, and x and y one before too. */
    _Alignas(lanes16) float x[MOST_RESAMPLED + 2 * HM_LANES], y[MOST_RESAMPLED + 2 * HM_LANES];
    /* First the length of the edge that ends at each vertex, then the vertex's place along its
     * curve, from 0 to 15. */
    float places[MOST_RESAMPLED + HM_LANES];
    float lengths[HM_LANES];                    /* of each curve */
    int32_t offsets[MOST_BLOCKS];               /* of a block's first vertex in its curve */
    int32_t owners[MOST_BLOCKS];                /* its curve */
    int32_t firsts[HM_LANES], counts[HM_LANES]; /* each curve's vertices */
    int32_t curves, blocks;
} resampler;

KERNEL void resampler_clear(resampler *r)
{
    r->curves = r->blocks = 0;
    r->x[HM_LANES - 1] = r->y[HM_LANES - 1] = 0;
}

KERNEL bool resampler_has_room(const resampler *r, hm_line line)
{
    return r->curves < HM_LANES && line.count <= (size_t)(MOST_BLOCKS - r->blocks) * HM_LANES;
}

/* `readable` vertices may be read from the line's first on, which spares a ragged last load. */
KERNEL void resampler_add(resampler *r, const hm_sketch_plane *plane, hm_line line, size_t readable)
{
    int32_t curve = r->curves++, block = r->blocks;
    r->firsts[curve] = block * HM_LANES;
    r->counts[curve] = (int32_t)line.count;
    for (size_t first = 0; first < line.count; first += HM_LANES, block++) {
        points p = load_points(plane, line.points + first, readable - first);
        store16(r->x + (ptrdiff_t)(block + 1) * HM_LANES, p.x);
        store16(r->y + (ptrdiff_t)(block + 1) * HM_LANES, p.y);
        r->offsets[block] = (int32_t)first;
        r->owners[block] = curve;
    }
    r->blocks = block;
}

KERNEL points vertices_from(const resampler *r, ptrdiff_t first)
{
    return (points){load16(r->x + HM_LANES + first), load16(r->y + HM_LANES + first)};
}

/* `values` in the lanes of a block whose vertex is from `least` to its curve's last, and else 0. */
KERNEL lanes16 within_curve(const resampler *r, ptrdiff_t block, float least, lanes16 values)
{
    lanes16 numbers = plus16(load16(LANE_NUMBERS), splat16((float)r->offsets[block]));
    lanes16 last = splat16((float)(r->counts[r->owners[block]] - 1));
    return if_at_most16(greater16(numbers, splat16(least)), lesser16(numbers, last), values,
                        splat16(0));
}

KERNEL void measure_edges(resampler *r)
{
    lanes16 sums[HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        sums[i] = splat16(0);
    for (ptrdiff_t block = 0; block < r->blocks; block++) {
        ptrdiff_t first = block * HM_LANES;
        lanes16 squares = separation2(vertices_from(r, first), vertices_from(r, first - 1));
        lanes16 lengths = within_curve(r, block, 1, root16(squares));
        store16(r->places + first, lengths);
        sums[r->owners[block]] = plus16(sums[r->owners[block]], lengths);
    }
    for (int i = 0; i < HM_LANES; i++) {
        float values[HM_LANES];
        store16(values, sums[i]);
        r->lengths[i] = sum_of_block(values);
    }
}

/* Sample i of a curve is on the edge from the last vertex that comes before stretch i. */
KERNEL void find_edges(resampler *r, int16_t edges[HM_LANES][HM_LANES])
{
    float rates[HM_LANES];
    store16(rates, over16(splat16((float)RUN_EDGES * HM_STRETCH),
                          greater16(load16(r->lengths), splat16(LEAST_LENGTH))));
    memset(edges, 0, sizeof(int16_t[HM_LANES][HM_LANES]));
    running_place place = {0};
    for (ptrdiff_t block = 0, blocks = r->blocks; block < blocks; block++) {
        int32_t curve = r->owners[block];
        place = place_block(r->places + block * HM_LANES, rates[curve],
                            place_or_zero(place, r->offsets[block] > 0), edges[curve]);
    }
    for (int i = 0; i < r->curves; i++)
        counts_to_edges(edges[i], r->counts[i] - 2);
}

/* The values at both ends of each sample's edge. */
typedef struct {
    lanes16 start, step;
} edge_values;

KERNEL edge_values values_on_edges(const float *values, const int16_t *edges)
{
    float starts[HM_LANES], ends[HM_LANES];
    gather_ends(values, edges, starts, ends);
    return (edge_values){load16(starts), minus16(load16(ends), load16(starts))};
}

KERNEL points interpolate_samples(const resampler *r, int curve, const int16_t *edges)
{
    edge_values places = values_on_edges(r->places + r->firsts[curve], edges);
    lanes16 shares = over16(minus16(load16(LANE_NUMBERS), places.start),
                            greater16(places.step, splat16(TINY_LENGTH)));
    shares = lesser16(shares, splat16(1));
    edge_values x = values_on_edges(r->x + HM_LANES + r->firsts[curve], edges);
    edge_values y = values_on_edges(r->y + HM_LANES + r->firsts[curve], edges);
    return (points){plus16(x.start, times16(shares, x.step)),
                    plus16(y.start, times16(shares, y.step))};
}

/* Each vertex's place is rounded by up to half a unit, and those errors add up. */
KERNEL float place_rounding(const resampler *r, int curve)
{
    return r->lengths[curve] * (float)r->counts[curve] * (1.0F / ((float)RUN_EDGES * HM_STRETCH));
}

/* Bounds the errors from the sketches alone. A stretch of length h and chord c lies in an ellipse,
 * and by Stewart's theorem deviates from its chord by at most sqrt(h^2 - c^2) / 2. */
KERNEL lanes16 ellipse_bounds(const resampler *r, const hm_sketch *sketches)
{
    const float longer = 1 + 0x1p-12F; /* covers the rounding of places and lengths */
    lanes16 slacks[HM_LANES];
    for (int i = 0; i < HM_LANES; i++) {
        points from = load_sketch(&sketches[i]);
        lanes16 chords2 = separation2(from, (points){following16(from.x), following16(from.y)});
        lanes16 stretch = splat16(r->lengths[i] * (longer / RUN_EDGES));
        stretch = plus16(stretch, rounding_error(from.x, from.y, splat16(0)));
        slacks[i] = if_at_most16(load16(LANE_NUMBERS), splat16(RUN_EDGES - 1),
                                 minus16(times16(stretch, stretch), chords2), splat16(0));
    }
    return times16(root16(greatest_of_each16(slacks)), splat16(0.5F));
}

/* Writes 16 sketches, of which those past the resampler's curves are of no interest. */
KERNEL void resample(resampler *r, hm_sketch *sketches)
{
    int16_t edges[HM_LANES][HM_LANES];
    measure_edges(r);
    find_edges(r, edges);
    for (int i = 0; i < r->curves; i++)
        store_sketch(&sketches[i], interpolate_samples(r, i, edges[i]));
    for (int i = r->curves; i < HM_LANES; i++)
        sketches[i] = sketches[0];
}

/* The error of a resampled curve's sketch, from every vertex. */
static float measured_error(const resampler *r, int curve, const hm_sketch *of)
{
    points sketch = load_sketch(of);
    lanes16 worst2 = splat16(0);
    for (ptrdiff_t first = r->firsts[curve]; first < r->firsts[curve] + r->counts[curve];
         first += HM_LANES) {
        run vertices = {vertices_from(r, first), splat16(0)};
        lanes16 found2 =
            deviations2(&vertices, sketch, lesser16(load16(r->places + first), splat16(RUN_EDGES)));
        worst2 = greater16(worst2, within_curve(r, first / HM_LANES, 0, found2));
    }
    lanes16 rounding = rounding_error(sketch.x, sketch.y, splat16(r->lengths[curve]));
    return greatest16(plus16(root16(worst2), rounding)) + place_rounding(r, curve);
}

#endif
