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

#endif
