/* The farthest point of an edge from a curve. It may lie inside the edge. */
#ifndef HM_GEOMETRY_FARTHEST_H
#define HM_GEOMETRY_FARTHEST_H

#include "core/geometry/witness.h"

/* A running maximum of squared distances. */
typedef struct {
    double found2;
    double enough2; /* a little above found2: what is no farther needs no closer look */
    double noise;   /* the rounding error of one distance */
} hm_farthest;

static inline void hm_farthest_raise(hm_farthest *farthest, double distance2)
{
    const double precision = 1e-13;
    double enough = sqrt(distance2) * (1 + precision) + farthest->noise;
    farthest->found2 = distance2;
    farthest->enough2 = enough * enough;
}

/* Raises the maximum to cover every point of the edge pq. The target's segments `near_p` and
 * `near_q` must be near enough to p and to q. */
void hm_farthest_on_edge(hm_farthest *farthest, const hm_target *target, hm_point p, hm_point q,
                         size_t near_p, size_t near_q);

/* Whether the target's vertices between those two segments are few, and all near enough to pq.
 * Then so is all of pq to the target: that stretch is a connected path from beside p to beside q.
 * This settles most edges. */
static inline bool hm_path_covers_edge(hm_line target, hm_point p, hm_point q, size_t near_p,
                                       size_t near_q, double enough2)
{
    const size_t longest_path = 32;
    size_t first = near_p < near_q ? near_p : near_q, last = near_p + near_q - first;
    if (last - first > longest_path)
        return false;
    for (size_t j = first + 1; j <= last; j++)
        if (hm_segment_distance2(target.points[j], p, q) > enough2)
            return false;
    return true;
}

#endif
