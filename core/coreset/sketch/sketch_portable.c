/* The sketch kernels in plain C: the reference for the vector paths. */
#include "core/coreset/sketch/match_kernel.h"

hm_sketcher hm_sketcher_portable(void)
{
    return (hm_sketcher){project_line, sketch_curve, make_keys, lower_gaps, match_curves};
}
