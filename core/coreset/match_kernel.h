/* Matching curves with rough centres, written once for every CPU path: the hot loop of intake.
 * Include a lanes_*.h first. */
#ifndef HM_CORESET_MATCH_KERNEL_H
#define HM_CORESET_MATCH_KERNEL_H

#include "core/coreset/sketch_kernel.h"

/* A second centre is tried only if its squared gap could be this many times less. */
static const float WORTH_TRYING = 9;
/* Keeps every cost above 0, so that a curve that differs at all stands out from identical ones. */
static const float LEAST_DISTANCE = 1e-15F;

/* The largest squared distance between like-numbered points, in the better direction. */
KERNEL float gap2(const hm_sketch *a, const hm_sketch *b)
{
    points p = load_sketch(a), q = load_sketch(b);
    float forward = greatest(separation2(p, q));
    float backward = greatest(separation2((points){reversed(p.x), reversed(p.y)}, q));
    return forward < backward ? forward : backward;
}

static void approach_centre(const hm_sketch *sketches, size_t count, const hm_sketch *centre,
                            float *gaps2)
{
    for (size_t i = 0; i < count; i++) {
        float gap = gap2(&sketches[i], centre);
        gaps2[i] = gap < gaps2[i] ? gap : gaps2[i];
    }
}

/* Twice the mean squared distance between the keys' points, which is at most twice gap2. */
KERNEL lanes key_gaps2(const hm_key *key, const hm_key_block *block)
{
    lanes sum = plus(load(block->odd_norm2), splat(key->odd_norm2)), product = splat(0);
#pragma GCC unroll 4
    for (int i = 0; i < HM_KEY_PARTS; i++) {
        lanes step = minus(load(block->even[i]), splat(key->even[i]));
        sum = plus(sum, times(step, step));
        product = plus(product, times(load(block->odd[i]), splat(key->odd[i])));
    }
    return minus(sum, magnitude(plus(product, product)));
}

/* The centre with the nearest key, and the next nearest key's gap. */
typedef struct {
    uint32_t centre;
    float next_gap2;
} guess;

KERNEL guess guess_centre(const hm_rough *rough, const hm_key *key)
{
    lanes best = key_gaps2(key, rough->keys), next = splat(INFINITY);
    lanes numbers = load(LANE_NUMBERS), centres = numbers;
    for (size_t i = 1; i < hm_key_block_count(rough->count); i++) {
        lanes gaps = key_gaps2(key, &rough->keys[i]);
        numbers = plus(numbers, splat(HM_LANES));
        centres = if_at_most(best, gaps, centres, numbers);
        next = lesser(next, greater(best, gaps));
        best = lesser(best, gaps);
    }
    lanes lowest = splat(least(best));
    float centre = least(if_at_most(best, lowest, centres, splat(INFINITY)));
    lanes others = if_at_most(magnitude(minus(centres, splat(centre))), splat(0), next, best);
    return (guess){(uint32_t)centre, least(others)};
}

/* Shapes can agree at the keys' points and differ between them. */
static hm_match try_other_centres(const hm_rough *rough, const hm_sketch *sketch, hm_match match)
{
    hm_key key = hm_sketch_key(sketch);
    for (size_t i = 0; i < hm_key_block_count(rough->count); i++) {
        lanes limit = splat(match.distance2 * (2 / WORTH_TRYING));
        unsigned close = where_at_most(key_gaps2(&key, &rough->keys[i]), limit);
        for (; close; close &= close - 1) {
            uint32_t centre = (uint32_t)i * HM_LANES + (uint32_t)__builtin_ctz(close);
            float gap = gap2(sketch, &rough->centres[centre]);
            if (gap < match.distance2)
                match = (hm_match){centre, gap};
        }
    }
    return match;
}

KERNEL void match_group(const hm_rough *rough, const hm_line *lines, size_t count,
                        hm_match *matches)
{
    hm_sketch sketches[HM_LANES] __attribute__((aligned(64)));
    hm_key keys[HM_LANES];
    guess guesses[HM_LANES];
    float errors[HM_LANES];
    sketch_lines(&rough->frame, lines, count, sketches, errors);
    for (size_t i = 0; i < count; i++)
        keys[i] = hm_sketch_key(&sketches[i]);
    for (size_t i = 0; i < count; i++)
        guesses[i] = guess_centre(rough, &keys[i]);
    for (size_t i = 0; i < count; i++) {
        uint32_t centre = guesses[i].centre;
        matches[i] = (hm_match){centre, gap2(&sketches[i], &rough->centres[centre])};
    }
    for (size_t i = 0; i < count; i++) {
        float slack2 = matches[i].distance2 - errors[i] * errors[i];
        if (slack2 > 0 && guesses[i].next_gap2 < matches[i].distance2 * (2 / WORTH_TRYING))
            matches[i] = try_other_centres(rough, &sketches[i], matches[i]);
        float distance = sqrtf(matches[i].distance2) + errors[i] + LEAST_DISTANCE;
        matches[i].distance2 = distance * distance;
    }
}

static void match_curves(const hm_rough *rough, const hm_subset *subset, size_t first, size_t end,
                         hm_match *matches)
{
    for (; first < end; first += HM_LANES) {
        size_t count = hm_min_size(end - first, HM_LANES);
        hm_line lines[HM_LANES];
        for (size_t i = 0; i < count; i++)
            lines[i] = hm_subset_line(subset, first + i);
        match_group(rough, lines, count, matches + first);
    }
}

#endif
