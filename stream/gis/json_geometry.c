#include "stream/gis/json_geometry.h"

#include "stream/text/ascii.h"
#include "stream/text/number.h"

enum { NO_TYPE, POINT, MULTIPOINT, LINE, MULTILINE, POLYGON, MULTIPOLYGON, COLLECTION };
static const char TYPES[] =
    "Point MultiPoint LineString MultiLineString Polygon MultiPolygon GeometryCollection";
static const unsigned POSITION_DEPTHS[] = {
    [POINT] = 1, [MULTIPOINT] = 2, [LINE] = 2, [MULTILINE] = 3, [POLYGON] = 3, [MULTIPOLYGON] = 4};
enum { MOST_NUMBERS = 4, LONGEST_QUOTE = 40 };

bool hm_is_geometry_type(hm_text name)
{
    return hm_text_rank(name, TYPES) != NO_TYPE;
}

void hm_json_geometry_start(hm_json_geometry *builder, hm_geometry *geometry)
{
    hm_geometry_clear(geometry);
    builder->geometry = geometry;
    builder->place = HM_IN_MEMBERS;
    builder->open_objects = 0;
    builder->numbers = 0;
}

static hm_json_object *innermost(hm_json_geometry *builder)
{
    return &builder->objects[builder->open_objects - 1];
}

static void open_object(hm_json_geometry *builder, unsigned depth)
{
    builder->objects[builder->open_objects++] =
        (hm_json_object){.depth = depth,
                         .first_curve = builder->geometry->count,
                         .first_vertex = builder->geometry->vertex_count};
    builder->place = HM_IN_OBJECT;
}

static hm_status take_number(hm_json_geometry *builder, const hm_json_event *event, unsigned arrays,
                             hm_error *err)
{
    hm_json_object *object = innermost(builder);
    if (object->position_depth != 0 && object->position_depth != arrays)
        return hm_fail(err, HM_ERR_DATA, "the coordinates mix numbers and arrays");
    object->position_depth = arrays;
    if (builder->numbers < 2)
        hm_number_scan(event->text.data, event->text.data + event->text.size, '.',
                       builder->numbers == 0 ? &builder->position.x : &builder->position.y);
    builder->numbers += builder->numbers <= MOST_NUMBERS;
    return HM_OK;
}

static hm_status close_position(hm_json_geometry *builder, hm_error *err)
{
    unsigned numbers = builder->numbers;
    builder->numbers = 0;
    if (numbers < 2 || numbers > MOST_NUMBERS)
        return hm_fail(err, HM_ERR_DATA, "a position has %s numbers, expected 2 to %d",
                       numbers < 2 ? "too few" : "too many", MOST_NUMBERS);
    builder->geometry->has_z_or_m |= numbers > 2;
    return hm_geometry_add_vertex(builder->geometry, builder->position, err);
}

static hm_status take_other(const hm_json_geometry *builder, const hm_json_event *event,
                            hm_error *err)
{
    bool is_unknown = event->kind == HM_JSON_NULL || hm_text_is_like(event->text, "NaN");
    if (is_unknown && builder->numbers >= 2) /* a height or a measure */
        return HM_OK;
    if (is_unknown)
        return hm_fail(err, HM_ERR_DATA, "a coordinate is %s, expected a finite number",
                       event->kind == HM_JSON_NULL ? "null" : "NaN");
    return hm_fail(err, HM_ERR_DATA, "a coordinate is %s, expected a number",
                   event->kind == HM_JSON_STRING ? "a string" : "an object or a boolean");
}

static hm_status take_in_coordinates(hm_json_geometry *builder, const hm_json_event *event,
                                     hm_error *err)
{
    const hm_json_object *object = innermost(builder);
    unsigned arrays = event->depth - object->depth - 1; /* around the value */
    switch (event->kind) {
    case HM_JSON_NUMBER:
        return take_number(builder, event, arrays, err);
    case HM_JSON_ARRAY:
        if (object->position_depth != 0 && arrays >= object->position_depth)
            return hm_fail(err, HM_ERR_DATA, "the coordinates mix numbers and arrays");
        return HM_OK;
    case HM_JSON_CLOSE:
        if (arrays == 0)
            builder->place = HM_IN_OBJECT;
        if (arrays + 1 == object->position_depth)
            HM_TRY(close_position(builder, err));
        bool ends_curve = arrays == 0 || arrays + 2 == object->position_depth;
        return ends_curve ? hm_geometry_end_curve(builder->geometry, err) : HM_OK;
    default:
        return take_other(builder, event, err);
    }
}

static hm_status split_into_points(hm_geometry *geometry, const hm_json_object *object,
                                   hm_error *err)
{
    size_t total = geometry->vertex_count;
    geometry->count = object->first_curve;
    for (geometry->vertex_count = object->first_vertex; geometry->vertex_count < total;) {
        geometry->vertex_count++;
        HM_TRY(hm_geometry_end_curve(geometry, err));
    }
    return HM_OK;
}

static hm_status close_object(hm_json_geometry *builder, hm_error *err)
{
    const hm_json_object *object = innermost(builder);
    builder->open_objects--;
    builder->place = HM_IN_MEMBERS;
    unsigned type = (unsigned)object->type;
    if (type == NO_TYPE)
        return hm_fail(err, HM_ERR_DATA, "a geometry has no type");
    if (object->has_members != (type == COLLECTION) ||
        object->has_coordinates == (type == COLLECTION))
        return hm_fail(err, HM_ERR_DATA, "a geometry of this type needs \"%s\" alone",
                       type == COLLECTION ? "geometries" : "coordinates");
    if (type >= COLLECTION || object->position_depth == 0)
        return HM_OK;
    if (object->position_depth != POSITION_DEPTHS[type])
        return hm_fail(err, HM_ERR_DATA,
                       "the coordinates are %u arrays deep, but the type needs %u",
                       object->position_depth, POSITION_DEPTHS[type]);
    builder->geometry->has_points |= type <= MULTIPOINT;
    builder->geometry->has_rings |= type >= POLYGON;
    return type == MULTIPOINT ? split_into_points(builder->geometry, object, err) : HM_OK;
}

static hm_status open_list(hm_json_geometry *builder, const hm_json_event *event, bool *seen,
                           hm_json_place place, hm_error *err)
{
    if (*seen || (event->kind != HM_JSON_ARRAY && event->kind != HM_JSON_NULL))
        return hm_fail(err, HM_ERR_DATA, "\"%.*s\" must be one array", (int)event->key.size,
                       event->key.data);
    *seen = true;
    if (event->kind == HM_JSON_ARRAY)
        builder->place = place;
    return HM_OK;
}

static hm_status take_in_object(hm_json_geometry *builder, const hm_json_event *event,
                                hm_error *err)
{
    hm_json_object *object = innermost(builder);
    if (event->depth == object->depth)
        return close_object(builder, err);
    if (event->depth > object->depth + 1)
        return HM_OK;
    if (hm_text_is_like(event->key, "coordinates"))
        return open_list(builder, event, &object->has_coordinates, HM_IN_COORDINATES, err);
    if (hm_text_is_like(event->key, "geometries"))
        return open_list(builder, event, &object->has_members, HM_IN_MEMBERS, err);
    if (hm_text_is_like(event->key, "type") && !(object->type = hm_text_rank(event->text, TYPES)))
        return hm_fail(err, HM_ERR_DATA, "the type \"%.*s\" is no GeoJSON geometry",
                       event->text.size <= LONGEST_QUOTE ? (int)event->text.size : 0,
                       event->text.data);
    return HM_OK;
}

hm_status hm_json_geometry_take(hm_json_geometry *builder, const hm_json_event *event,
                                hm_error *err)
{
    if (builder->place == HM_IN_COORDINATES)
        return take_in_coordinates(builder, event, err);
    if (builder->place == HM_IN_OBJECT)
        return take_in_object(builder, event, err);
    if (event->kind == HM_JSON_OBJECT)
        open_object(builder, event->depth);
    else if (event->kind == HM_JSON_CLOSE)
        builder->place = HM_IN_OBJECT;
    else if (event->kind != HM_JSON_NULL)
        return hm_fail(err, HM_ERR_DATA, "a geometry must be an object or null");
    return HM_OK;
}

typedef struct {
    hm_json_geometry builder;
    bool begun, is_bare;
} cell;

/* A bare array is read as the coordinates of an object around it, of whatever type fits. */
static hm_status take_in_cell(void *context, const hm_json_event *event, hm_error *err)
{
    cell *state = context;
    if (event->depth == 0 && event->kind != HM_JSON_CLOSE) {
        if (state->begun)
            return hm_fail(err, HM_ERR_DATA, "more JSON follows the geometry");
        state->begun = true;
        state->is_bare = event->kind == HM_JSON_ARRAY;
        if (state->is_bare) {
            open_object(&state->builder, 0);
            state->builder.place = HM_IN_COORDINATES;
        }
    }
    hm_json_event inner = *event;
    inner.depth += state->is_bare;
    return hm_json_geometry_take(&state->builder, &inner, err);
}

hm_status hm_json_geometry_read(hm_text text, hm_geometry *geometry, hm_error *err)
{
    cell state = {0};
    hm_json_geometry_start(&state.builder, geometry);
    hm_json *json;
    HM_TRY(hm_json_create(take_in_cell, &state, &json, err));
    hm_status status = hm_json_feed(json, text, err);
    if (status == HM_OK)
        status = hm_json_end(json, err);
    hm_json_destroy(json);
    if (status != HM_OK || !state.is_bare || state.builder.objects[0].position_depth != 1)
        return status;
    /* With no type to go by, [1, 2, 3, 4] may as well be a segment. */
    if (geometry->has_z_or_m)
        return hm_fail(err, HM_ERR_DATA,
                       "the coordinates are one flat array, expected [[x, y], ...]");
    geometry->has_points = true;
    return HM_OK;
}
