#include "stream/binary/deltas.h"

#include <immintrin.h>

enum { BLOCK = 8 /* vertices */, WIDEST = sizeof(int32_t), X_LANES = 0x55, Y_LANES = 0xaa };

/* Each holds four vertices. */
typedef struct {
    __m512d at, max_abs, scale, reciprocal;
} lanes;

static inline __m512i load_deltas(const uint8_t *lowest, size_t plane_size, unsigned width)
{
    __m512i zigzag = _mm512_setzero_si512();
    for (unsigned byte = width; byte-- > 0;) {
        __m512i plane =
            _mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)(lowest + byte * plane_size)));
        zigzag = _mm512_or_si512(_mm512_slli_epi32(zigzag, 8), plane);
    }
    __m512i sign = _mm512_srai_epi32(_mm512_slli_epi32(zigzag, 31), 31);
    return _mm512_xor_si512(_mm512_srli_epi32(zigzag, 1), sign);
}

static inline void store_four(lanes *state, __m256i deltas, hm_point *vertices)
{
    /* Running sums: add what lies one vertex back, then two back. */
    __m512d sums = _mm512_cvtepi32_pd(deltas);
    sums =
        _mm512_add_pd(sums, _mm512_maskz_shuffle_f64x2(0xfc, sums, sums, _MM_SHUFFLE(2, 1, 0, 0)));
    sums =
        _mm512_add_pd(sums, _mm512_maskz_shuffle_f64x2(0xf0, sums, sums, _MM_SHUFFLE(1, 0, 0, 0)));
    __m512d integers = _mm512_add_pd(state->at, sums);
    state->at = _mm512_add_pd(state->at, _mm512_shuffle_f64x2(sums, sums, _MM_SHUFFLE(3, 3, 3, 3)));
    state->max_abs = _mm512_max_pd(state->max_abs, _mm512_abs_pd(integers));
    __m512d quotient = _mm512_mul_pd(integers, state->reciprocal);
    __m512d rest = _mm512_fnmadd_pd(quotient, state->scale, integers);
    _mm512_storeu_pd(vertices, _mm512_fmadd_pd(rest, state->reciprocal, quotient));
}

void hm_deltas_expand_avx512(hm_deltas *deltas, size_t count, hm_point *vertices)
{
    hm_deltas s = *deltas;
    size_t whole = s.width <= WIDEST ? count - count % BLOCK : 0;
    lanes state = {_mm512_broadcast_f64x2(_mm_loadu_pd(&s.at.x)),
                   _mm512_broadcast_f64x2(_mm_loadu_pd(&s.max_abs.x)), _mm512_set1_pd(s.scale),
                   _mm512_set1_pd(1 / s.scale)};
    for (size_t i = 0; i < whole; i += BLOCK) {
        __m512i block = load_deltas(s.next + 2 * i, s.plane_size, s.width);
        store_four(&state, _mm512_castsi512_si256(block), vertices + i);
        store_four(&state, _mm512_extracti32x8_epi32(block, 1), vertices + i + 4);
    }
    deltas->next += 2 * whole;
    _mm_storeu_pd(&deltas->at.x, _mm512_castpd512_pd128(state.at));
    deltas->max_abs = (hm_point){_mm512_mask_reduce_max_pd(X_LANES, state.max_abs),
                                 _mm512_mask_reduce_max_pd(Y_LANES, state.max_abs)};
    hm_deltas_expand_portable(deltas, count - whole, vertices + whole);
}
