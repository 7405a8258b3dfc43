#include "core/geometry/vertex_scan_lanes.h"

double hm_vertex_scan_avx2(hm_line from, hm_line to, double limit2, uint32_t *segments)
{
    return scan_in_lanes(from, to, limit2, segments);
}
