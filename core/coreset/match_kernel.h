/* Matching curves with rough centres, written once for every CPU path: the hot loop of intake.
 * Include a lanes_*.h first. */
#ifndef HM_CORESET_MATCH_KERNEL_H
#define HM_CORESET_MATCH_KERNEL_H

#include "core/coreset/sketch_kernel.h"

/* A second centre is tried only if its squared gap could be this many times less. */
static const float WORTH_TRYING = 9;

/* The squared distances between like-numbered points, with `a` in both directions. */
KERNEL void compare_points(const hm_sketch *a, const hm_sketch *b, lanes *forward, lanes *backward)
{
    points p = load_sketch(a), q = load_sketch(b);
    *forward = separation2(p, q);
    *backward = separation2((points){reversed(p.x), reversed(p.y)}, q);
}

/* The largest of those, in the better direction. */
KERNEL float gap2(const hm_sketch *a, const hm_sketch *b)
{
    lanes forward, backward;
    compare_points(a, b, &forward, &backward);
    float one_way = greatest(forward), other_way = greatest(backward);
    return one_way < other_way ? one_way : other_way;
}

static void approach_centre(const hm_sketch *sketches, size_t count, const hm_sketch *centre,
                            float *gaps2)
{
    size_t first = 0;
    for (; first + HM_LANES <= count; first += HM_LANES) {
        lanes forward[HM_LANES], backward[HM_LANES];
        for (int i = 0; i < HM_LANES; i++)
            compare_points(centre, sketches + first + i, &forward[i], &backward[i]);
        lanes gaps = lesser(greatest_of_each(forward), greatest_of_each(backward));
        store(gaps2 + first, lesser(gaps, load(gaps2 + first)));
    }
    for (; first < count; first++)
        gaps2[first] = fminf(gap2(centre, &sketches[first]), gaps2[first]);
}

static void make_keys(const hm_sketch *sketches, hm_key_block *out)
{
    enum { LAST = HM_LANES - 1, THIRD = LAST / 3, STRIDE = sizeof *sketches / sizeof(float) };
    lanes norm = splat(0);
    for (int part = 0; part < HM_KEY_PARTS; part++) {
        const float *axis = (const float *)sketches + (part % 2 ? HM_LANES : 0);
        int inset = part / 2 * THIRD;
        lanes front = gather(axis + inset, STRIDE), back = gather(axis + LAST - inset, STRIDE);
        lanes odd = times(minus(front, back), splat(0.5F));
        store(out->even[part], times(plus(front, back), splat(0.5F)));
        store(out->odd[part], odd);
        norm = plus(norm, times(odd, odd));
    }
    store(out->odd_norm2, norm);
}

/* Compares key `lane` of `own` with each of `block`. Gives minus twice the mean squared distance
 * between their points, in the better direction, which is at least -2 * gap2. */
KERNEL lanes nearness(const hm_key_block *own, int lane, const hm_key_block *block)
{
    lanes steps2[HM_KEY_PARTS], products[HM_KEY_PARTS];
#pragma GCC unroll 4
    for (int i = 0; i < HM_KEY_PARTS; i++) {
        lanes step = minus(load(block->even[i]), splat(own->even[i][lane]));
        steps2[i] = times(step, step);
        products[i] = times(load(block->odd[i]), splat(own->odd[i][lane]));
    }
    lanes even = plus(plus(steps2[0], steps2[1]), plus(steps2[2], steps2[3]));
    lanes product = plus(plus(products[0], products[1]), plus(products[2], products[3]));
    lanes norms = plus(load(block->odd_norm2), splat(own->odd_norm2[lane]));
    return minus(minus(magnitude(plus(product, product)), norms), even);
}

/* Finds the centre with the nearest key for each of a group. Returns how near the next ones are. */
KERNEL lanes guess_centres(const hm_rough *rough, const hm_key_block *keys, uint32_t *centres)
{
    lanes best[HM_LANES], next[HM_LANES], blocks[HM_LANES];
    for (int i = 0; i < HM_LANES; i++) {
        best[i] = nearness(keys, i, rough->keys);
        next[i] = splat(-INFINITY);
        blocks[i] = splat(0);
    }
    for (size_t block = 1; block < hm_key_block_count(rough->count); block++) {
        hm_key_block theirs = rough->keys[block];
        lanes number = splat((float)block);
        for (int i = 0; i < HM_LANES; i++) {
            lanes near = nearness(keys, i, &theirs);
            blocks[i] = if_at_most(near, best[i], blocks[i], number);
            next[i] = greater(next[i], lesser(best[i], near));
            best[i] = greater(best[i], near);
        }
    }
    float nearest[HM_LANES], block_of[HM_LANES];
    store(nearest, greatest_of_each(best));
    for (int i = 0; i < HM_LANES; i++) {
        int lane = __builtin_ctz(where_at_most(splat(nearest[i]), best[i]));
        store(block_of, blocks[i]);
        centres[i] = (uint32_t)((int)block_of[lane] * HM_LANES + lane);
        next[i] = if_at_most(splat(nearest[i]), best[i], next[i], best[i]);
    }
    return greatest_of_each(next);
}

/* Shapes can agree at the keys' points and differ between them. Lowers `*least2` if it can. */
static void try_other_centres(const hm_rough *rough, const hm_sketch *sketch,
                              const hm_key_block *keys, int lane, uint32_t *nearest, float *least2)
{
    for (size_t i = 0; i < hm_key_block_count(rough->count); i++) {
        lanes limit = splat(*least2 * (-2 / WORTH_TRYING));
        unsigned close = where_at_most(limit, nearness(keys, lane, &rough->keys[i]));
        for (; close; close &= close - 1) {
            uint32_t centre = (uint32_t)i * HM_LANES + (uint32_t)__builtin_ctz(close);
            float gap = gap2(sketch, &rough->centres[centre]);
            if (gap < *least2) {
                *nearest = centre;
                *least2 = gap;
            }
        }
    }
}

KERNEL void match_group(const hm_rough *rough, const hm_line *lines, size_t count,
                        hm_match *matches)
{
    _Alignas(lanes) hm_sketch sketches[HM_LANES];
    _Alignas(lanes) hm_key_block keys;
    uint32_t centres[HM_LANES];
    hm_sketch_frame frame = rough->frame;
    float errors[HM_LANES], gaps[HM_LANES];
    sketch_group(&frame, lines, count, sketches, errors);
    make_keys(sketches, &keys);
    lanes next_nearness = guess_centres(rough, &keys, centres);
    lanes forward[HM_LANES], backward[HM_LANES];
    for (int i = 0; i < HM_LANES; i++)
        compare_points(&sketches[i], &rough->centres[centres[i]], &forward[i], &backward[i]);
    lanes gaps2 = lesser(greatest_of_each(forward), greatest_of_each(backward));
    unsigned doubtful = where_at_most(times(gaps2, splat(-2 / WORTH_TRYING)), next_nearness) &
                        ~where_at_most(gaps2, splat(0));
    store(gaps, gaps2);
    for (; doubtful; doubtful &= doubtful - 1) {
        int i = __builtin_ctz(doubtful);
        try_other_centres(rough, &sketches[i], &keys, i, &centres[i], &gaps[i]);
    }
    store(gaps, root(load(gaps)));
    for (size_t i = 0; i < count; i++)
        matches[i] = (hm_match){centres[i], gaps[i], errors[i]};
}

static void match_curves(const hm_rough *rough, const hm_subset *subset, size_t first, size_t end,
                         hm_match *matches)
{
    for (; first < end; first += HM_LANES) {
        size_t count = hm_min_size(end - first, HM_LANES);
        hm_line lines[HM_LANES];
        for (size_t i = 0; i < HM_LANES; i++)
            lines[i] = hm_subset_line(subset, first + hm_min_size(i, count - 1));
        match_group(rough, lines, count, matches + first);
    }
}

#endif
