/* What a GeoJSON text says of its coordinates, in a "crs" member or a result's "hausmeans". */
#ifndef HM_GIS_GEOJSON_SYSTEM_H
#define HM_GIS_GEOJSON_SYSTEM_H

#include "stream/intake/intake.h"
#include "stream/text/json.h"

typedef enum {
    HM_SYSTEM_UNSTATED, /* degrees, as the standard says */
    HM_SYSTEM_UNKNOWN,  /* a crs that is not recognised; taken as planar */
    HM_SYSTEM_OURS,
    HM_SYSTEM_CRS /* outranks ours, which a GIS copies unchanged when it reprojects a result */
} hm_system_source;

/* All zeros has seen nothing. */
typedef struct {
    hm_system_source source;
    hm_units units;
    unsigned epsg; /* 0: none */
    hm_point plane;
    bool has_plane_x, has_plane_y;
    bool is_ours;
    bool declared; /* to the intake, since the last change */

    /* Within one of the two members: */
    bool inside, in_crs;
    unsigned depth;
} hm_geojson_system;

/* Says whether the event belongs to one of the two members, and if so reads it. */
bool hm_geojson_system_take(hm_geojson_system *system, const hm_json_event *event);

static inline hm_units hm_geojson_system_units(const hm_geojson_system *system)
{
    return system->source == HM_SYSTEM_UNSTATED ? HM_LONLAT : system->units;
}

/* Tells the intake what it has not yet been told. See hm_epsg_follow. */
hm_status hm_geojson_system_declare(hm_geojson_system *system, unsigned *latest_epsg,
                                    hm_intake *intake, uint64_t line, hm_error *err);

#endif
