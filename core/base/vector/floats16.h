/* Sixteen floats on every instruction set, in one, two or four registers. These are the operations
 * within lanes; shuffles16.h has those across them. */
#ifndef HM_BASE_VECTOR_FLOATS16_H
#define HM_BASE_VECTOR_FLOATS16_H

#include "core/base/curves.h"
#include "core/base/vector/floats.h"

enum { PARTS16 = 16 / LANES };

typedef struct {
    lanes part[PARTS16];
} lanes16;

/* Takes a point p to (p - origin) scale, less the nearest whole number if it `wraps`. */
typedef struct {
    hm_point origin;
    double scale;
    bool wraps;
} hm_offset_map;

/* Returns the lanes16 whose register i holds `value`. */
#define RETURN_PARTS(value)                                                                \
    lanes16 result;                                                                        \
    _Pragma("GCC unroll 4") for (size_t i = 0; i < PARTS16; i++) result.part[i] = (value); \
    return result

static inline lanes16 splat16(float value)
{
    RETURN_PARTS(splat(value));
}

static inline lanes16 load16(const float *from)
{
    RETURN_PARTS(load(from + i * LANES));
}

static inline void store16(float *to, lanes16 a)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < PARTS16; i++)
        store(to + i * LANES, a.part[i]);
}

static inline lanes16 plus16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(a.part[i] + b.part[i]);
}

static inline lanes16 minus16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(a.part[i] - b.part[i]);
}

static inline lanes16 times16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(a.part[i] * b.part[i]);
}

static inline lanes16 over16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(a.part[i] / b.part[i]);
}

static inline lanes16 lesser16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(lesser(a.part[i], b.part[i]));
}

static inline lanes16 greater16(lanes16 a, lanes16 b)
{
    RETURN_PARTS(greater(a.part[i], b.part[i]));
}

static inline lanes16 root16(lanes16 a)
{
    RETURN_PARTS(root(a.part[i]));
}

static inline lanes16 magnitude16(lanes16 a)
{
    RETURN_PARTS(magnitude(a.part[i]));
}

/* Rounds toward zero. The values must fit an int. */
static inline lanes16 whole_part16(lanes16 a)
{
    typedef int ints __attribute__((vector_size(sizeof(lanes))));
    RETURN_PARTS(__builtin_convertvector(__builtin_convertvector(a.part[i], ints), lanes));
}

static inline lanes16 if_at_most16(lanes16 a, lanes16 b, lanes16 then, lanes16 otherwise)
{
    RETURN_PARTS(choose(at_most(a.part[i], b.part[i]), then.part[i], otherwise.part[i]));
}

/* Bit i says whether a <= b in lane i. */
static inline unsigned where_at_most16(lanes16 a, lanes16 b)
{
    unsigned bits = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < PARTS16; i++)
        bits |= mask_bits(at_most(a.part[i], b.part[i])) << i * LANES;
    return bits;
}

#endif
