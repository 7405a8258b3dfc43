/* The kernels on two lanes, in the compiler's own vectors, which every target has. */
#include "core/base/scalar.h"

#include <stdbool.h>

typedef double lanes __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t lane_mask __attribute__((vector_size(sizeof(lanes))));

static inline lanes splat(double a)
{
    return (lanes){a, a};
}

static inline lanes square_root(lanes a)
{
    return (lanes){sqrt(a[0]), sqrt(a[1])};
}

static inline lanes choose(lane_mask mask, lanes yes, lanes no)
{
    return (lanes)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

static inline lanes lesser(lanes a, lanes b)
{
    return choose((lane_mask)(a < b), a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return choose((lane_mask)(a > b), a, b);
}

static inline bool any(lane_mask mask)
{
    return (mask[0] | mask[1]) != 0;
}

#define magnitude(a) ((lanes)((lane_mask)(a)&INT64_MAX))
#define exceeds(a, b) ((lane_mask)((a) > (b)))
#define equals(a, b) ((lane_mask)((a) == (b)))

#include "core/certificate/kernels/feature_kernel.h"
#include "core/certificate/kernels/outline_kernel.h"

hm_kernels hm_kernels_portable(void)
{
    return (hm_kernels){{bound_outlines, measure_outlines}, {bound_features, measure_features}};
}
