/* One GeoJSON feature, or a geometry that stands for one, from its JSON events. */
#ifndef HM_GEOJSON_FEATURE_H
#define HM_GEOJSON_FEATURE_H

#include "stream/gis/geojson/moving.h"

typedef enum {
    HM_MEMBER_OTHER,
    HM_MEMBER_GEOMETRY,
    HM_MEMBER_MOVING,
    HM_MEMBER_PROPERTIES
} hm_feature_member;

/* Set `intake` and zero the rest. Reuse one from feature to feature. */
typedef struct {
    hm_intake *intake;
    hm_geometry geometry;
    hm_error fault;                  /* the first, with no place; HM_OK if there is none */
    bool ever_seen[HM_COLUMN_SLOTS]; /* properties that some feature had */

    hm_json_geometry builder;
    unsigned depth;
    hm_feature_member member;
    bool has_geometry, is_geometry, is_moving;
    hm_moving_geometry moving;
    hm_bytes type, id, id_member;
    double weight, time;
    bool has_weight;
    uint64_t split; /* as in hm_fix */
} hm_geojson_feature;

/* `depth` is that of the object, whose opening is not passed on. */
void hm_feature_open(hm_geojson_feature *feature, unsigned depth);

/* These fail only for lack of memory. What is malformed sets `fault`. */
hm_status hm_feature_take(hm_geojson_feature *feature, const hm_json_event *event, hm_error *err);
hm_status hm_feature_close(hm_geojson_feature *feature, hm_error *err);

/* The weight, time and id. A point of a track takes no id from the feature's own "id" member. */
hm_curve hm_feature_attributes(const hm_geojson_feature *feature, bool is_fix);

/* The property that the options name for a column, or NULL if it is guessed or not wanted. */
const char *hm_feature_named_property(const hm_geojson_feature *feature, hm_column column);

void hm_feature_free(hm_geojson_feature *feature);

#endif
