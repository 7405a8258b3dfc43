/* Sampling without replacement from a sequence, one item at a time (Chromy's method).
 *
 * The items' probabilities are laid end to end, and each whole unit of their sum yields exactly
 * one item. So every stretch of the sequence gets its expected number to within two, while each
 * item is still taken with exactly its own probability. */
#ifndef HM_CORESET_SAMPLER_H
#define HM_CORESET_SAMPLER_H

#include "core/base/assert.h"
#include "core/base/random.h"

#include <stdbool.h>

typedef struct {
    double reached; /* how much of the current unit has gone by, in [0, 1) */
    double target;  /* where in the unit its item lies; 1 once that has been taken */
} hm_sampler;

static inline void hm_sampler_draw_target(hm_sampler *sampler, hm_random *random)
{
    const double just_below_one = 1 - 0x1p-53;
    double target = sampler->reached + (1 - sampler->reached) * hm_random_uniform(random);
    sampler->target = target < just_below_one ? target : just_below_one;
}

static inline hm_sampler hm_sampler_start(hm_random *random)
{
    hm_sampler sampler = {0, 0};
    hm_sampler_draw_target(&sampler, random);
    return sampler;
}

static inline bool hm_sampler_take(hm_sampler *sampler, double probability, hm_random *random)
{
    HM_ASSERT(probability >= 0 && sampler->reached >= 0 && sampler->target <= 1);
    if (probability >= 1)
        return true;
    double start = sampler->reached, end = start + probability;
    if (end < 1) {
        bool taken = sampler->target < end;
        sampler->reached = end;
        sampler->target = taken ? 1 : sampler->target;
        return taken;
    }
    /* The item lies across two units. It serves the first if that has had none. */
    sampler->reached = end - 1;
    bool serves_first = sampler->target < 1;
    if (!serves_first && hm_random_uniform(random) * start < sampler->reached)
        return true;
    hm_sampler_draw_target(sampler, random);
    return serves_first;
}

/* Items whose probabilities sum to less than this will all be passed over. */
static inline double hm_sampler_room(const hm_sampler *sampler)
{
    return sampler->target - sampler->reached;
}

#endif
