/* Plane arithmetic. */
#ifndef HM_GEOMETRY_POINT_H
#define HM_GEOMETRY_POINT_H

#include "core/base/curves.h"
#include "core/base/scalar.h"

static inline hm_point hm_minus(hm_point a, hm_point b)
{
    return (hm_point){a.x - b.x, a.y - b.y};
}

static inline double hm_dot(hm_point a, hm_point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double hm_distance2(hm_point a, hm_point b)
{
    hm_point step = hm_minus(a, b);
    return hm_dot(step, step);
}

static inline hm_point hm_lerp(hm_point a, hm_point b, double t)
{
    return (hm_point){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
}

/* Where along ab, from 0 to 1, the point nearest to p lies. */
static inline double hm_segment_position(hm_point p, hm_point a, hm_point b)
{
    hm_point along = hm_minus(b, a);
    double length2 = hm_dot(along, along);
    return length2 > 0 ? hm_clamp(hm_dot(hm_minus(p, a), along) / length2, 0, 1) : 0;
}

/* The squared distance from p to the segment ab. */
static inline double hm_segment_distance2(hm_point p, hm_point a, hm_point b)
{
    hm_point along = hm_minus(b, a);
    double t = hm_segment_position(p, a, b);
    return hm_distance2(hm_minus(p, a), (hm_point){t * along.x, t * along.y});
}

/* The same without branches, for many points against one segment from the origin to `along`.
 * `inverse` is 1 over its squared length. Rounding in t can only raise the distance. */
static inline double hm_chord_distance2(hm_point p, hm_point along, double inverse)
{
    double t = hm_clamp_unit(hm_dot(p, along) * inverse);
    return hm_distance2(p, (hm_point){t * along.x, t * along.y});
}

typedef struct {
    hm_point low, high;
} hm_box;

static inline hm_box hm_box_union(hm_box a, hm_box b)
{
    return (hm_box){{hm_min(a.low.x, b.low.x), hm_min(a.low.y, b.low.y)},
                    {hm_max(a.high.x, b.high.x), hm_max(a.high.y, b.high.y)}};
}

static inline hm_box hm_line_box(hm_line line)
{
    hm_box box = {line.points[0], line.points[0]};
    for (size_t i = 1; i < line.count; i++)
        box = hm_box_union(box, (hm_box){line.points[i], line.points[i]});
    return box;
}

#endif
