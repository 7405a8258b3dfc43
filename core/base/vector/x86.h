/* The AVX2 and AVX-512 twins of portable.h. */
#ifndef HM_BASE_VECTOR_X86_H
#define HM_BASE_VECTOR_X86_H

#include <immintrin.h>
#include <stdbool.h>

#if HM_VECTOR_BYTES == 64 && defined(HM_LANES_OF_DOUBLES)
typedef __m512d lanes;
typedef __mmask8 lane_mask;
#define INTRINSIC(name) _mm512_##name##_pd
#define COMPARE _mm512_cmp_pd_mask
#elif HM_VECTOR_BYTES == 64
typedef __m512 lanes;
typedef __mmask16 lane_mask;
#define INTRINSIC(name) _mm512_##name##_ps
#define COMPARE _mm512_cmp_ps_mask
#elif defined(HM_LANES_OF_DOUBLES)
typedef __m256d lanes, lane_mask;
#define INTRINSIC(name) _mm256_##name##_pd
#define COMPARE _mm256_cmp_pd
#else
typedef __m256 lanes, lane_mask;
#define INTRINSIC(name) _mm256_##name##_ps
#define COMPARE _mm256_cmp_ps
#endif

/* A mask is a bit a lane in AVX-512, and a whole register in AVX2. */
#if HM_VECTOR_BYTES == 64
#define BY_MASK_TYPE(bits, vector) (bits)
#else
#define BY_MASK_TYPE(bits, vector) (vector)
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
    return BY_MASK_TYPE(a & b, INTRINSIC(and)(a, b));
}

static inline unsigned mask_bits(lane_mask mask)
{
    return BY_MASK_TYPE(mask, (unsigned)INTRINSIC(movemask)(mask));
}

static inline bool any(lane_mask mask)
{
    return mask_bits(mask) != 0;
}

static inline lanes choose(lane_mask mask, lanes yes, lanes no)
{
    return BY_MASK_TYPE(INTRINSIC(mask_blend)(mask, no, yes), INTRINSIC(blendv)(no, yes, mask));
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
