/* Lanes in the compiler's generic vectors, which every target has. This file defines what each
 * operation means; x86.h gives the same bits. Include floats.h or doubles.h. */
#ifndef HM_BASE_VECTOR_PORTABLE_H
#define HM_BASE_VECTOR_PORTABLE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef HM_LANES_OF_DOUBLES
typedef double lanes __attribute__((vector_size(16)));
typedef int64_t lane_mask __attribute__((vector_size(16)));
#define EACH_LANE(f, a)      \
    {                        \
        f((a)[0]), f((a)[1]) \
    }
#define LANE_SQRT sqrt
#define LANE_SIGN INT64_MIN
#else
typedef float lanes __attribute__((vector_size(16)));
typedef int32_t lane_mask __attribute__((vector_size(16)));
#define EACH_LANE(f, a)                            \
    {                                              \
        f((a)[0]), f((a)[1]), f((a)[2]), f((a)[3]) \
    }
#define LANE_SQRT sqrtf
#define LANE_SIGN INT32_MIN
#endif

/* Comparisons with NaN are false. */
static inline lane_mask below(lanes a, lanes b)
{
    return (lane_mask)(a < b);
}

static inline lane_mask at_most(lanes a, lanes b)
{
    return (lane_mask)(a <= b);
}

static inline lane_mask equal(lanes a, lanes b)
{
    return (lane_mask)(a == b);
}

static inline lane_mask both(lane_mask a, lane_mask b)
{
    return a & b;
}

/* Bit i says whether lane i is set. */
static inline unsigned mask_bits(lane_mask mask)
{
    unsigned bits = 0;
    for (unsigned i = 0; i < sizeof mask / sizeof mask[0]; i++)
        bits |= (unsigned)mask[i] & 1U << i;
    return bits;
}

static inline bool any(lane_mask mask)
{
    typedef int64_t halves __attribute__((vector_size(16)));
    return (((halves)mask)[0] | ((halves)mask)[1]) != 0;
}

static inline lanes choose(lane_mask mask, lanes yes, lanes no)
{
    return (lanes)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

/* These two give `b` on a tie or a NaN. */
static inline lanes lesser(lanes a, lanes b)
{
    return choose(below(a, b), a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return choose(below(b, a), a, b);
}

static inline lanes root(lanes a)
{
    return (lanes)EACH_LANE(LANE_SQRT, a);
}

static inline lanes magnitude(lanes a)
{
    return (lanes)((lane_mask)a & ~LANE_SIGN);
}

#endif
