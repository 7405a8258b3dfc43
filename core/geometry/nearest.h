/* Each curve's nearest centre in the plane, by the exact distance. */
#ifndef HM_GEOMETRY_NEAREST_H
#define HM_GEOMETRY_NEAREST_H

#include "core/base/curves.h"
#include "core/base/pool.h"

/* Writes each curve's nearest centre, the lowest in a tie, and the squared distance to it. */
hm_status hm_nearest(const hm_curves *curves, const hm_curves *centres, hm_pool *pool,
                     uint32_t *labels, double *distances2, hm_error *err);

#endif
