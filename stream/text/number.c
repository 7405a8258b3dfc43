/* Decimal to binary conversion by three methods, each correctly rounded: Clinger's fast path (one
 * division) when both operands are exact doubles,
 * 128-bit integers for up to 19 digits, and the C library for the rare rest. */
#include "stream/text/number.h"

#include "core/base/scalar.h"
#include "stream/text/ascii.h"
#include "stream/text/powers.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WORD_DIGITS = 19,      /* always fit 64 bits */
    DECISIVE_DIGITS = 768, /* the most that a midpoint of two doubles has */
    EXPONENT_CAP = 1 << 28 /* far past both overflow and underflow */
};

/* For an exponent that a normal double can have. */
static double power_of_two(int exponent)
{
    return hm_from_bits((uint64_t)(exponent + 1023) << 52);
}

/* digits * 10^exponent, for digits > 0 and an exponent within HM_MAX_POWER_OF_FIVE. */
static double scale_exactly(uint64_t digits, int exponent)
{
    if (exponent >= 0)
        return (double)((hm_uint128)digits * hm_power_of_five(exponent)) * power_of_two(exponent);
    /* The quotient gets 62 or 63 bits; the last one records a remainder, which breaks ties. */
    uint64_t divisor = hm_power_of_five(-exponent);
    int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    hm_uint128 dividend = (hm_uint128)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    bool inexact = quotient * divisor != (uint64_t)dividend;
    return (double)(int64_t)(quotient | inexact) * power_of_two(exponent - shift);
}

/* The digits in [at, end), ignoring a sign and a mark, times 10^exponent. strtod gets no decimal
 * mark, so the locale has no say. */
__attribute__((noinline)) static double scale_long(const char *at, const char *end,
                                                   int64_t exponent)
{
    char text[DECISIVE_DIGITS + 32];
    size_t count = 0;
    uint64_t word = 0;
    bool dropped = false;
    for (; at < end; at++) {
        if (!hm_is_digit(*at) || (count == 0 && *at == '0'))
            continue;
        if (count < WORD_DIGITS)
            word = word * 10 + hm_digit_value(*at);
        if (count < DECISIVE_DIGITS) {
            text[count++] = *at;
        } else {
            dropped |= *at != '0';
            exponent++;
        }
    }
    if (count == 0)
        return 0;
    int64_t word_exponent = exponent + (count > WORD_DIGITS ? (int64_t)count - WORD_DIGITS : 0);
    if (llabs(word_exponent) <= HM_MAX_POWER_OF_FIVE) {
        double below = scale_exactly(word, (int)word_exponent);
        if (count <= WORD_DIGITS || below == scale_exactly(word + 1, (int)word_exponent))
            return below;
    }
    (void)snprintf(text + count, sizeof text - count, "%ce%lld", dropped ? '1' : '0',
                   (long long)exponent - 1);
    return strtod(text, NULL);
}

/* Wraps around past WORD_DIGITS. */
static inline const char *scan_digits(const char *at, const char *end, uint64_t *digits)
{
    uint64_t sum = *digits;
    for (; at < end && hm_is_digit(*at); at++)
        sum = sum * 10 + hm_digit_value(*at);
    *digits = sum;
    return at;
}

/* Takes eight digits at once, if there are as many: in pairs, then fours, then all. */
static inline const char *scan_eight_digits(const char *at, const char *end, uint64_t *digits)
{
    if (end - at < 8)
        return at;
    uint64_t word = hm_load_eight(at) ^ 0x3030303030303030;
    if (((word + 0x7676767676767676) | word) & 0x8080808080808080)
        return at;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    *digits = *digits * 100000000 + (uint32_t)(word * 10000 + (word >> 32));
    return at + 8;
}

/* `at` is on an "e". With no digits after it, it is no part of the number. */
static const char *scan_exponent(const char *at, const char *end, int64_t *exponent)
{
    const char *digit = at + 1;
    bool negative = digit < end && *digit == '-';
    digit += digit < end && (*digit == '-' || *digit == '+');
    if (digit == end || !hm_is_digit(*digit))
        return at;
    int64_t size = 0;
    for (; digit < end && hm_is_digit(*digit); digit++)
        if (size < EXPONENT_CAP)
            size = size * 10 + hm_digit_value(*digit);
    *exponent += negative ? -size : size;
    return digit;
}

/* No branch, as signs are often random. */
static double with_sign(double size, bool negative)
{
    return hm_from_bits(hm_bits_of(size) | (uint64_t)negative << 63);
}

/* Completes a number whose sign and digits, in [text, last), gave digits * 10^exponent. */
__attribute__((noinline)) static const char *finish(const char *text, const char *last,
                                                    const char *end, uint64_t digits,
                                                    int64_t exponent, double *value)
{
    bool has_sign = *text == '-' || *text == '+';
    ptrdiff_t most_digits = last - text - has_sign - (exponent != 0);
    const char *stop =
        last < end && hm_lower(*last) == 'e' ? scan_exponent(last, end, &exponent) : last;
    double size;
    if (most_digits > WORD_DIGITS || llabs(exponent) > HM_MAX_POWER_OF_FIVE || digits == 0)
        size = scale_long(text, last, exponent);
    else
        size = scale_exactly(digits, (int)exponent);
    *value = with_sign(size, *text == '-');
    return stop;
}

const char *hm_number_scan(const char *text, const char *end, char decimal_mark, double *value)
{
    if (text == end)
        return NULL;
    const char *first = text + (*text == '-') + (*text == '+');
    uint64_t digits = 0;
    const char *at = scan_digits(first, end, &digits);
    ptrdiff_t count = at - first, decimals = 0;
    if (at < end && *at == decimal_mark) {
        const char *fraction = at + 1;
        at = scan_digits(scan_eight_digits(fraction, end, &digits), end, &digits);
        decimals = at - fraction;
        count += decimals;
    }
    if (count == 0)
        return NULL;
    if (count > DBL_DIG || (at < end && (*at == 'e' || *at == 'E')))
        return finish(text, at, end, digits, -decimals, value);
    *value =
        with_sign((double)(int64_t)digits / hm_exact_power_of_ten((int)decimals), *text == '-');
    return at;
}
