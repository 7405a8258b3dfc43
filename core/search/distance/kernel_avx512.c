/* The kernel in AVX-512. */
#include <immintrin.h>
#include <stdbool.h>

enum { LANES = 16 };
typedef __m512 lanes;
typedef __mmask16 mask;

static inline lanes splat(float value)
{
    return _mm512_set1_ps(value);
}

static inline mask below(lanes a, lanes b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

static inline mask equal(lanes a, lanes b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ);
}

static inline mask both(mask a, mask b)
{
    return _kand_mask16(a, b);
}

static inline bool any(mask set)
{
    return set != 0;
}

static inline lanes choose(mask first, lanes a, lanes b)
{
    return _mm512_mask_blend_ps(first, b, a);
}

static inline lanes lesser(lanes a, lanes b)
{
    return _mm512_min_ps(a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return _mm512_max_ps(a, b);
}

static inline lanes root(lanes a)
{
    return _mm512_sqrt_ps(a);
}

#include "core/search/distance/kernel_body.h"

void hm_kernel_avx512(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    compare_block(block, scratch, answer);
}
