/* Witnesses: for a point, a segment of the other curve that shows how near that curve is.
 *
 * Segment j of a curve runs from vertex j to vertex j + 1, and the last is the last vertex alone.
 * So a curve has as many segments as vertices, and each vertex is at exactly 0 from one of them. */
#ifndef HM_GEOMETRY_WITNESS_H
#define HM_GEOMETRY_WITNESS_H

#include "core/geometry/kernels/kernels.h"
#include "core/geometry/point.h"

/* The point base + offset. Kept apart, they lose no digits when coordinates are large. */
typedef struct {
    hm_point base, offset;
} hm_offset_point;

typedef struct {
    size_t segment;
    double distance2;
} hm_witness;

enum { HM_TARGET_MAX_LEVELS = 24 };

/* A curve to find witnesses on. With only `line` set, it is searched segment by segment. */
typedef struct {
    hm_line line;
    const hm_prepared *prepared; /* the same curve, if it is short: searched in vector registers */
    hm_box *boxes;               /* a tree over runs of segments, level by level from the leaves */
    size_t levels, level_starts[HM_TARGET_MAX_LEVELS + 1];
} hm_target;

static inline double hm_offset_distance2(hm_offset_point point, hm_line line, size_t segment)
{
    hm_point a = line.points[segment], b = line.points[segment + (segment + 1 < line.count)];
    hm_point from_a = hm_minus(point.base, a);
    hm_point p = {from_a.x + point.offset.x, from_a.y + point.offset.y};
    return hm_segment_distance2(p, (hm_point){0, 0}, hm_minus(b, a));
}

/* Builds the tree for a long curve. Without memory for it, searches are only slower. */
void hm_target_index(hm_target *target);
void hm_target_free(hm_target *target);

/* Some segment within `enough2` of the point, trying `hint` first; if there is none, the nearest.
 */
hm_witness hm_target_find(const hm_target *target, hm_offset_point point, size_t hint,
                          double enough2);

#endif
