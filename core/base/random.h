/* Seeded random numbers (SplitMix64) and hashing. */
#ifndef HM_BASE_RANDOM_H
#define HM_BASE_RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* Any value is a valid state. */
typedef struct {
    uint64_t state;
} hm_random;

static inline uint64_t hm_random_next(hm_random *random)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Folds `value` into `hash`. Also derives an independent seed from a seed and an index. */
static inline uint64_t hm_mix(uint64_t hash, uint64_t value)
{
    hm_random first = {hash};
    hm_random second = {hm_random_next(&first) ^ value};
    return hm_random_next(&second);
}

/* In [0, 1). */
static inline double hm_random_uniform(hm_random *random)
{
    return (double)(hm_random_next(random) >> 11) * 0x1p-53;
}

static inline size_t hm_random_below(hm_random *random, size_t limit)
{
    return (size_t)(hm_random_uniform(random) * (double)limit);
}

#endif
