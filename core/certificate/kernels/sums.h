/* What the kernels share: rows of the table, sums in a fixed order, and the chord of a hinge. */
#ifndef HM_CERTIFICATE_KERNELS_SUMS_H
#define HM_CERTIFICATE_KERNELS_SUMS_H

#include "core/base/vector/doubles.h"
#include "core/certificate/kernels/kernels.h"

/* So that sizes which are constant at the call unroll the loops. */
#define INLINED static inline __attribute__((always_inline))

enum { PARTS = HM_BLOCK_SLOTS / LANES };

INLINED lanes field(const double *row, size_t number)
{
    return load(row + (number * HM_BLOCK_SLOTS));
}

INLINED lanes positive(lanes value)
{
    return greater(value, splat(0));
}

/* One running sum for each slot of a block, so the order of additions is the same at any width. */
typedef struct {
    lanes part[PARTS];
} slot_sums;

INLINED double total(const slot_sums *sum)
{
    double slots[HM_BLOCK_SLOTS];
    memcpy(slots, sum, sizeof slots);
    return ((slots[0] + slots[4]) + (slots[2] + slots[6])) +
           ((slots[1] + slots[5]) + (slots[3] + slots[7]));
}

/* The slope, from 0 to 1, of the chord of max(0, t) from t = top - range to t = top. */
INLINED lanes chord_slope(lanes top, lanes range)
{
    return lesser(positive(top) / greater(range, splat(0x1p-200)), splat(1));
}

#endif
