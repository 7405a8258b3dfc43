#include "stream/binary/deltas.h"

#include <immintrin.h>

/* Sums of a run of deltas of three bytes fit 32 bits. */
enum {
    BLOCK = 4 /* vertices */,
    GROUP = 16,
    RUN = 128,
    WIDEST_SUMMED = 3,
    WIDEST = sizeof(int32_t)
};

/* Each holds two vertices. */
typedef struct {
    __m256d at, max_abs, reciprocal, remainder;
} lanes;

static inline __m256i from_zigzag(__m256i zigzag)
{
    __m256i sign = _mm256_srai_epi32(_mm256_slli_epi32(zigzag, 31), 31);
    return _mm256_xor_si256(_mm256_srli_epi32(zigzag, 1), sign);
}

static inline __m256i load_deltas(const uint8_t *lowest, size_t plane_size, unsigned width)
{
    __m256i zigzag = _mm256_setzero_si256();
    for (unsigned byte = width; byte-- > 0;) {
        __m256i plane =
            _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(lowest + byte * plane_size)));
        zigzag = _mm256_or_si256(_mm256_slli_epi32(zigzag, 8), plane);
    }
    return from_zigzag(zigzag);
}

static inline void store_scaled(const lanes *state, __m256d integers, hm_point *vertices)
{
    __m256d low = _mm256_mul_pd(integers, state->remainder);
    _mm256_storeu_pd(&vertices->x, _mm256_fmadd_pd(integers, state->reciprocal, low));
}

static inline __m256d integers_at(const lanes *state, __m128i sums)
{
    return _mm256_add_pd(state->at, _mm256_cvtepi32_pd(sums));
}

static inline void note_range(lanes *state, __m256d integers)
{
    state->max_abs =
        _mm256_max_pd(state->max_abs, _mm256_andnot_pd(_mm256_set1_pd(-0.0), integers));
}

static inline void store_two(lanes *state, __m128i deltas, hm_point *vertices)
{
    __m256d sums = _mm256_cvtepi32_pd(deltas);
    sums = _mm256_add_pd(sums, _mm256_permute2f128_pd(sums, sums, 0x08));
    __m256d integers = _mm256_add_pd(state->at, sums);
    state->at = _mm256_add_pd(state->at, _mm256_permute2f128_pd(sums, sums, 0x11));
    note_range(state, integers);
    store_scaled(state, integers, vertices);
}

static inline __m256i load_plane(const uint8_t *lowest, size_t plane_size, unsigned byte,
                                 unsigned width)
{
    return byte < width ? _mm256_loadu_si256((const void *)(lowest + byte * plane_size))
                        : _mm256_setzero_si256();
}

/* The running sums of 16 deltas of up to three bytes. sums[i] has vertices 2 i and 2 i + 1 in its
 * low half, and those 8 further in its high half, which starts from 0 again. */
static inline void sum_deltas(const uint8_t *lowest, size_t plane_size, unsigned width,
                              __m256i sums[4])
{
    __m256i first = load_plane(lowest, plane_size, 0, width),
            second = load_plane(lowest, plane_size, 1, width),
            third = load_plane(lowest, plane_size, 2, width);
    __m256i zero = _mm256_setzero_si256(), before = zero;
    __m256i lows[] = {_mm256_unpacklo_epi8(first, second), _mm256_unpackhi_epi8(first, second)};
    __m256i highs[] = {_mm256_unpacklo_epi8(third, zero), _mm256_unpackhi_epi8(third, zero)};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        __m256i deltas = from_zigzag(i % 2 ? _mm256_unpackhi_epi16(lows[i / 2], highs[i / 2])
                                           : _mm256_unpacklo_epi16(lows[i / 2], highs[i / 2]));
        sums[i] = _mm256_add_epi32(_mm256_add_epi32(deltas, _mm256_slli_si256(deltas, 8)), before);
        before = _mm256_unpackhi_epi64(sums[i], sums[i]);
    }
}

/* At most RUN vertices, in whole groups. Sums and ranges are kept in integers, from `state->at`. */
static inline void expand_run(lanes *state, const uint8_t *next, size_t plane_size, unsigned width,
                              size_t count, hm_point *vertices)
{
    __m256i at = _mm256_setzero_si256();
    __m256i least = _mm256_set1_epi32(INT32_MAX), most = _mm256_set1_epi32(INT32_MIN);
    for (size_t first = 0; first < count; first += GROUP) {
        __m256i sums[4];
        sum_deltas(next + 2 * first, plane_size, width, sums);
        __m256i halves = _mm256_unpackhi_epi64(sums[3], sums[3]);
        __m256i swapped = _mm256_permute2x128_si256(halves, halves, 1);
        __m256i starts =
            _mm256_add_epi32(at, _mm256_blend_epi32(_mm256_setzero_si256(), swapped, 0xf0));
        at = _mm256_add_epi32(at, _mm256_add_epi32(halves, swapped));
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            __m256i found = _mm256_add_epi32(sums[i], starts);
            hm_point *out = vertices + first + 2 * i;
            least = _mm256_min_epi32(least, found);
            most = _mm256_max_epi32(most, found);
            store_scaled(state, integers_at(state, _mm256_castsi256_si128(found)), out);
            store_scaled(state, integers_at(state, _mm256_extracti128_si256(found, 1)),
                         out + GROUP / 2);
        }
    }
    note_range(state, integers_at(state, _mm_min_epi32(_mm256_castsi256_si128(least),
                                                       _mm256_extracti128_si256(least, 1))));
    note_range(state, integers_at(state, _mm_max_epi32(_mm256_castsi256_si128(most),
                                                       _mm256_extracti128_si256(most, 1))));
    state->at = integers_at(state, _mm256_castsi256_si128(at));
}

void hm_deltas_expand_avx2(hm_deltas *deltas, size_t count, hm_point *vertices)
{
    hm_deltas s = *deltas;
    size_t whole = s.width <= WIDEST ? count - count % BLOCK : 0;
    lanes state = {_mm256_setr_pd(s.at.x, s.at.y, s.at.x, s.at.y),
                   _mm256_setr_pd(s.max_abs.x, s.max_abs.y, s.max_abs.x, s.max_abs.y),
                   _mm256_set1_pd(1 / s.scale),
                   _mm256_set1_pd(__builtin_fma(-s.scale, 1 / s.scale, 1) / s.scale)};
    size_t summed = s.width <= WIDEST_SUMMED ? count - count % GROUP : 0;
    for (size_t i = 0; i < summed; i += RUN)
        expand_run(&state, s.next + 2 * i, s.plane_size, s.width,
                   summed - i < RUN ? summed - i : RUN, vertices + i);
    for (size_t i = summed; i < whole; i += BLOCK) {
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
