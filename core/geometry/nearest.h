/* Each curve's nearest centre in the plane, by the exact distance. */
#ifndef HM_GEOMETRY_NEAREST_H
#define HM_GEOMETRY_NEAREST_H

#include "core/geometry/prepared.h"

/* Writes each curve's nearest centre, the lowest in a tie, and its hm_metric2 to it. */
hm_status hm_nearest_by(const hm_curves *curves, const hm_curves *centres, bool directed,
                        hm_pool *pool, uint32_t *labels, double *distances2, hm_error *err);

/* The same, for centres that serve many calls. */
hm_status hm_nearest_prepared(const hm_curves *curves, const hm_prepared_set *centres,
                              bool directed, hm_pool *pool, uint32_t *labels, double *distances2,
                              hm_error *err);

#endif
