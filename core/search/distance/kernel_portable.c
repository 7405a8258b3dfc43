/* The kernel in the compiler's generic vectors, for any CPU. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum { LANES = 4 };
typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t mask __attribute__((vector_size(LANES * sizeof(int32_t))));

static inline lanes splat(float value)
{
    return (lanes){value, value, value, value};
}

static inline mask below(lanes a, lanes b)
{
    return a < b;
}

static inline mask equal(lanes a, lanes b)
{
    return a == b;
}

static inline mask both(mask a, mask b)
{
    return a & b;
}

static inline bool any(mask set)
{
    return (set[0] | set[1] | set[2] | set[3]) != 0;
}

static inline lanes choose(mask first, lanes a, lanes b)
{
    return (lanes)((first & (mask)a) | (~first & (mask)b));
}

static inline lanes lesser(lanes a, lanes b)
{
    return choose(below(a, b), a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return choose(below(b, a), a, b);
}

static inline lanes root(lanes a)
{
    return (lanes){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

#include "core/search/distance/kernel_body.h"

void hm_kernel_portable(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    compare_block(block, scratch, answer);
}
