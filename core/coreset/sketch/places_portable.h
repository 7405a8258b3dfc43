/* The steps of resample_kernel.h that go across lanes, in plain C. This file defines what each
 * means; its twin in places_avx2.h gives the same bits. */
#ifndef HM_CORESET_PLACES_PORTABLE_H
#define HM_CORESET_PLACES_PORTABLE_H

#include "core/coreset/sketch/sketch.h"

static inline float sum_of_block(const float *values)
{
    float sums[4];
    for (int i = 0; i < 4; i++)
        sums[i] = (values[i] + values[i + 8]) + (values[i + 4] + values[i + 12]);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

typedef int32_t running_place;

static inline running_place place_or_zero(running_place place, bool keep)
{
    return keep ? place : 0;
}

/* A prefix sum over 16 lengths, each times `rate` and rounded to a whole number. Replaces them by
 * the sums, in stretches. Adds to before[i] how many sums lie before stretch i. */
static inline running_place place_block(float *lengths, float rate, running_place place,
                                        int16_t *before)
{
    for (int v = 0; v < HM_LANES; v++) {
        place += (int32_t)(lengths[v] * rate + 0.5F);
        lengths[v] = (float)place * (1.0F / HM_STRETCH);
        for (int i = 0; i < HM_LANES; i++)
            before[i] = (int16_t)(before[i] + (place >> HM_STRETCH_BITS < i));
    }
    return place;
}

/* Lowers each of 16 counts of vertices to the edge that starts at the last of them. */
static inline void counts_to_edges(int16_t *counts, int last_edge)
{
    for (int i = 0; i < HM_LANES; i++)
        counts[i] = (int16_t)(counts[i] < 1           ? 0
                              : counts[i] > last_edge ? last_edge
                                                      : counts[i] - 1);
}

/* The values at both ends of 16 edges. It may read two values further. */
static inline void gather_ends(const float *values, const int16_t *edges, float *starts,
                               float *ends)
{
    for (int i = 0; i < HM_LANES; i++) {
        starts[i] = values[edges[i]];
        ends[i] = values[edges[i] + 1];
    }
}

#endif
