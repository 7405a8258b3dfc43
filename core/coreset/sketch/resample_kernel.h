/* Arc-length resampling to 16 points for curves of 17 to 4,096 vertices, as most real tracks are.
 *
 * Up to 16 curves lie end to end in blocks of 16 vertices, and each step runs over all blocks, so
 * that few branches depend on a curve's length. Lengths become fixed-point numbers whose whole part
 * is the stretch between two samples, which finds each sample's edge with no search. */
#ifndef HM_CORESET_RESAMPLE_KERNEL_H
#define HM_CORESET_RESAMPLE_KERNEL_H

#include "core/coreset/sketch/sketch_kernel.h"

enum {
    MOST_BLOCKS = 256,
    MOST_RESAMPLED = MOST_BLOCKS * HM_LANES,
    STRETCH_BITS = 26,
    STRETCH = 1 << STRETCH_BITS
};

static const float LEAST_LENGTH = 1e-25F; /* below any but 0, and safe to divide by */

/* A block's lanes past the end of its curve hold other vertices, at a length of 0. */
typedef struct {
    _Alignas(lanes16) float x[HM_LANES + MOST_RESAMPLED],
        y[HM_LANES + MOST_RESAMPLED];   /* from HM_LANES on */
    float edge_lengths[MOST_RESAMPLED]; /* of the edge that ends at each vertex */
    int32_t places[MOST_RESAMPLED];     /* each vertex's length along its curve, in 1 / STRETCH */
    float lengths[HM_LANES];            /* of each curve */
    int32_t offsets[MOST_BLOCKS];       /* of a block's first vertex in its curve */
    int32_t owners[MOST_BLOCKS];        /* its curve */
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
    _Alignas(lanes16) float sums[HM_LANES][HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        store16(sums[i], splat16(0));
    for (ptrdiff_t block = 0; block < r->blocks; block++) {
        ptrdiff_t first = block * HM_LANES;
        lanes16 squares = separation2(vertices_from(r, first), vertices_from(r, first - 1));
        lanes16 lengths = within_curve(r, block, 1, root16(squares));
        store16(r->edge_lengths + first, lengths);
        store16(sums[r->owners[block]], plus16(load16(sums[r->owners[block]]), lengths));
    }
    for (int i = 0; i < r->curves; i++) {
        const float *s = sums[i];
        float quarters[4];
        for (int q = 0; q < 4; q++)
            quarters[q] = (s[q] + s[q + 8]) + (s[q + 4] + s[q + 12]);
        r->lengths[i] = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    }
    for (int i = r->curves; i < HM_LANES; i++)
        r->lengths[i] = 0;
}

/* Writes the last vertex in each stretch of each curve, and leaves those that have none. */
KERNEL void place_vertices(resampler *r, int32_t lasts[HM_LANES][HM_LANES])
{
    float rates[HM_LANES];
    store16(rates, over16(splat16((float)RUN_EDGES * STRETCH),
                          greater16(load16(r->lengths), splat16(LEAST_LENGTH))));
    for (ptrdiff_t block = 0; block < r->blocks; block++) {
        float rate = rates[r->owners[block]];
        for (ptrdiff_t i = 0; i < HM_LANES; i++)
            r->places[block * HM_LANES + i] =
                (int32_t)(r->edge_lengths[block * HM_LANES + i] * rate + 0.5F);
    }
    uint32_t place = 0;
    for (int32_t block = 0, vertex = 0, blocks = r->blocks; block < blocks; block++) {
        int32_t *last = lasts[r->owners[block]], *places = r->places + vertex;
        place &= -(uint32_t)(r->offsets[block] > 0);
#pragma GCC unroll 16
        for (int i = 0; i < HM_LANES; i++) {
            place += (uint32_t)places[i];
            places[i] = (int32_t)place;
            last[place >> STRETCH_BITS] = vertex++;
        }
    }
}

/* Both ends of the edge on which each sample falls, side by side. */
typedef struct {
    float x[2 * HM_LANES], y[2 * HM_LANES];
    int32_t places[2 * HM_LANES];
} sample_edges;

/* Sample i is on the edge from the last vertex that comes before stretch i. */
KERNEL void gather_edges(const resampler *r, int curve, const int32_t *lasts, sample_edges *out)
{
    int32_t edge = r->firsts[curve], last_edge = edge + r->counts[curve] - 2;
#pragma GCC unroll 16
    for (ptrdiff_t i = 0; i < HM_LANES; i++) {
        int32_t at = edge < last_edge ? edge : last_edge;
        memcpy(out->x + 2 * i, r->x + HM_LANES + at, 2 * sizeof(float));
        memcpy(out->y + 2 * i, r->y + HM_LANES + at, 2 * sizeof(float));
        memcpy(out->places + 2 * i, r->places + at, 2 * sizeof(int32_t));
        edge = lasts[i] > edge ? lasts[i] : edge;
    }
}

KERNEL void interpolate_samples(const sample_edges *restrict edges, hm_sketch *restrict out)
{
#pragma GCC unroll 1
    for (ptrdiff_t i = 0; i < HM_LANES; i++) {
        int32_t start = edges->places[2 * i], length = edges->places[2 * i + 1] - start;
        int32_t gone = (int32_t)i * STRETCH - start;
        float share = (float)(gone < length ? gone : length) / (float)(length > 1 ? length : 1);
        out->x[i] = edges->x[2 * i] + share * (edges->x[2 * i + 1] - edges->x[2 * i]);
        out->y[i] = edges->y[2 * i] + share * (edges->y[2 * i + 1] - edges->y[2 * i]);
    }
}

/* Each vertex's place is rounded by up to half a unit, and those errors add up. */
KERNEL float place_rounding(const resampler *r, int curve)
{
    return r->lengths[curve] * (float)r->counts[curve] * (1.0F / ((float)RUN_EDGES * STRETCH));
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
    int32_t lasts[HM_LANES][HM_LANES] = {0};
    _Alignas(lanes16) sample_edges edges[HM_LANES];
    measure_edges(r);
    place_vertices(r, lasts);
    for (int i = 0; i < r->curves; i++)
        gather_edges(r, i, lasts[i], &edges[i]);
    for (int i = 0; i < r->curves; i++)
        interpolate_samples(&edges[i], &sketches[i]);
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
        float places[HM_LANES];
        for (ptrdiff_t i = 0; i < HM_LANES; i++)
            places[i] = (float)r->places[first + i] * (1.0F / STRETCH);
        run vertices = {vertices_from(r, first), splat16(0)};
        lanes16 found2 =
            deviations2(&vertices, sketch, lesser16(load16(places), splat16(RUN_EDGES)));
        worst2 = greater16(worst2, within_curve(r, first / HM_LANES, 0, found2));
    }
    lanes16 rounding = rounding_error(sketch.x, sketch.y, splat16(r->lengths[curve]));
    return greatest16(plus16(root16(worst2), rounding)) + place_rounding(r, curve);
}

#endif
