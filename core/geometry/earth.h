/* Longitude and latitude on the WGS 84 ellipsoid. The projection itself is hm_plane_project. */
#ifndef HM_GEOMETRY_EARTH_H
#define HM_GEOMETRY_EARTH_H

#include "core/base/batch.h"
#include "core/base/pool.h"
#include "hausmeans/geometry.h"

#define HM_EARTH_RADIUS 6371008.8 /* the mean, in metres */

/* The length of the geodesic, in metres. */
double hm_earth_distance(hm_point a, hm_point b);

/* The weighted middle of curves in degrees. It ignores their direction and sampling rate. */
hm_point hm_earth_middle(const hm_curves *curves);

/* Replaces `projected` by the curves in the plane about `origin`, with all that they carry. */
hm_status hm_earth_project(const hm_curves *curves, hm_point origin, hm_pool *pool,
                           hm_batch *projected, hm_error *err);

/* By what fraction that plane stretches lengths at one of its points, at worst. */
double hm_plane_scale_error(hm_point projected);

#endif
