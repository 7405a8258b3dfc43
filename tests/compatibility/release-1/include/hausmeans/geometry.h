/* Exact Hausdorff distances: between two curves, and from curves to their nearest centre. */
#ifndef HAUSMEANS_GEOMETRY_H
#define HAUSMEANS_GEOMETRY_H

#include "base.h"

/* Writes the distance between curve i of `a` and curve i of `b` to distances[i]. The two must
 * agree in count and units. Curves in degrees are measured in a plane about each pair. */
HM_API hm_status hm_curves_distance(const hm_curves *a, const hm_curves *b, double *distances,
                                    hm_error *err);

/* Map degrees to metres in the azimuthal equidistant plane about `origin`, and back. `from` and
 * `to` may be the same array. */
HM_API void hm_plane_project(hm_point origin, const hm_point *from, size_t count, hm_point *to);
HM_API void hm_plane_unproject(hm_point origin, const hm_point *from, size_t count, hm_point *to);

typedef struct hm_labeller hm_labeller;

/* Copies `centres`. Centres in degrees are compared in the plane about `origin`, or about their
 * own middle if that is NULL. `threads` of 0 uses the cores available. */
HM_API hm_status hm_labeller_create(const hm_curves *centres, const hm_point *origin,
                                    unsigned threads, hm_labeller **out, hm_error *err);

/* Writes the index of each curve's nearest centre, the lowest in a tie, and its distance. */
HM_API hm_status hm_labeller_assign(hm_labeller *labeller, const hm_curves *curves,
                                    uint32_t *labels, double *distances, hm_error *err);

HM_API void hm_labeller_destroy(hm_labeller *labeller);

#endif
