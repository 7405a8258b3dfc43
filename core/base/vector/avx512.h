/* The AVX-512 twin of portable.h. */
#ifndef HM_BASE_VECTOR_AVX512_H
#define HM_BASE_VECTOR_AVX512_H

#include <immintrin.h>
#include <stdbool.h>

#ifdef HM_LANES_OF_DOUBLES
typedef __m512d lanes;
typedef __mmask8 lane_mask;
#define INTRINSIC(name) _mm512_##name##_pd
#define COMPARE _mm512_cmp_pd_mask
#else
typedef __m512 lanes;
typedef __mmask16 lane_mask;
#define INTRINSIC(name) _mm512_##name##_ps
#define COMPARE _mm512_cmp_ps_mask
#endif

static inline lane_mask below(lanes a, lanes b)
{
    return COMPARE(a, b, _CMP_LT_OQ);
}

static inline lane_mask at_most(lanes a, lanes b)
{
    return COMPARE(a, b, _CMP_LE_OQ);
}

static inline lane_mask equal(lanes a, lanes b)
{
    return COMPARE(a, b, _CMP_EQ_OQ);
}

static inline lane_mask both(lane_mask a, lane_mask b)
{
    return a & b;
}

static inline unsigned mask_bits(lane_mask mask)
{
    return mask;
}

static inline bool any(lane_mask mask)
{
    return mask_bits(mask) != 0;
}

static inline lanes choose(lane_mask mask, lanes yes, lanes no)
{
    return INTRINSIC(mask_blend)(mask, no, yes);
}

static inline lanes lesser(lanes a, lanes b)
{
    return INTRINSIC(min)(a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return INTRINSIC(max)(a, b);
}

static inline lanes root(lanes a)
{
    return INTRINSIC(sqrt)(a);
}

static inline lanes magnitude(lanes a)
{
    return INTRINSIC(abs)(a);
}

#endif
