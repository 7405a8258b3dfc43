/* Features that wait for their units, since a collection may state its system after them. */
#ifndef HM_GIS_GEOJSON_BACKLOG_H
#define HM_GIS_GEOJSON_BACKLOG_H

#include "stream/gis/geometry.h"
#include "stream/tracks/spool.h"

/* A feature that has curves. */
typedef struct {
    const hm_geometry *geometry;
    hm_curve attributes;
    uint64_t line;
    bool is_fix; /* its one vertex is a point of a track */
} hm_found_feature;

/* All zeros is empty. */
typedef struct {
    hm_spool spool;
    bool beyond_degrees; /* some vertex cannot be a longitude and latitude */
} hm_backlog;

hm_status hm_found_feature_deliver(const hm_found_feature *feature, hm_intake *intake,
                                   hm_error *err);

/* Sets `*held`, or declines once more than fits in memory has all looked like degrees, so that
 * standard GeoJSON of any size needs no temporary file. */
hm_status hm_backlog_hold(hm_backlog *backlog, const hm_found_feature *feature, bool *held,
                          hm_error *err);

/* Delivers what is held, and leaves the backlog empty. */
hm_status hm_backlog_release(hm_backlog *backlog, hm_intake *intake, hm_error *err);

void hm_backlog_free(hm_backlog *backlog);

#endif
