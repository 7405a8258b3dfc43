/* Approximate nearest-centre search by filter and refine, written once for every CPU path: keys of
 * four points choose a centre, and the whole sketches give the gap. The hot loop of intake. */
#ifndef HM_CORESET_MATCH_KERNEL_H
#define HM_CORESET_MATCH_KERNEL_H

#include "core/coreset/sketch/resample_kernel.h"

/* The squared distances between like-numbered points, with `a` in both directions, or forward
 * twice if `directed`. The ends are among the points, so the gap then bounds the directed metric.
 */
KERNEL void compare_points(const hm_sketch *a, const hm_sketch *b, bool directed, lanes16 *forward,
                           lanes16 *backward)
{
    points p = load_sketch(a), q = load_sketch(b);
    *forward = separation2(p, q);
    *backward = directed ? *forward : separation2((points){reversed16(p.x), reversed16(p.y)}, q);
}

/* The largest of those, in the better direction. */
KERNEL float gap2(const hm_sketch *a, const hm_sketch *b, bool directed)
{
    lanes16 forward, backward;
    compare_points(a, b, directed, &forward, &backward);
    float one_way = greatest16(forward), other_way = greatest16(backward);
    return one_way < other_way ? one_way : other_way;
}

static void lower_gaps(const hm_sketch *sketches, size_t count, const hm_sketch *centre,
                       bool directed, float *gaps2)
{
    size_t first = 0;
    for (; first + HM_LANES <= count; first += HM_LANES) {
        lanes16 forward[HM_LANES], backward[HM_LANES];
        for (int i = 0; i < HM_LANES; i++)
            compare_points(centre, sketches + first + i, directed, &forward[i], &backward[i]);
        lanes16 gaps = lesser16(greatest_of_each16(forward), greatest_of_each16(backward));
        store16(gaps2 + first, lesser16(gaps, load16(gaps2 + first)));
    }
    for (; first < count; first++)
        gaps2[first] = fminf(gap2(centre, &sketches[first], directed), gaps2[first]);
}

static void make_keys(const hm_sketch *sketches, hm_key_block *out)
{
    enum { LAST = HM_LANES - 1, THIRD = LAST / 3, STRIDE = sizeof *sketches / sizeof(float) };
    lanes16 norm = splat16(0);
    for (int part = 0; part < HM_KEY_PARTS; part++) {
        const float *axis = (const float *)sketches + (part % 2 ? HM_LANES : 0);
        int inset = part / 2 * THIRD;
        lanes16 front = gather16(axis + inset, STRIDE),
                back = gather16(axis + LAST - inset, STRIDE);
        lanes16 odd = times16(minus16(front, back), splat16(0.5F));
        store16(out->even[part], times16(plus16(front, back), splat16(0.5F)));
        store16(out->odd[part], odd);
        norm = plus16(norm, times16(odd, odd));
    }
    store16(out->odd_norm2, norm);
}

/* Compares key `lane` of `own` with each of `block`. Gives minus twice the mean squared distance
 * between their points, in the better direction, which is at least -2 * gap2. */
KERNEL lanes16 key_score(const hm_key_block *own, int lane, const hm_key_block *block,
                         bool directed)
{
    lanes16 steps2[HM_KEY_PARTS], products[HM_KEY_PARTS];
#pragma GCC unroll 4
    for (int i = 0; i < HM_KEY_PARTS; i++) {
        lanes16 step = minus16(load16(block->even[i]), splat16(own->even[i][lane]));
        steps2[i] = times16(step, step);
        products[i] = times16(load16(block->odd[i]), splat16(own->odd[i][lane]));
    }
    lanes16 even = plus16(plus16(steps2[0], steps2[1]), plus16(steps2[2], steps2[3]));
    lanes16 product = plus16(plus16(products[0], products[1]), plus16(products[2], products[3]));
    lanes16 norms = plus16(load16(block->odd_norm2), splat16(own->odd_norm2[lane]));
    product = directed ? product : magnitude16(product);
    return minus16(minus16(plus16(product, product), norms), even);
}

/* Finds the centre with the nearest key for each of a group. Returns how near the next ones are. */
KERNEL lanes16 guess_centres(const hm_bicriteria *bicriteria, const hm_key_block *keys,
                             uint32_t *centres)
{
    lanes16 best[HM_LANES], next[HM_LANES], blocks[HM_LANES];
    for (int i = 0; i < HM_LANES; i++) {
        best[i] = key_score(keys, i, bicriteria->keys, bicriteria->directed);
        next[i] = splat16(-INFINITY);
        blocks[i] = splat16(0);
    }
    for (size_t block = 1; block < hm_key_block_count(bicriteria->count); block++) {
        hm_key_block theirs = bicriteria->keys[block];
        lanes16 number = splat16((float)block);
        for (int i = 0; i < HM_LANES; i++) {
            lanes16 near = key_score(keys, i, &theirs, bicriteria->directed);
            blocks[i] = if_at_most16(near, best[i], blocks[i], number);
            next[i] = greater16(next[i], lesser16(best[i], near));
            best[i] = greater16(best[i], near);
        }
    }
    float nearest[HM_LANES], block_of[HM_LANES];
    store16(nearest, greatest_of_each16(best));
    for (int i = 0; i < HM_LANES; i++) {
        int lane = __builtin_ctz(where_at_most16(splat16(nearest[i]), best[i]));
        store16(block_of, blocks[i]);
        centres[i] = (uint32_t)((int)block_of[lane] * HM_LANES + lane);
        next[i] = if_at_most16(splat16(nearest[i]), best[i], next[i], best[i]);
    }
    return greatest_of_each16(next);
}

/* Shapes can agree at the keys' points and differ between them. Lowers `*least2` if it can. */
static void try_other_centres(const hm_bicriteria *bicriteria, const hm_sketch *sketch,
                              const hm_key_block *keys, int lane, uint32_t *nearest, float *least2)
{
    for (size_t i = 0; i < hm_key_block_count(bicriteria->count); i++) {
        lanes16 limit = splat16(*least2 * (-2.0F / HM_MATCH_SLACK2));
        unsigned close = where_at_most16(
            limit, key_score(keys, lane, &bicriteria->keys[i], bicriteria->directed));
        for (; close; close &= close - 1) {
            uint32_t centre = (uint32_t)i * HM_LANES + (uint32_t)__builtin_ctz(close);
            float gap = gap2(sketch, &bicriteria->centres[centre], bicriteria->directed);
            if (gap < *least2) {
                *nearest = centre;
                *least2 = gap;
            }
        }
    }
}

/* The matches of 16 sketches, one a lane. */
typedef struct {
    _Alignas(lanes16) hm_sketch sketches[HM_LANES];
    float errors[HM_LANES], gaps[HM_LANES];
    uint32_t centres[HM_LANES];
} match_lanes;

static void match_sketches(const hm_bicriteria *bicriteria, match_lanes *m)
{
    _Alignas(lanes16) hm_key_block keys;
    make_keys(m->sketches, &keys);
    lanes16 next_score = guess_centres(bicriteria, &keys, m->centres);
    lanes16 forward[HM_LANES], backward[HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        compare_points(&m->sketches[i], &bicriteria->centres[m->centres[i]], bicriteria->directed,
                       &forward[i], &backward[i]);
    lanes16 gaps2 = lesser16(greatest_of_each16(forward), greatest_of_each16(backward));
    unsigned doubtful =
        where_at_most16(times16(gaps2, splat16(-2.0F / HM_MATCH_SLACK2)), next_score) &
        ~where_at_most16(gaps2, splat16(0));
    store16(m->gaps, gaps2);
    for (; doubtful; doubtful &= doubtful - 1) {
        int i = __builtin_ctz(doubtful);
        try_other_centres(bicriteria, &m->sketches[i], &keys, i, &m->centres[i], &m->gaps[i]);
    }
    store16(m->gaps, root16(load16(m->gaps)));
}

/* Curves that wait until they fill the lanes, with the places for their matches. */
typedef struct {
    hm_line lines[HM_LANES];
    hm_match *matches[HM_LANES];
    size_t count;
} line_queue;

static void write_matches(const match_lanes *m, line_queue *queue)
{
    for (size_t i = 0; i < queue->count; i++)
        *queue->matches[i] = (hm_match){m->centres[i], m->gaps[i], m->errors[i]};
    queue->count = 0;
}

/* For those that the resampler does not take. */
static void match_queued(const hm_bicriteria *bicriteria, line_queue *queue)
{
    match_lanes m;
    hm_sketch_plane plane = bicriteria->plane;
    for (size_t i = queue->count; i < HM_LANES; i++)
        queue->lines[i] = queue->lines[0];
    store16(m.errors, sketch_short_lines(&plane, queue->lines, m.sketches));
    for (size_t i = 0; i < queue->count; i++)
        if (queue->lines[i].count > HM_LANES)
            m.errors[i] = sketch_line(&plane, queue->lines[i], &m.sketches[i]);
    match_sketches(bicriteria, &m);
    write_matches(&m, queue);
}

/* The quick bound on an error serves where it is at most the gap, and so at most doubles the sum.
 */
static void match_resampled(const hm_bicriteria *bicriteria, resampler *r, line_queue *queue)
{
    match_lanes m;
    resample(r, m.sketches);
    store16(m.errors, ellipse_bounds(r, m.sketches));
    match_sketches(bicriteria, &m);
    unsigned loose = ~where_at_most16(load16(m.errors), load16(m.gaps)) & ((1U << r->curves) - 1);
    for (; loose; loose &= loose - 1) {
        int i = __builtin_ctz(loose);
        m.errors[i] = measured_error(r, i, &m.sketches[i]);
    }
    write_matches(&m, queue);
    resampler_clear(r);
}

KERNEL bool is_resampled(hm_line line)
{
    return line.count > HM_LANES && line.count <= MOST_RESAMPLED;
}

static float sketch_curve(const hm_sketch_plane *plane, hm_line line, hm_sketch *out)
{
    if (!is_resampled(line))
        return sketch_line(plane, line, out);
    resampler r;
    hm_sketch sketches[HM_LANES];
    resampler_clear(&r);
    resampler_add(&r, plane, line, line.count);
    resample(&r, sketches);
    *out = sketches[0];
    return measured_error(&r, 0, out);
}

static void match_curves(const hm_bicriteria *bicriteria, const hm_subset *subset, size_t first,
                         size_t end, hm_match *matches)
{
    hm_sketch_plane plane = bicriteria->plane;
    const hm_point *limit = subset->curves.vertices + subset->curves.starts[subset->curves.count];
    resampler r;
    line_queue resampled = {0}, others = {0};
    resampler_clear(&r);
    for (size_t i = first; i < end; i++) {
        hm_line line = hm_subset_line(subset, i);
        if (is_resampled(line)) {
            if (!resampler_has_room(&r, line))
                match_resampled(bicriteria, &r, &resampled);
            resampler_add(&r, &plane, line, (size_t)(limit - line.points));
            resampled.matches[resampled.count++] = &matches[i];
            continue;
        }
        others.lines[others.count] = line;
        others.matches[others.count++] = &matches[i];
        if (others.count == HM_LANES)
            match_queued(bicriteria, &others);
    }
    if (resampled.count > 0)
        match_resampled(bicriteria, &r, &resampled);
    if (others.count > 0)
        match_queued(bicriteria, &others);
}

#endif
