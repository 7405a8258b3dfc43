/* The sketch kernels in plain C: the reference for the vector paths. */
#include "core/coreset/lanes_portable.h"

#include "core/coreset/match_kernel.h"

hm_sketcher hm_sketcher_portable(void)
{
    return (hm_sketcher){sketch_line, make_keys, approach_centre, match_curves};
}
