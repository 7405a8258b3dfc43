/* The kernels on two lanes. */
#include "core/certificate/kernels/chord_kernel.h"
#include "core/certificate/kernels/feature_kernel.h"
#include "core/certificate/kernels/outline_kernel.h"

hm_kernels hm_kernels_portable(void)
{
    return (hm_kernels){
        {bound_outlines, measure_outlines}, {bound_features, measure_features}, measure_chord};
}
