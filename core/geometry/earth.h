/* Longitude and latitude on the WGS 84 ellipsoid. The projection itself is hm_plane_project. */
#ifndef HM_GEOMETRY_EARTH_H
#define HM_GEOMETRY_EARTH_H

#include "core/base/batch.h"
#include "core/base/pool.h"
#include "hausmeans/geometry.h"

#define HM_EARTH_RADIUS 6371008.8 /* the mean, in metres */

/* The length of the geodesic, in metres. It is quick for steps of up to about ten kilometres. */
double hm_earth_distance(hm_point a, hm_point b);

/* The weighted middle of curves in degrees. It ignores their direction and sampling rate. */
hm_point hm_earth_middle(const hm_curves *curves);

/* The same for two sets together. `b` may be NULL. */
hm_point hm_earth_joint_middle(const hm_curves *a, const hm_curves *b);

/* Fails unless a plane can have this origin. */
hm_status hm_origin_check(hm_point origin, hm_error *err);

/* Replaces `projected` by the curves in the plane about `origin`, with all that they carry. For
 * many calls with one origin, see projection.h. */
hm_status hm_earth_project(const hm_curves *curves, hm_point origin, hm_pool *pool,
                           hm_batch *projected, hm_error *err);

/* By what fraction that plane stretches lengths at one of its points, at worst. */
double hm_plane_scale_error(hm_point projected);

#endif
