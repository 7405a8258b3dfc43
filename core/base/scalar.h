/* Small operations on one double. */
#ifndef HM_BASE_SCALAR_H
#define HM_BASE_SCALAR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* Unlike fmin and fmax, these compile to one instruction. They are not for NaN. */
static inline double hm_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double hm_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double hm_clamp(double value, double low, double high)
{
    return hm_min(hm_max(value, low), high);
}

/* hm_clamp to 0 and 1 compiles to branches, which noisy curves defeat. This does not. */
static inline double hm_clamp_unit(double value)
{
    double positive = (value + fabs(value)) / 2, excess = positive - 1;
    return positive - (excess + fabs(excess)) / 2;
}

static inline uint64_t hm_bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double hm_from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
