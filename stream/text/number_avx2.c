/* A short decimal in one vector, with no branch on its length: the digits before the mark move up
 * over it, and three multiply-adds join them in twos, fours and eights. Up to 15 digits and their
 * power of ten are exact doubles, so one division rounds correctly. */
#include "core/base/scalar.h"
#include "stream/text/number.h"
#include "stream/text/powers.h"

#include <immintrin.h>
#include <stddef.h>

bool hm_number_read_short_avx2(const char *text, const char *end, char decimal_mark, double *value)
{
    enum { WIDTH = HM_SHORT_NUMBER_BYTES };
    if (text == end)
        return false;
    bool negative = *text == '-';
    ptrdiff_t size = end - text - negative;
    if (size >= WIDTH)
        return false;
    const __m128i places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m128i bytes = _mm_loadu_si128((const __m128i *)(end - WIDTH));
    __m128i inside = _mm_cmpgt_epi8(places, _mm_set1_epi8((char)(WIDTH - 1 - size)));
    __m128i is_mark = _mm_and_si128(inside, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(decimal_mark)));
    __m128i digits = _mm_and_si128(inside, _mm_sub_epi8(bytes, _mm_set1_epi8('0')));
    unsigned marks = (unsigned)_mm_movemask_epi8(is_mark);
    int mark_at = marks ? __builtin_ctz(marks) : -1;
    __m128i follows_mark = _mm_cmpgt_epi8(places, _mm_set1_epi8((char)mark_at));
    digits = _mm_blendv_epi8(_mm_slli_si128(digits, 1), digits, follows_mark);
    __m128i excess = _mm_subs_epu8(digits, _mm_set1_epi8(9));
    if (!_mm_testz_si128(excess, excess) || size == (marks != 0))
        return false;
    __m128i fours = _mm_madd_epi16(_mm_maddubs_epi16(digits, _mm_set1_epi16(1 << 8 | 10)),
                                   _mm_set1_epi32(1 << 16 | 100));
    uint64_t eights = (uint64_t)_mm_cvtsi128_si64(
        _mm_madd_epi16(_mm_packus_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000)));
    int64_t whole = (int64_t)((eights & UINT32_MAX) * 100000000 + (eights >> 32));
    double scale = hm_exact_power_of_ten(marks ? WIDTH - 1 - mark_at : 0);
    *value = (double)whole / hm_from_bits(hm_bits_of(scale) | (uint64_t)negative << 63);
    return true;
}
