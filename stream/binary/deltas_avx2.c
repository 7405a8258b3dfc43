#include "stream/binary/deltas.h"

#include <immintrin.h>

enum { BLOCK = 4 /* vertices */, WIDEST = sizeof(int32_t) };

/* Each holds two vertices. */
typedef struct {
    __m256d at, max_abs, scale, reciprocal;
} lanes;

static inline __m256i load_deltas(const uint8_t *lowest, size_t plane_size, unsigned width)
{
    __m256i zigzag = _mm256_setzero_si256();
    for (unsigned byte = width; byte-- > 0;) {
        __m256i plane =
            _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(lowest + byte * plane_size)));
        zigzag = _mm256_or_si256(_mm256_slli_epi32(zigzag, 8), plane);
    }
    __m256i sign = _mm256_srai_epi32(_mm256_slli_epi32(zigzag, 31), 31);
    return _mm256_xor_si256(_mm256_srli_epi32(zigzag, 1), sign);
}

static inline void store_two(lanes *state, __m128i deltas, hm_point *vertices)
{
    __m256d sums = _mm256_cvtepi32_pd(deltas);
    sums = _mm256_add_pd(sums, _mm256_permute2f128_pd(sums, sums, 0x08));
    __m256d integers = _mm256_add_pd(state->at, sums);
    state->at = _mm256_add_pd(state->at, _mm256_permute2f128_pd(sums, sums, 0x11));
    state->max_abs =
        _mm256_max_pd(state->max_abs, _mm256_andnot_pd(_mm256_set1_pd(-0.0), integers));
    __m256d quotient = _mm256_mul_pd(integers, state->reciprocal);
    __m256d rest = _mm256_fnmadd_pd(quotient, state->scale, integers);
    _mm256_storeu_pd(&vertices->x, _mm256_fmadd_pd(rest, state->reciprocal, quotient));
}

void hm_deltas_expand_avx2(hm_deltas *deltas, size_t count, hm_point *vertices)
{
    hm_deltas s = *deltas;
    size_t whole = s.width <= WIDEST ? count - count % BLOCK : 0;
    lanes state = {_mm256_setr_pd(s.at.x, s.at.y, s.at.x, s.at.y),
                   _mm256_setr_pd(s.max_abs.x, s.max_abs.y, s.max_abs.x, s.max_abs.y),
                   _mm256_set1_pd(s.scale), _mm256_set1_pd(1 / s.scale)};
    for (size_t i = 0; i < whole; i += BLOCK) {
        __m256i block = load_deltas(s.next + 2 * i, s.plane_size, s.width);
        store_two(&state, _mm256_castsi256_si128(block), vertices + i);
        store_two(&state, _mm256_extracti128_si256(block, 1), vertices + i + 2);
    }
    deltas->next += 2 * whole;
    _mm_storeu_pd(&deltas->at.x, _mm256_castpd256_pd128(state.at));
    _mm_storeu_pd(&deltas->max_abs.x, _mm_max_pd(_mm256_castpd256_pd128(state.max_abs),
                                                 _mm256_extractf128_pd(state.max_abs, 1)));
    hm_deltas_expand_portable(deltas, count - whole, vertices + whole);
}
