/* A curve's extents: its support function along the axes and the diagonals. In any direction, the
 * distance between two curves is at least the difference of their extents. */
#ifndef HM_GEOMETRY_EXTENTS_H
#define HM_GEOMETRY_EXTENTS_H

#include "core/geometry/point.h"

enum { HM_EXTENTS = 8 };

static inline void hm_find_extents(hm_line line, hm_point origin, double extents[HM_EXTENTS])
{
    hm_box upright = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}, turned = upright;
    for (size_t i = 0; i < line.count; i++) {
        hm_point p = hm_minus(line.points[i], origin), diagonal = {p.x + p.y, p.x - p.y};
        upright = hm_box_union(upright, (hm_box){p, p});
        turned = hm_box_union(turned, (hm_box){diagonal, diagonal});
    }
    const hm_point corners[] = {upright.low, upright.high, turned.low, turned.high};
    for (size_t i = 0; i < HM_EXTENTS / 2; i++) {
        double scale = i < 2 ? 1 : M_SQRT1_2;
        extents[2 * i] = scale * corners[i].x;
        extents[2 * i + 1] = scale * corners[i].y;
    }
}

#endif
