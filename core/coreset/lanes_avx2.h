/* The AVX2 twin of lanes_portable.h. */
#ifndef HM_CORESET_LANES_AVX2_H
#define HM_CORESET_LANES_AVX2_H

#include "core/base/array.h"
#include "core/coreset/sketch.h"

#include <immintrin.h>

enum { HALF = HM_LANES / 2 };

typedef struct {
    __m256 low, high;
} lanes;

static inline lanes splat(float value)
{
    return (lanes){_mm256_set1_ps(value), _mm256_set1_ps(value)};
}

static inline lanes load(const float *from)
{
    return (lanes){_mm256_loadu_ps(from), _mm256_loadu_ps(from + HALF)};
}

static inline void store(float *to, lanes a)
{
    _mm256_storeu_ps(to, a.low);
    _mm256_storeu_ps(to + HALF, a.high);
}

static inline lanes plus(lanes a, lanes b)
{
    return (lanes){_mm256_add_ps(a.low, b.low), _mm256_add_ps(a.high, b.high)};
}

static inline lanes minus(lanes a, lanes b)
{
    return (lanes){_mm256_sub_ps(a.low, b.low), _mm256_sub_ps(a.high, b.high)};
}

static inline lanes times(lanes a, lanes b)
{
    return (lanes){_mm256_mul_ps(a.low, b.low), _mm256_mul_ps(a.high, b.high)};
}

static inline lanes over(lanes a, lanes b)
{
    return (lanes){_mm256_div_ps(a.low, b.low), _mm256_div_ps(a.high, b.high)};
}

static inline lanes lesser(lanes a, lanes b)
{
    return (lanes){_mm256_min_ps(a.low, b.low), _mm256_min_ps(a.high, b.high)};
}

static inline lanes greater(lanes a, lanes b)
{
    return (lanes){_mm256_max_ps(a.low, b.low), _mm256_max_ps(a.high, b.high)};
}

static inline lanes root(lanes a)
{
    return (lanes){_mm256_sqrt_ps(a.low), _mm256_sqrt_ps(a.high)};
}

static inline lanes magnitude(lanes a)
{
    __m256 sign = _mm256_set1_ps(-0.0F);
    return (lanes){_mm256_andnot_ps(sign, a.low), _mm256_andnot_ps(sign, a.high)};
}

static inline lanes whole_part(lanes a)
{
    return (lanes){_mm256_cvtepi32_ps(_mm256_cvttps_epi32(a.low)),
                   _mm256_cvtepi32_ps(_mm256_cvttps_epi32(a.high))};
}

static inline lanes compare(lanes a, lanes b)
{
    return (lanes){_mm256_cmp_ps(a.low, b.low, _CMP_LE_OQ),
                   _mm256_cmp_ps(a.high, b.high, _CMP_LE_OQ)};
}

static inline lanes if_at_most(lanes a, lanes b, lanes then, lanes otherwise)
{
    lanes mask = compare(a, b);
    return (lanes){_mm256_blendv_ps(otherwise.low, then.low, mask.low),
                   _mm256_blendv_ps(otherwise.high, then.high, mask.high)};
}

static inline unsigned where_at_most(lanes a, lanes b)
{
    lanes mask = compare(a, b);
    return (unsigned)(_mm256_movemask_ps(mask.low) | _mm256_movemask_ps(mask.high) << HALF);
}

static inline __m256 pick_half(lanes table, __m256 indices)
{
    __m256i at = _mm256_cvttps_epi32(indices);
    __m256 is_high = _mm256_castsi256_ps(_mm256_slli_epi32(at, 28)); /* bit 3 as the sign */
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(table.low, at),
                            _mm256_permutevar8x32_ps(table.high, at), is_high);
}

static inline lanes pick(lanes table, lanes indices)
{
    return (lanes){pick_half(table, indices.low), pick_half(table, indices.high)};
}

static inline lanes following(lanes a)
{
    __m256 wrapped = _mm256_blend_ps(a.low, a.high, 1);
    return (lanes){_mm256_permutevar8x32_ps(wrapped, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 0)),
                   _mm256_permutevar8x32_ps(a.high, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7))};
}

static inline lanes shifted(lanes a, int by)
{
    if (by == HALF)
        return (lanes){_mm256_setzero_ps(), a.low};
    __m256i sources =
        _mm256_sub_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(by));
    __m256 wraps = _mm256_castsi256_ps(_mm256_srai_epi32(sources, 31));
    __m256 low = _mm256_permutevar8x32_ps(a.low, sources),
           high = _mm256_permutevar8x32_ps(a.high, sources);
    return (lanes){_mm256_andnot_ps(wraps, low), _mm256_blendv_ps(high, low, wraps)};
}

static inline lanes reversed(lanes a)
{
    __m256i sources = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
    return (lanes){_mm256_permutevar8x32_ps(a.high, sources),
                   _mm256_permutevar8x32_ps(a.low, sources)};
}

static inline lanes last_lane(lanes a)
{
    __m256 last = _mm256_permutevar8x32_ps(a.high, _mm256_set1_epi32(HALF - 1));
    return (lanes){last, last};
}

static inline float greatest(lanes a)
{
    __m256 eight = _mm256_max_ps(a.low, a.high);
    __m128 four = _mm_max_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps(eight, 1));
    __m128 two = _mm_max_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)));
}

/* The greater of each two neighbours, within each group of four lanes: a's, then b's. */
static inline __m256 greater_of_pairs(__m256 a, __m256 b)
{
    return _mm256_max_ps(_mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0)),
                         _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1)));
}

static inline __m128 greatest_of_four(const lanes *rows)
{
    __m256 folded[4];
    for (int i = 0; i < 4; i++)
        folded[i] = _mm256_max_ps(rows[i].low, rows[i].high);
    __m256 both = greater_of_pairs(greater_of_pairs(folded[0], folded[1]),
                                   greater_of_pairs(folded[2], folded[3]));
    return _mm_max_ps(_mm256_castps256_ps128(both), _mm256_extractf128_ps(both, 1));
}

static inline lanes greatest_of_each(const lanes *rows)
{
    return (lanes){_mm256_setr_m128(greatest_of_four(rows), greatest_of_four(rows + 4)),
                   _mm256_setr_m128(greatest_of_four(rows + 8), greatest_of_four(rows + 12))};
}

static inline lanes gather(const float *from, int stride)
{
    __m256i places =
        _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(stride));
    return (lanes){_mm256_i32gather_ps(from, places, sizeof *from),
                   _mm256_i32gather_ps(from + (ptrdiff_t)HALF * stride, places, sizeof *from)};
}

/* Two points from `first` on, as x, y, x, y. */
static inline __m128 two_offsets(const hm_sketch_frame *frame, const hm_point *points, size_t count,
                                 size_t first)
{
    __m256d given = _mm256_loadu2_m128d(&points[hm_min_size(first + 1, count - 1)].x,
                                        &points[hm_min_size(first, count - 1)].x);
    __m256d origin = _mm256_loadu2_m128d(&frame->origin.x, &frame->origin.x);
    __m256d offsets = _mm256_mul_pd(_mm256_sub_pd(given, origin), _mm256_set1_pd(frame->scale));
    if (frame->units == HM_LONLAT)
        offsets = _mm256_sub_pd(offsets, _mm256_round_pd(offsets, _MM_FROUND_TO_NEAREST_INT));
    return _mm256_cvtpd_ps(offsets);
}

static inline void eight_offsets(const hm_sketch_frame *frame, const hm_point *points, size_t count,
                                 size_t first, __m256 *x, __m256 *y)
{
    __m256 a = _mm256_setr_m128(two_offsets(frame, points, count, first),
                                two_offsets(frame, points, count, first + 4));
    __m256 b = _mm256_setr_m128(two_offsets(frame, points, count, first + 2),
                                two_offsets(frame, points, count, first + 6));
    *x = _mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0));
    *y = _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1));
}

static inline void load_offsets(const hm_sketch_frame *frame, const hm_point *points, size_t count,
                                lanes *x, lanes *y)
{
    eight_offsets(frame, points, count, 0, &x->low, &y->low);
    eight_offsets(frame, points, count, HALF, &x->high, &y->high);
}

#endif
