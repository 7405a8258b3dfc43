#include "stream/gis/geojson/feature.h"

#include "stream/text/ascii.h"
#include "stream/text/number.h"
#include "stream/text/timestamp.h"
#include "stream/text/utf8.h"
#include "stream/tracks/track.h"

enum { LONGEST_QUOTE = 60 };

#define SET_FAULT(feature, ...) hm_error_set(&(feature)->fault, HM_ERR_DATA, __VA_ARGS__)

static hm_text text_in(const hm_bytes *bytes)
{
    return (hm_text){bytes->size > 0 ? bytes->data : "", bytes->size};
}

static hm_status store(hm_bytes *bytes, hm_text text, hm_error *err)
{
    bytes->size = 0;
    HM_TRY(hm_bytes_append(bytes, text.data, text.size, err));
    hm_utf8_repair(bytes->data, bytes->size); /* an escape can spell half of a surrogate pair */
    return HM_OK;
}

void hm_feature_open(hm_geojson_feature *feature, unsigned depth)
{
    hm_json_geometry_start(&feature->builder, &feature->geometry);
    feature->fault.status = HM_OK;
    feature->depth = depth;
    feature->member = HM_MEMBER_OTHER;
    feature->has_geometry = feature->is_geometry = feature->is_moving = feature->has_weight = false;
    feature->split = 0;
    feature->type.size = feature->id.size = feature->id_member.size = 0;
    feature->weight = 1;
    feature->time = NAN;
}

const char *hm_feature_named_property(const hm_geojson_feature *feature, hm_column column)
{
    const char *name = hm_intake_options(feature->intake)->columns[column];
    return name && strcmp(name, "none") != 0 ? name : NULL;
}

static bool is_property(hm_geojson_feature *feature, hm_text key, hm_column column,
                        const char *guesses)
{
    const char *name = hm_intake_options(feature->intake)->columns[column];
    if (name ? !hm_text_is_like(key, name) || strcmp(name, "none") == 0
             : !hm_text_rank(key, guesses))
        return false;
    if (!feature->ever_seen[column])
        hm_intake_set_column(feature->intake, column, key);
    feature->ever_seen[column] = true;
    return true;
}

static int quoted_size(hm_text text)
{
    return (int)hm_min_size(text.size, LONGEST_QUOTE);
}

static void read_weight(hm_geojson_feature *feature, hm_text text)
{
    const char *end = text.data + text.size;
    feature->has_weight = hm_number_scan(text.data, end, '.', &feature->weight) == end;
    if (!feature->has_weight)
        SET_FAULT(feature, "the weight is \"%.*s\", expected a number; `weight=none` ignores it",
                  quoted_size(text), text.data);
}

/* A time that was only guessed and cannot be read is left out, since few runs need one. */
static void read_time(hm_geojson_feature *feature, hm_text text)
{
    double seconds;
    hm_timestamp_outcome outcome =
        hm_timestamp_parse(text, hm_intake_options(feature->intake)->date_order, &seconds);
    if (outcome == HM_TIMESTAMP_OK)
        feature->time = seconds;
    else if (!hm_feature_named_property(feature, HM_COLUMN_TIME))
        hm_intake_note(feature->intake, false,
                       "times such as \"%.*s\" are not understood, and left out", quoted_size(text),
                       text.data);
    else
        SET_FAULT(feature, "the time is \"%.*s\", %s", quoted_size(text), text.data,
                  outcome == HM_TIMESTAMP_BAD ? "expected a date or seconds since 1970"
                                              : "whose day and month need `dates`");
}

static hm_status take_property(hm_geojson_feature *feature, const hm_json_event *event,
                               hm_error *err)
{
    bool has_value = event->text.size > 0;
    if (is_property(feature, event->key, HM_COLUMN_WEIGHT, "weight") && has_value)
        read_weight(feature, event->text);
    if (is_property(feature, event->key, HM_COLUMN_TIME, "time timestamp") && has_value)
        read_time(feature, event->text);
    if (is_property(feature, event->key, HM_COLUMN_SPLIT, ""))
        feature->split = hm_key_hash(event->text, 0) | 1;
    if (is_property(feature, event->key, HM_COLUMN_ID, "id"))
        return store(&feature->id, event->text, err);
    return HM_OK;
}

static hm_status build(hm_geojson_feature *feature, const hm_json_event *event, hm_error *err)
{
    if (hm_json_geometry_take(&feature->builder, event, &feature->fault) == HM_ERR_MEMORY)
        return hm_out_of_memory(err);
    return HM_OK;
}

static hm_status build_moving(hm_geojson_feature *feature, const hm_json_event *event,
                              hm_error *err)
{
    if (hm_moving_geometry_take(&feature->moving, event, &feature->fault) == HM_ERR_MEMORY)
        return hm_out_of_memory(err);
    return HM_OK;
}

static hm_status start_member(hm_geojson_feature *feature, const hm_json_event *event,
                              hm_error *err)
{
    hm_text key = event->key;
    bool is_own = hm_text_rank(key, "coordinates geometries") > 0;
    feature->member = HM_MEMBER_OTHER;
    if (is_own || hm_text_is_like(key, "geometry")) {
        if (feature->has_geometry) {
            SET_FAULT(feature, "there is more than one geometry");
            return HM_OK;
        }
        feature->member = HM_MEMBER_GEOMETRY;
        feature->has_geometry = true;
        feature->is_geometry = is_own;
        /* The object is a geometry itself, so the builder is told of its opening now. */
        if (is_own)
            return build(feature, &(hm_json_event){.kind = HM_JSON_OBJECT, .depth = feature->depth},
                         err);
    } else if (hm_text_is_like(key, "properties")) {
        feature->member = HM_MEMBER_PROPERTIES;
    } else if (hm_text_is_like(key, HM_MOVING_KEY)) {
        feature->member = HM_MEMBER_MOVING;
        feature->is_moving = true;
        hm_moving_geometry_start(&feature->moving, event->depth);
    } else if (hm_text_is_like(key, "type")) {
        return store(&feature->type, event->text, err);
    } else if (hm_text_is_like(key, "id") && is_property(feature, key, HM_COLUMN_ID, "id")) {
        return store(&feature->id_member, event->text, err);
    }
    return HM_OK;
}

hm_status hm_feature_take(hm_geojson_feature *feature, const hm_json_event *event, hm_error *err)
{
    if (event->depth == feature->depth + 1 && event->kind != HM_JSON_CLOSE)
        HM_TRY(start_member(feature, event, err));
    if (feature->fault.status != HM_OK)
        return HM_OK;
    if (feature->member == HM_MEMBER_GEOMETRY)
        return build(feature, event, err);
    if (feature->member == HM_MEMBER_MOVING)
        return build_moving(feature, event, err);
    if (feature->member == HM_MEMBER_PROPERTIES && event->depth == feature->depth + 2 &&
        event->key.size > 0)
        return take_property(feature, event, err);
    return HM_OK;
}

static hm_status close_own_geometry(hm_geojson_feature *feature, hm_error *err)
{
    hm_json_event type = {HM_JSON_STRING, feature->depth + 1, hm_text_of("type"),
                          text_in(&feature->type)};
    if (type.text.size > 0)
        HM_TRY(build(feature, &type, err));
    if (feature->fault.status != HM_OK)
        return HM_OK;
    return build(feature, &(hm_json_event){.kind = HM_JSON_CLOSE, .depth = feature->depth}, err);
}

/* A plain geometry beside a moving one is its outline, which has no times. */
static void prefer_moving_geometry(hm_geojson_feature *feature)
{
    if (!feature->is_moving || feature->moving.geometry.count == 0)
        return;
    hm_geometry plain = feature->geometry;
    feature->geometry = feature->moving.geometry;
    feature->moving.geometry = plain;
    feature->has_geometry = true;
    feature->is_geometry = false;
}

hm_status hm_feature_close(hm_geojson_feature *feature, hm_error *err)
{
    if (feature->fault.status != HM_OK)
        return HM_OK;
    prefer_moving_geometry(feature);
    hm_text type = text_in(&feature->type);
    const char *weight_name = hm_feature_named_property(feature, HM_COLUMN_WEIGHT);
    if (hm_text_is_like(type, "Topology"))
        SET_FAULT(feature, "TopoJSON is not read; convert it: ogr2ogr -f GeoJSON out.geojson FILE");
    else if (!feature->has_geometry && !hm_text_is_like(type, "Feature"))
        SET_FAULT(feature, "the object has no \"features\", \"geometry\" or \"coordinates\"");
    else if (weight_name && !feature->has_weight && feature->geometry.vertex_count > 0)
        SET_FAULT(feature, "the property \"%s\" that `weight` names is missing", weight_name);
    else if (feature->is_geometry)
        return close_own_geometry(feature, err);
    return HM_OK;
}

hm_curve hm_feature_attributes(const hm_geojson_feature *feature, bool is_fix)
{
    bool by_member = feature->id.size == 0 && !is_fix;
    return (hm_curve){.weight = feature->weight,
                      .time = feature->time,
                      .id = text_in(by_member ? &feature->id_member : &feature->id)};
}

void hm_feature_free(hm_geojson_feature *feature)
{
    hm_geometry_free(&feature->geometry);
    hm_geometry_free(&feature->moving.geometry);
    hm_bytes_free(&feature->type);
    hm_bytes_free(&feature->id);
    hm_bytes_free(&feature->id_member);
}
