/* Degrees from the commonest projected systems, to place planar results on a base map. Their datums
 * lie within a metre or two of WGS 84, which is ignored. */
#ifndef HM_PLOT_GRID_SYSTEMS_H
#define HM_PLOT_GRID_SYSTEMS_H

#include "hausmeans/base.h"

bool hm_grid_system_is_known(size_t epsg);

/* For a known system. A point that lies far outside it becomes NaN. */
void hm_grid_system_to_degrees(size_t epsg, hm_point *points, size_t count);

#endif
