/* Whether a curve runs the same way as another. */
#ifndef HM_GEOMETRY_DIRECTION_H
#define HM_GEOMETRY_DIRECTION_H

#include "core/geometry/point.h"

/* The chords between the points at 0 and 1, and at 1/4 and 3/4, of a curve's length. The inner one
 * tells the two ways round a loop apart. */
typedef struct {
    hm_point outer, inner;
} hm_chords;

static inline hm_chords hm_find_chords(hm_line line)
{
    const hm_point *p = line.points;
    double length = 0, passed = 0;
    for (size_t i = 1; i < line.count; i++)
        length += sqrt(hm_distance2(p[i - 1], p[i]));
    hm_point quartiles[2] = {p[0], p[0]};
    for (size_t i = 1, found = 0; i < line.count && found < 2; i++) {
        double step = sqrt(hm_distance2(p[i - 1], p[i]));
        for (double at; found < 2 && (at = length * (found ? 0.75 : 0.25)) < passed + step; found++)
            quartiles[found] = hm_lerp(p[i - 1], p[i], (at - passed) / step);
        passed += step;
    }
    return (hm_chords){hm_minus(p[line.count - 1], p[0]), hm_minus(quartiles[1], quartiles[0])};
}

/* Whether those four points of two curves are nearer in order than with one curve reversed, by the
 * sum of squared distances, or as near. */
static inline bool hm_runs_forward(hm_chords a, hm_chords b)
{
    return hm_dot(a.outer, b.outer) + hm_dot(a.inner, b.inner) >= 0;
}

#endif
