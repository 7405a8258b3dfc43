/* SIMD wrappers: the type `lanes` is one register of the instruction set that the including file
 * is compiled for (see cpu.h). Include floats.h or doubles.h, which choose what a lane holds.
 * Arithmetic uses C's operators, and portable.h defines the other operations. */
#ifndef HM_BASE_VECTOR_LANES_H
#define HM_BASE_VECTOR_LANES_H

#if defined(__AVX512F__) && defined(__AVX512DQ__) && defined(__BMI2__)
#define HM_VECTOR_BYTES 64
#include "core/base/vector/x86.h"
#elif defined(__AVX2__)
#define HM_VECTOR_BYTES 32
#include "core/base/vector/x86.h"
#else
#define HM_VECTOR_BYTES 16
#include "core/base/vector/portable.h"
#endif

#include <string.h>

#ifdef HM_LANES_OF_DOUBLES
typedef double lane_value;
#else
typedef float lane_value;
#endif

enum { LANES = sizeof(lanes) / sizeof(lane_value) };

static inline lanes splat(lane_value value)
{
    return value - (lanes){0}; /* x - 0 is x even for -0, so this compiles to a broadcast */
}

static inline bool every(lane_mask mask)
{
    return mask_bits(mask) == (1U << LANES) - 1;
}

static inline lanes load(const lane_value *from)
{
    lanes a;
    memcpy(&a, from, sizeof a);
    return a;
}

static inline void store(lane_value *to, lanes a)
{
    memcpy(to, &a, sizeof a);
}

#endif
