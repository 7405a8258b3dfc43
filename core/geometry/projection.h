/* hm_plane_project for many points, in vector registers. It is within HM_PROJECTION_ERROR of that,
 * and a point's image depends on nothing but the point and the origin. */
#ifndef HM_GEOMETRY_PROJECTION_H
#define HM_GEOMETRY_PROJECTION_H

#include "core/base/pool.h"
#include "core/geometry/kernels/kernels.h"

#define HM_PROJECTION_ERROR 2e-5 /* metres */

/* Takes about as long as the exact formula does for 1,000 points. */
void hm_projection_init(hm_projection *projection, hm_point origin);

/* `from` and `to` must not overlap. */
void hm_projection_apply(const hm_projection *projection, const hm_point *from, size_t count,
                         hm_point *to, hm_pool *pool);

/* Curves in the plane, in memory that is used again. All zeros is empty. */
typedef struct {
    hm_curves curves;
    hm_point *vertices;
    size_t *starts;
    size_t vertex_capacity, start_capacity;
} hm_planar;

/* Projects curves that are in degrees; `planar->curves` borrows all else from `curves`. */
hm_status hm_planar_assign(hm_planar *planar, const hm_curves *curves,
                           const hm_projection *projection, hm_pool *pool, hm_error *err);
void hm_planar_free(hm_planar *planar);

#endif
