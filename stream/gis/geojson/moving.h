/* The temporal geometry of OGC Moving Features JSON. A MovingPoint is a line whose vertices have
 * times, and a MovingGeometryCollection holds several. */
#ifndef HM_GEOJSON_MOVING_H
#define HM_GEOJSON_MOVING_H

#include "stream/gis/json_geometry.h"

#define HM_MOVING_KEY "temporalGeometry"

/* All zeros is ready to start. Free `geometry` at the end. */
typedef struct {
    hm_geometry geometry;
    hm_json_geometry builder;
    unsigned depth;
    unsigned times_depth; /* of the items of "datetimes", while that is open; else 0 */
} hm_moving_geometry;

/* `depth` is that of the member's value. */
void hm_moving_geometry_start(hm_moving_geometry *moving, unsigned depth);

/* As hm_json_geometry_take. */
hm_status hm_moving_geometry_take(hm_moving_geometry *moving, const hm_json_event *event,
                                  hm_error *err);

#endif
