/* Three routes, each exact: one floating-point operation when both operands are exact doubles,
 * 128-bit integers for up to 19 digits, and the C library for the rare rest. */
#include "stream/text/number.h"

#include "stream/text/ascii.h"
#include "stream/text/powers.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    WORD_DIGITS = 19,      /* always fit 64 bits */
    DECISIVE_DIGITS = 768, /* the most that a midpoint of two doubles has */
    EXPONENT_CAP = 1 << 28 /* far past both overflow and underflow */
};

static const double EXACT_POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                             1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                             1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
enum { MAX_EXACT_POWER = 22 };

/* For an exponent that a normal double can have. */
static double power_of_two(int exponent)
{
    uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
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

/* The digits in [at, end), ignoring a mark among them, times 10^exponent. strtod gets no decimal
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

const char *hm_number_scan(const char *text, const char *end, char decimal_mark, double *value)
{
    if (text == end)
        return NULL;
    bool negative = *text == '-';
    const char *first = text + negative + (*text == '+');
    uint64_t digits = 0;
    const char *at = scan_digits(first, end, &digits);
    int64_t count = at - first, exponent = 0;
    if (at < end && *at == decimal_mark) {
        const char *fraction = at + 1;
        at = scan_digits(fraction, end, &digits);
        exponent = fraction - at;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    const char *last = at;

    if (at < end && (*at == 'e' || *at == 'E'))
        at = scan_exponent(at, end, &exponent);

    double size;
    if (count > WORD_DIGITS || llabs(exponent) > HM_MAX_POWER_OF_FIVE || digits == 0)
        size = scale_long(first, last, exponent);
    else if (digits >> 53 || llabs(exponent) > MAX_EXACT_POWER)
        size = scale_exactly(digits, (int)exponent);
    else if (exponent < 0)
        size = (double)(int64_t)digits / EXACT_POWERS_OF_TEN[-exponent];
    else
        size = (double)(int64_t)digits * EXACT_POWERS_OF_TEN[exponent];
    *value = copysign(size, 0.5 - negative); /* no branch: signs are often random */
    return at;
}
