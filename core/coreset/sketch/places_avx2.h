/* The AVX2 twin of places_portable.h, which the AVX-512 path uses too. */
#ifndef HM_CORESET_PLACES_AVX2_H
#define HM_CORESET_PLACES_AVX2_H

#include "core/coreset/sketch/sketch.h"

#include <immintrin.h>

static inline float sum_of_block(const float *values)
{
    __m256 eight = _mm256_add_ps(_mm256_loadu_ps(values), _mm256_loadu_ps(values + HM_LANES / 2));
    __m128 four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps(eight, 1));
    __m128 two = _mm_add_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)));
}

typedef __m256i running_place; /* in every lane */

static inline running_place place_or_zero(running_place place, bool keep)
{
    return _mm256_and_si256(place, _mm256_set1_epi32(-(int)keep));
}

/* Returns the stretch of each of eight places. */
static inline __m256i place_eight(float *lengths, __m256 rate, running_place *place)
{
    __m256 scaled =
        _mm256_add_ps(_mm256_mul_ps(_mm256_loadu_ps(lengths), rate), _mm256_set1_ps(0.5F));
    __m256i sums = _mm256_cvttps_epi32(scaled);
    sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
    sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
    __m256i halves = _mm256_shuffle_epi32(sums, _MM_SHUFFLE(3, 3, 3, 3));
    __m256i swapped = _mm256_permute2x128_si256(halves, halves, 1);
    sums = _mm256_add_epi32(sums, _mm256_blend_epi32(_mm256_setzero_si256(), swapped, 0xf0));
    sums = _mm256_add_epi32(sums, *place);
    *place = _mm256_add_epi32(*place, _mm256_add_epi32(halves, swapped));
    _mm256_storeu_ps(lengths,
                     _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_set1_ps(1.0F / HM_STRETCH)));
    return _mm256_srli_epi32(sums, HM_STRETCH_BITS);
}

static inline running_place place_block(float *lengths, float rate, running_place place,
                                        int16_t *before)
{
    __m256i low = place_eight(lengths, _mm256_set1_ps(rate), &place);
    __m256i high = place_eight(lengths + HM_LANES / 2, _mm256_set1_ps(rate), &place);
    __m256i words = _mm256_packs_epi32(low, high);
    __m128i stretches = _mm_shuffle_epi32(
        _mm_packs_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1)),
        _MM_SHUFFLE(3, 1, 2, 0));
    /* The stretches rise, so 16 binary searches count them, a byte each. */
    __m128i sought = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m128i counts = _mm_setzero_si128();
#pragma GCC unroll 4
    for (int step = HM_LANES / 2; step > 0; step /= 2) {
        __m128i probe =
            _mm_shuffle_epi8(stretches, _mm_or_si128(counts, _mm_set1_epi8((char)(step - 1))));
        counts = _mm_or_si128(
            counts, _mm_and_si128(_mm_cmpgt_epi8(sought, probe), _mm_set1_epi8((char)step)));
    }
    counts = _mm_sub_epi8(counts, _mm_cmpgt_epi8(sought, _mm_shuffle_epi8(stretches, counts)));
    __m256i sum =
        _mm256_add_epi16(_mm256_loadu_si256((const void *)before), _mm256_cvtepu8_epi16(counts));
    _mm256_storeu_si256((void *)before, sum);
    return place;
}

static inline void counts_to_edges(int16_t *counts, int last_edge)
{
    __m256i edges =
        _mm256_subs_epu16(_mm256_loadu_si256((const void *)counts), _mm256_set1_epi16(1));
    _mm256_storeu_si256((void *)counts,
                        _mm256_min_epi16(edges, _mm256_set1_epi16((short)last_edge)));
}

static inline __m256 load_ends(const float *values, const int16_t *edge)
{
    return _mm256_loadu2_m128(values + edge[4], values + edge[0]);
}

/* Plain loads and a transpose are faster than the gather instructions. */
static inline void gather_ends(const float *values, const int16_t *edges, float *starts,
                               float *ends)
{
    __m256 pairs[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const int16_t *first = edges + (ptrdiff_t)(i / 2 * (HM_LANES / 2) + i % 2 * 2);
        pairs[i] = _mm256_unpacklo_ps(load_ends(values, first), load_ends(values, first + 1));
    }
#ifdef __AVX512F__
    /* Whole vectors, as a load that spans two narrower stores stalls. */
    __m512 a = _mm512_insertf32x8(_mm512_castps256_ps512(pairs[0]), pairs[2], 1);
    __m512 b = _mm512_insertf32x8(_mm512_castps256_ps512(pairs[1]), pairs[3], 1);
    _mm512_storeu_ps(starts, _mm512_shuffle_ps(a, b, _MM_SHUFFLE(1, 0, 1, 0)));
    _mm512_storeu_ps(ends, _mm512_shuffle_ps(a, b, _MM_SHUFFLE(3, 2, 3, 2)));
#else
#pragma GCC unroll 2
    for (ptrdiff_t half = 0; half < 2; half++) {
        __m256 a = pairs[2 * half], b = pairs[2 * half + 1];
        _mm256_storeu_ps(starts + 8 * half, _mm256_shuffle_ps(a, b, _MM_SHUFFLE(1, 0, 1, 0)));
        _mm256_storeu_ps(ends + 8 * half, _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 2, 3, 2)));
    }
#endif
}

#endif
