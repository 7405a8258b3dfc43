/* The distance's hot loop for short curves: every vertex of one against every segment of another.
 */
#ifndef HM_GEOMETRY_VERTEX_SCAN_H
#define HM_GEOMETRY_VERTEX_SCAN_H

#include "core/base/curves.h"

enum { HM_SCAN_MAX_VERTICES = 512 };

/* Writes the nearest segment of `to`, numbered as in witness.h, for each vertex of `from`, and
 * returns the largest squared distance. It may stop once that reaches `limit2`. Neither curve has
 * more than HM_SCAN_MAX_VERTICES, which is also the room in `segments`. */
typedef double hm_vertex_scan(hm_line from, hm_line to, double limit2, uint32_t *segments);

hm_vertex_scan hm_vertex_scan_portable, hm_vertex_scan_avx2, hm_vertex_scan_avx512;

#endif
