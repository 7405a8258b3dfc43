/* The pair kernels on sixteen lanes. */
#include "core/certificate/kernels/pair_kernel.h"

hm_pair_kernels hm_pair_kernels_avx512(void)
{
    return (hm_pair_kernels){most_violated, distance_to_box, sum_features, cut_losses};
}
