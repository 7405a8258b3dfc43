/* Features that wait for their units, since a collection may state its system after them. */
#ifndef HM_GEOJSON_PENDING_H
#define HM_GEOJSON_PENDING_H

#include "stream/gis/geometry.h"
#include "stream/tracks/spool.h"

/* A feature that has curves. */
typedef struct {
    hm_geometry *geometry;
    hm_curve attributes;
    uint64_t line;
    bool is_fix;    /* its one vertex is a point of a track */
    uint64_t split; /* as in hm_fix */
} hm_found_feature;

/* All zeros is empty. */
typedef struct {
    hm_spool spool;
    bool beyond_degrees; /* some vertex cannot be a longitude and latitude */
} hm_pending_features;

/* `crs` may ask for its vertices to be converted, which is done in place. */
hm_status hm_found_feature_deliver(const hm_found_feature *feature, const hm_input_crs *crs,
                                   hm_intake *intake, hm_error *err);

/* Sets `*held`, or declines once more than fits in memory has all looked like degrees, so that
 * standard GeoJSON of any size needs no temporary file. */
hm_status hm_pending_hold(hm_pending_features *pending, const hm_found_feature *feature, bool *held,
                          hm_error *err);

/* Delivers what is held, and leaves none pending. */
hm_status hm_pending_release(hm_pending_features *pending, const hm_input_crs *crs,
                             hm_intake *intake, hm_error *err);

void hm_pending_free(hm_pending_features *pending);

#endif
