/* The sketch kernels in AVX-512 registers. */
#include "core/coreset/lanes_avx512.h"

#include "core/coreset/match_kernel.h"

hm_sketcher hm_sketcher_avx512(void)
{
    return (hm_sketcher){sketch_line, make_keys, approach_centre, match_curves};
}
