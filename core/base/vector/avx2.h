/* The AVX2 twin of portable.h. */
#ifndef HM_BASE_VECTOR_AVX2_H
#define HM_BASE_VECTOR_AVX2_H

#include <immintrin.h>
#include <stdbool.h>

#ifdef HM_LANES_OF_DOUBLES
typedef __m256d lanes;
typedef __m256d lane_mask;
#define INTRINSIC(name) _mm256_##name##_pd
#define COMPARE _mm256_cmp_pd
#else
typedef __m256 lanes;
typedef __m256 lane_mask;
#define INTRINSIC(name) _mm256_##name##_ps
#define COMPARE _mm256_cmp_ps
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
    return INTRINSIC(and)(a, b);
}

static inline unsigned mask_bits(lane_mask mask)
{
    return (unsigned)INTRINSIC(movemask)(mask);
}

static inline bool any(lane_mask mask)
{
    return mask_bits(mask) != 0;
}

static inline lanes choose(lane_mask mask, lanes yes, lanes no)
{
    return INTRINSIC(blendv)(no, yes, mask);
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
    return INTRINSIC(andnot)(INTRINSIC(set1)(-0.0F), a);
}

#endif
