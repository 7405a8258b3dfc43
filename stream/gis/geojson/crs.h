/* What a GeoJSON text says of its coordinates, in a "crs" member or a result's "hausmeans". */
#ifndef HM_GEOJSON_CRS_H
#define HM_GEOJSON_CRS_H

#include "stream/gis/epsg.h"
#include "stream/text/json.h"

typedef enum {
    HM_CRS_UNSTATED, /* degrees, as the standard says */
    HM_CRS_UNKNOWN,  /* a crs that is not recognised; taken as planar */
    HM_CRS_OF_RESULT,
    HM_CRS_STATED /* outranks a result's units, which a GIS copies unchanged when it reprojects */
} hm_crs_source;

/* All zeros has seen nothing. */
typedef struct {
    hm_crs_source source;
    hm_units units;
    unsigned epsg; /* 0: none */
    hm_point plane;
    bool has_plane_x, has_plane_y;
    bool is_result;
    bool declared; /* to the intake, since the last change */

    /* Within one of the two members: */
    bool inside, in_crs;
    unsigned depth;
} hm_geojson_crs;

/* Says whether the event belongs to one of the two members, and if so reads it. */
bool hm_geojson_crs_take(hm_geojson_crs *crs, const hm_json_event *event);

static inline hm_units hm_geojson_crs_units(const hm_geojson_crs *crs)
{
    return crs->source == HM_CRS_UNSTATED ? HM_LONLAT : crs->units;
}

/* Tells the intake what it has not yet been told. See hm_epsg_follow. */
hm_status hm_geojson_crs_declare(hm_geojson_crs *crs, hm_input_crs *latest, hm_intake *intake,
                                 uint64_t line, hm_error *err);

#endif
