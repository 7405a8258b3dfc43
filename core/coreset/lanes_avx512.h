/* The AVX-512 twin of lanes_portable.h. */
#ifndef HM_CORESET_LANES_AVX512_H
#define HM_CORESET_LANES_AVX512_H

#include "core/coreset/sketch.h"

#include <immintrin.h>

typedef __m512 lanes;

static inline lanes splat(float value)
{
    return _mm512_set1_ps(value);
}

static inline lanes load(const float *from)
{
    return _mm512_loadu_ps(from);
}

static inline void store(float *to, lanes a)
{
    _mm512_storeu_ps(to, a);
}

static inline lanes plus(lanes a, lanes b)
{
    return _mm512_add_ps(a, b);
}

static inline lanes minus(lanes a, lanes b)
{
    return _mm512_sub_ps(a, b);
}

static inline lanes times(lanes a, lanes b)
{
    return _mm512_mul_ps(a, b);
}

static inline lanes over(lanes a, lanes b)
{
    return _mm512_div_ps(a, b);
}

static inline lanes lesser(lanes a, lanes b)
{
    return _mm512_min_ps(a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return _mm512_max_ps(a, b);
}

static inline lanes root(lanes a)
{
    return _mm512_sqrt_ps(a);
}

static inline lanes magnitude(lanes a)
{
    return _mm512_abs_ps(a);
}

static inline lanes whole_part(lanes a)
{
    return _mm512_cvtepi32_ps(_mm512_cvttps_epi32(a));
}

static inline lanes if_at_most(lanes a, lanes b, lanes then, lanes otherwise)
{
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LE_OQ), otherwise, then);
}

static inline unsigned where_at_most(lanes a, lanes b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

static inline lanes pick(lanes table, lanes indices)
{
    return _mm512_permutexvar_ps(_mm512_cvttps_epi32(indices), table);
}

static inline __m512i lane_numbers(void)
{
    return _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

static inline lanes following(lanes a)
{
    return _mm512_permutexvar_ps(
        _mm512_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15), a);
}

static inline lanes shifted(lanes a, int by)
{
    __m512i sources = _mm512_sub_epi32(lane_numbers(), _mm512_set1_epi32(by));
    return _mm512_maskz_permutexvar_ps((__mmask16)(0xffff << by), sources, a);
}

static inline lanes reversed(lanes a)
{
    return _mm512_permutexvar_ps(_mm512_sub_epi32(_mm512_set1_epi32(HM_LANES - 1), lane_numbers()),
                                 a);
}

static inline lanes last_lane(lanes a)
{
    return _mm512_permutexvar_ps(_mm512_set1_epi32(HM_LANES - 1), a);
}

static inline float greatest(lanes a)
{
    return _mm512_reduce_max_ps(a);
}

/* The greater of each two neighbours: a's eight results, then b's. */
static inline lanes greater_of_pairs(lanes a, lanes b)
{
    __m512i even = _mm512_add_epi32(lane_numbers(), lane_numbers());
    __m512i odd = _mm512_add_epi32(even, _mm512_set1_epi32(1));
    return greater(_mm512_permutex2var_ps(a, even, b), _mm512_permutex2var_ps(a, odd, b));
}

static inline lanes greatest_of_four(const lanes *rows)
{
    return greater_of_pairs(greater_of_pairs(rows[0], rows[1]), greater_of_pairs(rows[2], rows[3]));
}

static inline lanes greatest_of_each(const lanes *rows)
{
    lanes quarters[] = {greatest_of_four(rows), greatest_of_four(rows + 4),
                        greatest_of_four(rows + 8), greatest_of_four(rows + 12)};
    return greatest_of_four(quarters);
}

static inline lanes gather(const float *from, int stride)
{
    return _mm512_i32gather_ps(_mm512_mullo_epi32(lane_numbers(), _mm512_set1_epi32(stride)), from,
                               sizeof *from);
}

/* Four points from `first` on, as x, y, x, y ...; those past `count` are not read. */
static inline __m256 four_offsets(const hm_sketch_frame *frame, const hm_point *points,
                                  size_t count, size_t first)
{
    if (first >= count)
        return _mm256_setzero_ps();
    __m512d origin = _mm512_broadcast_f64x2(_mm_loadu_pd(&frame->origin.x));
    __mmask8 present = (__mmask8)_bzhi_u32(~0U, 2 * (unsigned)(count - first));
    __m512d given = _mm512_maskz_loadu_pd(present, points + first);
    __m512d offsets = _mm512_mul_pd(_mm512_sub_pd(given, origin), _mm512_set1_pd(frame->scale));
    if (frame->units == HM_LONLAT)
        offsets = _mm512_sub_pd(offsets, _mm512_roundscale_pd(offsets, _MM_FROUND_TO_NEAREST_INT));
    return _mm512_cvtpd_ps(offsets);
}

static inline lanes eight_offsets(const hm_sketch_frame *frame, const hm_point *points,
                                  size_t count, size_t first)
{
    return _mm512_insertf32x8(_mm512_castps256_ps512(four_offsets(frame, points, count, first)),
                              four_offsets(frame, points, count, first + 4), 1);
}

static inline void load_offsets(const hm_sketch_frame *frame, const hm_point *points, size_t count,
                                lanes *x, lanes *y)
{
    lanes low = eight_offsets(frame, points, count, 0),
          high = eight_offsets(frame, points, count, 8);
    __m512i sources = _mm512_min_epi32(lane_numbers(), _mm512_set1_epi32((int)count - 1));
    __m512i even = _mm512_add_epi32(sources, sources);
    *x = _mm512_permutex2var_ps(low, even, high);
    *y = _mm512_permutex2var_ps(low, _mm512_add_epi32(even, _mm512_set1_epi32(1)), high);
}

#endif
