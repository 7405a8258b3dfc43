#include "core/geometry/kernels/kernels.h"

#include "core/base/cpu.h"

#include <stdatomic.h>

/* Chosen once, as a distance takes less time than the choice. Racing threads choose alike. */
const hm_geometry_kernels *hm_best_geometry_kernels(void)
{
    static _Atomic(const hm_geometry_kernels *) chosen;
    const hm_geometry_kernels *best = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (!best) {
        hm_cpu level = hm_cpu_level();
        best = HM_FOR_CPU(level, &hm_geometry_kernels);
        atomic_store_explicit(&chosen, best, memory_order_relaxed);
    }
    return best;
}
