/* Seeded noise. */
#ifndef TESTS_SUPPORT_NORMAL_H
#define TESTS_SUPPORT_NORMAL_H

#include "core/base/random.h"

#include <math.h>

static inline double random_normal(hm_random *random)
{
    double radius = sqrt(-2 * log(1 - hm_random_uniform(random)));
    return radius * cos(2 * M_PI * hm_random_uniform(random));
}

#endif
