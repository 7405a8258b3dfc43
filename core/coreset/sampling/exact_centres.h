/* Centres that are curves, matched by the exact distance. They stand in for sketches where those
 * match points in the wrong order, as on laps that start anywhere.
 *
 * Nearest-neighbour search by filter and refine: the differences of two curves' extents in eight
 * directions are lower bounds on their distance, and spare most exact ones. */
#ifndef HM_CORESET_EXACT_CENTRES_H
#define HM_CORESET_EXACT_CENTRES_H

#include "core/coreset/sketch/sketch.h"

/* A curve in the plane of a bicriteria solution. All zeros is ready for use; free `vertices`. */
typedef struct {
    hm_point *vertices;
    size_t count, capacity;
    hm_extents extents;
} hm_plane_curve;

/* Of a line with more than `most` vertices it takes so many, evenly spaced. */
hm_status hm_plane_curve_set(hm_plane_curve *curve, const hm_sketcher *sketcher,
                             const hm_sketch_plane *plane, hm_line line, size_t most,
                             hm_error *err);

/* Appends a centre that is in the plane already. */
hm_status hm_exact_centres_add(hm_exact_centres *centres, hm_line line, hm_error *err);

/* The same, simplified if it has more than `most` vertices. Any curve may be a centre, so that
 * adds no error to a match. */
hm_status hm_exact_centres_add_within(hm_exact_centres *centres, const hm_plane_curve *curve,
                                      size_t most, hm_error *err);

void hm_exact_centres_free(hm_exact_centres *centres);

/* A lower bound on the squared distance between two curves. */
double hm_extents_gap2(const hm_extents *a, const hm_extents *b);

/* The squared distance to one centre, or any value from `limit2` up if it is no less. */
double hm_exact_distance2(const hm_bicriteria *bicriteria, size_t centre,
                          const hm_plane_curve *curve, double limit2);

/* A centre that is at most 3 times as far as the nearest, or else near enough. */
hm_match hm_exact_match(const hm_bicriteria *bicriteria, const hm_plane_curve *curve);

#endif
