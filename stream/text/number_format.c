/* Doubles to their shortest decimals. */
#include "core/base/scalar.h"
#include "hausmeans/writer.h"
#include "stream/text/ascii.h"
#include "stream/text/number.h"
#include "stream/text/powers.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

/* Between these sizes, 128 bits hold the exact bounds of the decimals that read back. */
static const double LEAST_BY_INTEGERS = 1e-10, MOST_BY_INTEGERS = 1e15;

/* The powers of ten, of the leading digit, that are written without an exponent. */
enum { LEAST_PLAIN_POWER = -6, MOST_PLAIN_POWER = 15 };

/* The decimals that read back: the multiples of `unit` above `below * unit`, to `top * unit`. */
typedef struct {
    uint64_t below, top, unit;
    int exponent;
} candidates;

static inline void drop_digits(candidates *range, uint64_t power, int count)
{
    if (range->top / power > range->below / power)
        *range = (candidates){range->below / power, range->top / power, range->unit * power,
                              range->exponent + count};
}

static decimal shortest_by_integers(double value)
{
    uint64_t bits = hm_bits_of(value);
    uint64_t fraction = bits & ((UINT64_C(1) << 52) - 1), mantissa = fraction | UINT64_C(1) << 52;
    int binary_power = (int)(bits >> 52) - 1023;
    /* Scale by 10^scale to 17 or 18 digits. 1233 / 4096 is log10(2); the 4096 keeps it positive. */
    int scale = 16 - ((binary_power + 4096) * 1233 / 4096 - 1233);
    int shift = 54 - binary_power - scale;
    uint64_t quarter_step = hm_power_of_five(scale), odd = mantissa & 1;
    hm_uint128 exact = (hm_uint128)(4 * mantissa) * quarter_step;
    /* A midpoint reads as its even neighbour, and the step below a power of two is half as big. */
    hm_uint128 low = exact - (hm_uint128)(fraction ? 2 : 1) * quarter_step + odd;
    hm_uint128 high = exact + (hm_uint128)2 * quarter_step - odd;

    candidates range = {(uint64_t)((low - 1) >> shift), (uint64_t)(high >> shift), 1, -scale};
    drop_digits(&range, 10000000000000000, 16);
    drop_digits(&range, 100000000, 8);
    drop_digits(&range, 10000, 4);
    drop_digits(&range, 100, 2);
    drop_digits(&range, 10, 1);

    uint64_t nearest = (uint64_t)(exact >> shift) / range.unit;
    hm_uint128 midpoint = (hm_uint128)((2 * nearest + 1) * range.unit) << (shift - 1);
    nearest += exact > midpoint || (exact == midpoint && nearest & 1);
    if (nearest <= range.below)
        nearest = range.below + 1;
    return (decimal){nearest < range.top ? nearest : range.top, range.exponent};
}

static bool reads_back(decimal number, double value)
{
    char text[HM_NUMBER_SIZE];
    int size =
        snprintf(text, sizeof text, "%llue%d", (unsigned long long)number.digits, number.exponent);
    double read = 0;
    hm_number_scan(text, text + size, '.', &read);
    return read == value;
}

static decimal round_to_digits(double value, int count)
{
    char text[2 * HM_NUMBER_SIZE];
    (void)snprintf(text, sizeof text, "%.*e", count - 1, value);
    decimal number = {0, 1 - count};
    const char *at = text;
    for (; *at && *at != 'e'; at++)
        if (hm_is_digit(*at)) /* steps over the locale's decimal mark */
            number.digits = number.digits * 10 + hm_digit_value(*at);
    if (*at)
        number.exponent += (int)strtol(at + 1, NULL, 10);
    return number;
}

static decimal shortest_by_trial(double value)
{
    for (int count = value < DBL_MIN ? 1 : DBL_DIG; count < DBL_DECIMAL_DIG; count++) {
        decimal number = round_to_digits(value, count);
        if (reads_back(number, value))
            return number;
        number.digits++; /* at a power of two, there is more room above than below */
        if (reads_back(number, value))
            return number;
    }
    return round_to_digits(value, DBL_DECIMAL_DIG);
}

static char *append(char *out, const char *text, int count)
{
    return (char *)memcpy(out, text, (size_t)count) + count;
}

/* Writes backwards from `end`, and returns the start. */
static char *spell_digits(uint64_t digits, char *end)
{
    for (; digits >= 100; digits /= 100) {
        unsigned pair = (unsigned)(digits % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + digits % 10);
    if (digits >= 10)
        *--end = (char)('0' + digits / 10);
    return end;
}

static char *spell(decimal number, char *out)
{
    static const char ZEROS[] = "0.000000000000000";
    for (; number.digits && number.digits % 10 == 0; number.digits /= 10)
        number.exponent++;
    char buffer[HM_NUMBER_SIZE], *end = buffer + sizeof buffer;
    const char *digits = spell_digits(number.digits, end);
    int count = (int)(end - digits), power = number.exponent + count - 1;
    bool plain = power >= LEAST_PLAIN_POWER && power <= MOST_PLAIN_POWER;
    if (plain && power < 0)
        return append(append(out, ZEROS, 1 - power), digits, count);
    if (plain && number.exponent >= 0)
        return append(append(out, digits, count), ZEROS + 2, number.exponent);
    int whole = plain ? power + 1 : 1;
    out = append(out, digits, whole);
    if (count > whole)
        out = append(append(out, ".", 1), digits + whole, count - whole);
    if (plain)
        return out;
    digits = spell_digits((uint64_t)abs(power), end);
    return append(append(out, power < 0 ? "e-" : "e+", 2), digits, (int)(end - digits));
}

size_t hm_number_format(double value, char text[HM_NUMBER_SIZE])
{
    char *out = text;
    if (signbit(value))
        *out++ = '-';
    double size = fabs(value);
    decimal number = {0, 0};
    if (size >= LEAST_BY_INTEGERS && size < MOST_BY_INTEGERS)
        number = shortest_by_integers(size);
    else if (size != 0)
        number = shortest_by_trial(size);
    out = spell(number, out);
    *out = '\0';
    return (size_t)(out - text);
}
