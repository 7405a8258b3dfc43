/* The AVX-512 twin of shuffles16_portable.h. */
#ifndef HM_BASE_VECTOR_SHUFFLES16_AVX512_H
#define HM_BASE_VECTOR_SHUFFLES16_AVX512_H

#include "core/base/vector/floats16.h"

static inline lanes16 pick16(lanes16 table, lanes16 indices)
{
    return (lanes16){{_mm512_permutexvar_ps(_mm512_cvttps_epi32(indices.part[0]), table.part[0])}};
}

static inline __m512i lane_numbers(void)
{
    return _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

static inline lanes16 following16(lanes16 a)
{
    return (lanes16){{_mm512_permutexvar_ps(
        _mm512_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15), a.part[0])}};
}

static inline lanes16 shifted16(lanes16 a, int by)
{
    __m512i sources = _mm512_sub_epi32(lane_numbers(), _mm512_set1_epi32(by));
    return (lanes16){{_mm512_maskz_permutexvar_ps((__mmask16)(0xffff << by), sources, a.part[0])}};
}

static inline lanes16 reversed16(lanes16 a)
{
    return (lanes16){{_mm512_permutexvar_ps(_mm512_sub_epi32(_mm512_set1_epi32(15), lane_numbers()),
                                            a.part[0])}};
}

static inline lanes16 last_lane16(lanes16 a)
{
    return (lanes16){{_mm512_permutexvar_ps(_mm512_set1_epi32(15), a.part[0])}};
}

static inline float greatest16(lanes16 a)
{
    return _mm512_reduce_max_ps(a.part[0]);
}

/* The greater of each two neighbours: a's eight results, then b's. */
static inline lanes greater_of_pairs(lanes a, lanes b)
{
    __m512i even = _mm512_add_epi32(lane_numbers(), lane_numbers());
    __m512i odd = _mm512_add_epi32(even, _mm512_set1_epi32(1));
    return greater(_mm512_permutex2var_ps(a, even, b), _mm512_permutex2var_ps(a, odd, b));
}

static inline lanes greatest_of_four(const lanes16 *rows)
{
    return greater_of_pairs(greater_of_pairs(rows[0].part[0], rows[1].part[0]),
                            greater_of_pairs(rows[2].part[0], rows[3].part[0]));
}

static inline lanes16 greatest_of_each16(const lanes16 *rows)
{
    lanes16 quarters[] = {{{greatest_of_four(rows)}},
                          {{greatest_of_four(rows + 4)}},
                          {{greatest_of_four(rows + 8)}},
                          {{greatest_of_four(rows + 12)}}};
    return (lanes16){{greatest_of_four(quarters)}};
}

static inline lanes16 gather16(const float *from, int stride)
{
    return (lanes16){{_mm512_i32gather_ps(
        _mm512_mullo_epi32(lane_numbers(), _mm512_set1_epi32(stride)), from, sizeof *from)}};
}

/* Four points from `first` on, as x, y, x, y ...; those past `count` are not read. */
static inline __m256 four_offsets(hm_offset_map map, const hm_point *points, size_t count,
                                  size_t first)
{
    if (first >= count)
        return _mm256_setzero_ps();
    __m512d origin = _mm512_broadcast_f64x2(_mm_loadu_pd(&map.origin.x));
    __mmask8 present = (__mmask8)_bzhi_u32(~0U, 2 * (unsigned)(count - first));
    __m512d given = _mm512_maskz_loadu_pd(present, points + first);
    __m512d offsets = _mm512_mul_pd(_mm512_sub_pd(given, origin), _mm512_set1_pd(map.scale));
    if (map.wraps)
        offsets = _mm512_sub_pd(offsets, _mm512_roundscale_pd(offsets, _MM_FROUND_TO_NEAREST_INT));
    return _mm512_cvtpd_ps(offsets);
}

static inline lanes eight_offsets(hm_offset_map map, const hm_point *points, size_t count,
                                  size_t first)
{
    return _mm512_insertf32x8(_mm512_castps256_ps512(four_offsets(map, points, count, first)),
                              four_offsets(map, points, count, first + 4), 1);
}

static inline void load_offsets16(hm_offset_map map, const hm_point *points, size_t count,
                                  lanes16 *x, lanes16 *y)
{
    lanes low = eight_offsets(map, points, count, 0), high = eight_offsets(map, points, count, 8);
    __m512i sources = _mm512_min_epi32(lane_numbers(), _mm512_set1_epi32((int)count - 1));
    __m512i even = _mm512_add_epi32(sources, sources);
    x->part[0] = _mm512_permutex2var_ps(low, even, high);
    y->part[0] = _mm512_permutex2var_ps(low, _mm512_add_epi32(even, _mm512_set1_epi32(1)), high);
}

#endif
