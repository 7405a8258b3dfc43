/* The sketch kernels in AVX-512 registers. */
#include "core/coreset/sketch/match_kernel.h"

hm_sketcher hm_sketcher_avx512(void)
{
    return (hm_sketcher){project_line, sketch_curve, make_keys, lower_gaps, match_curves};
}
