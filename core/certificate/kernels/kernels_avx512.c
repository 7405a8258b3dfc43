/* The kernels on eight lanes. */
#include <immintrin.h>

typedef __m512d lanes;
typedef __mmask8 lane_mask;

#define splat _mm512_set1_pd
#define lesser _mm512_min_pd
#define greater _mm512_max_pd
#define magnitude _mm512_abs_pd
#define square_root _mm512_sqrt_pd
#define exceeds(a, b) _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ)
#define equals(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define choose(mask, yes, no) _mm512_mask_blend_pd(mask, no, yes)
#define any(mask) ((mask) != 0)

#include "core/certificate/kernels/feature_kernel.h"
#include "core/certificate/kernels/outline_kernel.h"

hm_kernels hm_kernels_avx512(void)
{
    return (hm_kernels){{bound_outlines, measure_outlines}, {bound_features, measure_features}};
}
