#include "stream/gis/geojson/moving.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"
#include "stream/text/timestamp.h"

enum { LONGEST_QUOTE = 40 };

void hm_moving_geometry_start(hm_moving_geometry *moving, unsigned depth)
{
    hm_json_geometry_start(&moving->builder, &moving->geometry);
    moving->depth = depth;
    moving->times_depth = 0;
}

static hm_status refuse(const char *what, hm_text text, const char *expected, hm_error *err)
{
    return hm_fail(err, HM_ERR_DATA, "a temporal geometry has the %s \"%.*s\", expected %s", what,
                   (int)hm_min_size(text.size, LONGEST_QUOTE), text.data, expected);
}

static hm_status take_time(hm_moving_geometry *moving, const hm_json_event *event, hm_error *err)
{
    double time;
    if (event->depth < moving->times_depth) {
        moving->times_depth = 0;
        return HM_OK;
    }
    if (hm_timestamp_parse(event->text, HM_DATES_AUTO, &time) != HM_TIMESTAMP_OK)
        return refuse("time", event->text, "one such as 2024-01-31T12:00:00Z", err);
    return hm_geometry_add_time(&moving->geometry, time, err);
}

hm_status hm_moving_geometry_take(hm_moving_geometry *moving, const hm_json_event *event,
                                  hm_error *err)
{
    if (moving->times_depth > 0)
        return take_time(moving, event, err);
    /* The builder is shown the plain geometry of the same shape. */
    hm_json_event plain = *event;
    if (hm_json_geometry_is_member(&moving->builder, event)) {
        if (event->kind == HM_JSON_ARRAY && hm_text_is_like(event->key, "datetimes")) {
            moving->times_depth = event->depth + 1;
            return HM_OK;
        }
        if (hm_text_is_like(event->key, "prisms"))
            plain.key = hm_text_of("geometries");
        if (hm_text_is_like(event->key, "type")) {
            int rank = hm_text_rank(event->text, "MovingPoint MovingGeometryCollection");
            if (rank == 0)
                return refuse("type", event->text, "MovingPoint", err);
            plain.text = hm_text_of(rank == 1 ? "LineString" : "GeometryCollection");
        }
    }
    HM_TRY(hm_json_geometry_take(&moving->builder, &plain, err));
    const hm_geometry *geometry = &moving->geometry;
    if (event->kind == HM_JSON_CLOSE && event->depth == moving->depth && geometry->time_count > 0 &&
        geometry->time_count != geometry->vertex_count)
        return hm_fail(err, HM_ERR_DATA, "a temporal geometry has %zu positions but %zu times",
                       geometry->vertex_count, geometry->time_count);
    return HM_OK;
}
