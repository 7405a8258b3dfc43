/* The integer arithmetic that reading and writing decimals share. */
#ifndef HM_TEXT_POWERS_H
#define HM_TEXT_POWERS_H

#include <stdint.h>

__extension__ typedef unsigned __int128 hm_uint128;

enum { HM_MAX_POWER_OF_FIVE = 27 }; /* the last one below 2^63 */

static inline uint64_t hm_power_of_five(int exponent)
{
    static const uint64_t small[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t large[] = {1, 390625, 152587890625, 59604644775390625};
    return small[exponent & 7] * large[exponent >> 3];
}

/* For an exponent from 0 to 15. */
static inline double hm_exact_power_of_ten(int exponent)
{
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    return powers[exponent];
}

#endif
