#include "stream/gis/geojson/pending.h"

#include <string.h>

enum { MEMORY_BYTES = 4 << 20 };

/* In the spool, it is followed by the ends of the curves, their vertices, their times and the id.
 */
typedef struct {
    uint64_t line, is_fix, split;
    double weight, time;
    size_t curves, vertices, times, id_size;
} entry;

hm_status hm_found_feature_deliver(const hm_found_feature *feature, const hm_input_crs *crs,
                                   hm_intake *intake, hm_error *err)
{
    const hm_curve *attributes = &feature->attributes;
    hm_epsg_convert(crs->conversion, feature->geometry->vertices, feature->geometry->vertex_count);
    if (!feature->is_fix)
        return hm_geometry_deliver(feature->geometry, attributes, intake, feature->line, err);
    hm_fix fix = {.point = feature->geometry->vertices[0],
                  .time = attributes->time,
                  .weight = attributes->weight,
                  .split = feature->split,
                  .id = attributes->id.size > 0 ? attributes->id : (hm_text){0}};
    return hm_intake_fix(intake, &fix, feature->line, err);
}

hm_status hm_pending_hold(hm_pending_features *pending, const hm_found_feature *feature, bool *held,
                          hm_error *err)
{
    const hm_geometry *geometry = feature->geometry;
    const hm_curve *attributes = &feature->attributes;
    hm_curve all = hm_plain_curve((hm_line){geometry->vertices, geometry->vertex_count});
    pending->beyond_degrees |= hm_curve_check(&all, HM_LONLAT, NULL) != HM_OK;

    entry head = {feature->line,          feature->is_fix,      feature->split,
                  attributes->weight,     attributes->time,     geometry->count,
                  geometry->vertex_count, geometry->time_count, attributes->id.size};
    size_t time_bytes = head.times * sizeof(double);
    size_t end_bytes = head.curves * sizeof(size_t),
           vertex_bytes = head.vertices * sizeof(hm_point);
    size_t size = sizeof head + end_bytes + vertex_bytes + time_bytes + head.id_size;
    *held = pending->beyond_degrees || hm_spool_size(&pending->spool) + size < MEMORY_BYTES;
    if (!*held)
        return HM_OK;
    pending->spool.memory = MEMORY_BYTES;
    HM_TRY(hm_spool_write(&pending->spool, &head, sizeof head, err));
    HM_TRY(hm_spool_write(&pending->spool, geometry->ends, end_bytes, err));
    HM_TRY(hm_spool_write(&pending->spool, geometry->vertices, vertex_bytes, err));
    if (time_bytes > 0)
        HM_TRY(hm_spool_write(&pending->spool, geometry->times, time_bytes, err));
    return hm_spool_write(&pending->spool, attributes->id.data, head.id_size, err);
}

/* In pieces, so that a long curve is not in memory twice. */
static hm_status read_into(hm_spool_cursor *cursor, void *target, size_t size, hm_error *err)
{
    enum { PIECE_BYTES = 64 << 10 };
    for (size_t at = 0; at < size; at += PIECE_BYTES) {
        size_t piece = hm_min_size(size - at, PIECE_BYTES);
        const char *bytes;
        HM_TRY(hm_spool_read(cursor, piece, &bytes, err));
        memcpy((char *)target + at, bytes, piece);
    }
    return HM_OK;
}

static hm_status release_next(hm_spool_cursor *cursor, hm_geometry *geometry,
                              const hm_input_crs *crs, hm_intake *intake, hm_error *err)
{
    entry head;
    HM_TRY(read_into(cursor, &head, sizeof head, err));
    HM_TRY(HM_RESERVE(geometry->ends, geometry->capacity, head.curves, err));
    HM_TRY(HM_RESERVE(geometry->vertices, geometry->vertex_capacity, head.vertices, err));
    HM_TRY(read_into(cursor, geometry->ends, head.curves * sizeof(size_t), err));
    HM_TRY(read_into(cursor, geometry->vertices, head.vertices * sizeof(hm_point), err));
    HM_TRY(HM_RESERVE(geometry->times, geometry->time_capacity, head.times, err));
    HM_TRY(read_into(cursor, geometry->times, head.times * sizeof(double), err));
    geometry->time_count = head.times;
    geometry->count = head.curves;
    geometry->vertex_count = head.vertices;
    hm_curve attributes = {.weight = head.weight, .time = head.time, .id = {"", head.id_size}};
    if (head.id_size > 0)
        HM_TRY(hm_spool_read(cursor, head.id_size, &attributes.id.data, err));
    hm_found_feature feature = {geometry, attributes, head.line, head.is_fix, head.split};
    return hm_found_feature_deliver(&feature, crs, intake, err);
}

hm_status hm_pending_release(hm_pending_features *pending, const hm_input_crs *crs,
                             hm_intake *intake, hm_error *err)
{
    hm_spool_cursor cursor = hm_spool_whole(&pending->spool);
    if (cursor.end == 0)
        return HM_OK;
    hm_geometry geometry = {0};
    hm_status status = HM_OK;
    while (status == HM_OK && cursor.offset < cursor.end)
        status = release_next(&cursor, &geometry, crs, intake, err);
    hm_geometry_free(&geometry);
    hm_spool_cursor_free(&cursor);
    hm_pending_free(pending);
    return status;
}

void hm_pending_free(hm_pending_features *pending)
{
    hm_spool_free(&pending->spool);
    pending->beyond_degrees = false;
}
