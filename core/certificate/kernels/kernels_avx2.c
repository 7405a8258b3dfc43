/* The kernels on four lanes. */
#include <immintrin.h>

typedef __m256d lanes;
typedef __m256d lane_mask;

#define splat _mm256_set1_pd
#define lesser _mm256_min_pd
#define greater _mm256_max_pd
#define magnitude(a) _mm256_andnot_pd(splat(-0.0), a)
#define square_root _mm256_sqrt_pd
#define exceeds(a, b) _mm256_cmp_pd(a, b, _CMP_GT_OQ)
#define equals(a, b) _mm256_cmp_pd(a, b, _CMP_EQ_OQ)
#define choose(mask, yes, no) _mm256_blendv_pd(no, yes, mask)
#define any(mask) (_mm256_movemask_pd(mask) != 0)

#include "core/certificate/kernels/feature_kernel.h"
#include "core/certificate/kernels/outline_kernel.h"

hm_kernels hm_kernels_avx2(void)
{
    return (hm_kernels){{bound_outlines, measure_outlines}, {bound_features, measure_features}};
}
