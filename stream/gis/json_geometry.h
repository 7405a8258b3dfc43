/* Builds a geometry from the JSON events of a GeoJSON geometry object or a bare array of positions.
 * Malformed geometry gives HM_ERR_DATA and the cause, with no place. */
#ifndef HM_GIS_JSON_GEOMETRY_H
#define HM_GIS_JSON_GEOMETRY_H

#include "stream/gis/geometry.h"
#include "stream/text/json.h"

/* One geometry object. Members come in any order, so its type is applied when it closes. */
typedef struct {
    unsigned depth;
    int type;                /* its rank among the types' names; 0: none yet */
    unsigned position_depth; /* the arrays around a number in its coordinates; 0: no number yet */
    bool has_coordinates, has_members;
    size_t first_curve, first_vertex;
} hm_json_object;

typedef enum { HM_IN_OBJECT, HM_IN_MEMBERS, HM_IN_COORDINATES } hm_json_place;

typedef struct {
    hm_geometry *geometry;
    hm_json_place place;
    hm_json_object objects[HM_JSON_MAX_DEPTH / 2 + 1]; /* collections nest */
    size_t open_objects;
    unsigned numbers; /* of the open position */
    hm_point position;
} hm_json_geometry;

/* Clears `geometry`, which the builder then fills. */
void hm_json_geometry_start(hm_json_geometry *builder, hm_geometry *geometry);

/* Takes each event of one value, from its first to its last. */
hm_status hm_json_geometry_take(hm_json_geometry *builder, const hm_json_event *event,
                                hm_error *err);

/* Whether the event, which is yet to be taken, starts a member of a geometry object itself. */
static inline bool hm_json_geometry_is_member(const hm_json_geometry *builder,
                                              const hm_json_event *event)
{
    return builder->place == HM_IN_OBJECT &&
           event->depth == builder->objects[builder->open_objects - 1].depth + 1;
}

/* Replaces `geometry` with the one that is all of `text`. A null one has no curves. */
hm_status hm_json_geometry_read(hm_text text, hm_geometry *geometry, hm_error *err);

/* Whether `name` is the type of a geometry. */
bool hm_is_geometry_type(hm_text name);

#endif
