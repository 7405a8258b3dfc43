/* The AVX2 twin of shuffles16_portable.h. */
#ifndef HM_BASE_VECTOR_SHUFFLES16_AVX2_H
#define HM_BASE_VECTOR_SHUFFLES16_AVX2_H

#include "core/base/array.h"
#include "core/base/vector/floats16.h"

static inline __m256 pick_half(lanes16 table, __m256 indices)
{
    __m256i at = _mm256_cvttps_epi32(indices);
    __m256 is_high = _mm256_castsi256_ps(_mm256_slli_epi32(at, 28)); /* bit 3 as the sign */
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(table.part[0], at),
                            _mm256_permutevar8x32_ps(table.part[1], at), is_high);
}

static inline lanes16 pick16(lanes16 table, lanes16 indices)
{
    return (lanes16){{pick_half(table, indices.part[0]), pick_half(table, indices.part[1])}};
}

static inline lanes16 following16(lanes16 a)
{
    __m256 wrapped = _mm256_blend_ps(a.part[0], a.part[1], 1);
    return (lanes16){
        {_mm256_permutevar8x32_ps(wrapped, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 0)),
         _mm256_permutevar8x32_ps(a.part[1], _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7))}};
}

static inline lanes16 shifted16(lanes16 a, int by)
{
    if (by == LANES)
        return (lanes16){{_mm256_setzero_ps(), a.part[0]}};
    __m256i sources =
        _mm256_sub_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(by));
    __m256 wraps = _mm256_castsi256_ps(_mm256_srai_epi32(sources, 31));
    __m256 low = _mm256_permutevar8x32_ps(a.part[0], sources),
           high = _mm256_permutevar8x32_ps(a.part[1], sources);
    return (lanes16){{_mm256_andnot_ps(wraps, low), _mm256_blendv_ps(high, low, wraps)}};
}

static inline lanes16 reversed16(lanes16 a)
{
    __m256i sources = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
    return (lanes16){{_mm256_permutevar8x32_ps(a.part[1], sources),
                      _mm256_permutevar8x32_ps(a.part[0], sources)}};
}

static inline lanes16 last_lane16(lanes16 a)
{
    __m256 last = _mm256_permutevar8x32_ps(a.part[1], _mm256_set1_epi32(LANES - 1));
    return (lanes16){{last, last}};
}

static inline float greatest16(lanes16 a)
{
    __m256 eight = _mm256_max_ps(a.part[0], a.part[1]);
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

static inline __m128 greatest_of_four(const lanes16 *rows)
{
    __m256 folded[4];
    for (int i = 0; i < 4; i++)
        folded[i] = _mm256_max_ps(rows[i].part[0], rows[i].part[1]);
    __m256 halves = greater_of_pairs(greater_of_pairs(folded[0], folded[1]),
                                     greater_of_pairs(folded[2], folded[3]));
    return _mm_max_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps(halves, 1));
}

static inline lanes16 greatest_of_each16(const lanes16 *rows)
{
    return (lanes16){{_mm256_setr_m128(greatest_of_four(rows), greatest_of_four(rows + 4)),
                      _mm256_setr_m128(greatest_of_four(rows + 8), greatest_of_four(rows + 12))}};
}

static inline lanes16 gather16(const float *from, int stride)
{
    __m256i places =
        _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(stride));
    return (lanes16){{_mm256_i32gather_ps(from, places, sizeof *from),
                      _mm256_i32gather_ps(from + (ptrdiff_t)LANES * stride, places, sizeof *from)}};
}

/* Two points from `first` on, as x, y, x, y. */
static inline __m128 two_offsets(hm_offset_map map, const hm_point *points, size_t count,
                                 size_t first)
{
    __m256d given = _mm256_loadu2_m128d(&points[hm_min_size(first + 1, count - 1)].x,
                                        &points[hm_min_size(first, count - 1)].x);
    __m256d origin = _mm256_loadu2_m128d(&map.origin.x, &map.origin.x);
    __m256d offsets = _mm256_mul_pd(_mm256_sub_pd(given, origin), _mm256_set1_pd(map.scale));
    if (map.wraps)
        offsets = _mm256_sub_pd(offsets, _mm256_round_pd(offsets, _MM_FROUND_TO_NEAREST_INT));
    return _mm256_cvtpd_ps(offsets);
}

static inline void eight_offsets(hm_offset_map map, const hm_point *points, size_t count,
                                 size_t first, __m256 *x, __m256 *y)
{
    __m256 a = _mm256_setr_m128(two_offsets(map, points, count, first),
                                two_offsets(map, points, count, first + 4));
    __m256 b = _mm256_setr_m128(two_offsets(map, points, count, first + 2),
                                two_offsets(map, points, count, first + 6));
    *x = _mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0));
    *y = _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1));
}

static inline void load_offsets16(hm_offset_map map, const hm_point *points, size_t count,
                                  lanes16 *x, lanes16 *y)
{
    eight_offsets(map, points, count, 0, &x->part[0], &y->part[0]);
    eight_offsets(map, points, count, LANES, &x->part[1], &y->part[1]);
}

#endif
