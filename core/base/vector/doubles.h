/* Lanes of doubles: 2, 4 or 8 of them. See lanes.h. */
#ifndef HM_BASE_VECTOR_DOUBLES_H
#define HM_BASE_VECTOR_DOUBLES_H

#define HM_LANES_OF_DOUBLES
#include "core/base/array.h"
#include "core/base/curves.h"
#include "core/base/vector/lanes.h"

_Static_assert(sizeof(lane_value) == sizeof(double), "a file has lanes of one type");

/* The greatest of the lanes, none of which is NaN. */
static inline double greatest(lanes a)
{
#if HM_VECTOR_BYTES == 64
    return _mm512_reduce_max_pd(a);
#elif HM_VECTOR_BYTES == 32
    __m128d pair = _mm_max_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_max_sd(pair, _mm_unpackhi_pd(pair, pair)));
#else
    return a[0] > a[1] ? a[0] : a[1];
#endif
}

static inline double smallest(lanes a)
{
#if HM_VECTOR_BYTES == 64
    return _mm512_reduce_min_pd(a);
#elif HM_VECTOR_BYTES == 32
    __m128d pair = _mm_min_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_min_sd(pair, _mm_unpackhi_pd(pair, pair)));
#else
    return a[0] < a[1] ? a[0] : a[1];
#endif
}

/* 0, 1, 2 ... */
static inline lanes lane_indices(void)
{
    static const double indices[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(indices);
}

/* The least of `indices` among the lanes of `values` that hold `value`. There must be one. */
static inline size_t first_index_of(double value, lanes values, lanes indices)
{
    return (size_t)(int64_t)smallest(choose(equal(values, splat(value)), indices, splat(INFINITY)));
}

/* Lane i gets from[indices[i]]. Plain loads, as gather instructions are slow on many processors. */
static inline lanes look_up(const double *from, lanes indices)
{
    typedef int32_t ints __attribute__((vector_size(LANES * sizeof(int32_t))));
    ints at = __builtin_convertvector(indices, ints);
    lanes found = {0};
#pragma GCC unroll 8
    for (int i = 0; i < LANES; i++)
        found[i] = from[at[i]];
    return found;
}

/* A line's vertices from `first` on, one a lane. Lanes past its end repeat its last vertex. */
static inline void load_vertices(hm_line line, size_t first, lanes *x, lanes *y)
{
#if HM_VECTOR_BYTES == 64
    size_t count = hm_min_size(line.count - first, LANES);
    unsigned present = (1U << (2 * count)) - 1;
    lanes last = _mm512_broadcast_f64x2(_mm_loadu_pd(&line.points[line.count - 1].x));
    const hm_point *points = line.points + first;
    lanes low = _mm512_mask_loadu_pd(last, (__mmask8)present, points);
    lanes high = _mm512_mask_loadu_pd(last, (__mmask8)(present >> LANES),
                                      points + hm_min_size(count, LANES / 2));
    *x = _mm512_permutex2var_pd(low, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), high);
    *y = _mm512_permutex2var_pd(low, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), high);
#else
    const hm_point *at[LANES];
    if (first + LANES <= line.count)
        for (size_t i = 0; i < LANES; i++)
            at[i] = &line.points[first + i];
    else
        for (size_t i = 0; i < LANES; i++)
            at[i] = &line.points[hm_min_size(first + i, line.count - 1)];
#if HM_VECTOR_BYTES == 32
    lanes even = _mm256_loadu2_m128d(&at[2]->x, &at[0]->x);
    lanes odd = _mm256_loadu2_m128d(&at[3]->x, &at[1]->x);
    *x = _mm256_unpacklo_pd(even, odd);
    *y = _mm256_unpackhi_pd(even, odd);
#else
    *x = (lanes){at[0]->x, at[1]->x};
    *y = (lanes){at[0]->y, at[1]->y};
#endif
#endif
}

/* Stores the points in the first `count` lanes. */
static inline void store_vertices(hm_point *to, size_t count, lanes x, lanes y)
{
#if HM_VECTOR_BYTES == 64
    lanes low = _mm512_permutex2var_pd(x, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), y);
    lanes high = _mm512_permutex2var_pd(x, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), y);
#elif HM_VECTOR_BYTES == 32
    lanes even = _mm256_unpacklo_pd(x, y), odd = _mm256_unpackhi_pd(x, y);
    lanes low = _mm256_permute2f128_pd(even, odd, 0x20),
          high = _mm256_permute2f128_pd(even, odd, 0x31);
#else
    lanes low = {x[0], y[0]}, high = {x[1], y[1]};
#endif
    if (count == LANES) {
        memcpy(to, &low, sizeof low);
        memcpy(to + LANES / 2, &high, sizeof high);
    } else {
        memcpy(to, (lanes[]){low, high}, count * sizeof *to);
    }
}

#endif
