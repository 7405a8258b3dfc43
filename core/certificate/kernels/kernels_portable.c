/* The kernels in plain C, one curve at a time. */
#include "core/geometry/point.h"

typedef double lanes;
typedef bool lane_mask;

#define splat(a) ((double)(a))
#define lesser hm_min
#define greater hm_max
#define magnitude fabs
#define square_root sqrt
#define exceeds(a, b) ((a) > (b))
#define equals(a, b) ((a) == (b))
#define choose(mask, yes, no) ((mask) ? (yes) : (no))
#define any(mask) (mask)

#include "core/certificate/kernels/feature_kernel.h"
#include "core/certificate/kernels/outline_kernel.h"

hm_kernels hm_kernels_portable(void)
{
    return (hm_kernels){{bound_outlines, measure_outlines}, {bound_features, measure_features}};
}
