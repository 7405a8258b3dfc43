#include "core/geometry/kernels/distance_kernel.h"
#include "core/geometry/kernels/key_kernel.h"
#include "core/geometry/kernels/projection_kernel.h"
#include "core/geometry/kernels/segment_kernel.h"

const hm_geometry_kernels hm_geometry_kernels_avx2 = {prepare, compare,          nearest_to_point,
                                                      bound,   measure_segments, project};
