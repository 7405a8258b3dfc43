/* The kernel in AVX2. */
#include <immintrin.h>
#include <stdbool.h>

enum { LANES = 8 };
typedef __m256 lanes;
typedef __m256 mask;

static inline lanes splat(float value)
{
    return _mm256_set1_ps(value);
}

static inline mask below(lanes a, lanes b)
{
    return _mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

static inline mask equal(lanes a, lanes b)
{
    return _mm256_cmp_ps(a, b, _CMP_EQ_OQ);
}

static inline mask both(mask a, mask b)
{
    return _mm256_and_ps(a, b);
}

static inline bool any(mask set)
{
    return _mm256_movemask_ps(set) != 0;
}

static inline lanes choose(mask first, lanes a, lanes b)
{
    return _mm256_blendv_ps(b, a, first);
}

static inline lanes lesser(lanes a, lanes b)
{
    return _mm256_min_ps(a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return _mm256_max_ps(a, b);
}

static inline lanes root(lanes a)
{
    return _mm256_sqrt_ps(a);
}

#include "core/search/distance/kernel_body.h"

void hm_kernel_avx2(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    compare_block(block, scratch, answer);
}
