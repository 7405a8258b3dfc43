#include "stream/intake/delivery.h"

#include "hausmeans/writer.h"
#include "stream/text/ascii.h"

enum { BATCH_CURVES = 4096, BATCH_VERTICES = 32 << 10, BATCH_ID_BYTES = 256 << 10 };

void hm_update_info(hm_intake *intake)
{
    intake->info.open_tracks = intake->live.table.count;
    intake->info.rows = intake->input.row;
    intake->info.feed_time = intake->guard.clock.time;
}

hm_status hm_add_source(hm_intake *intake, const char *name, uint64_t *source, hm_error *err)
{
    *source = intake->source_count;
    if (intake->options.origins) {
        HM_TRY(HM_RESERVE(intake->sources, intake->source_capacity, *source + 1, err));
        hm_bytes copy = {0};
        HM_TRY(hm_bytes_append(&copy, name, strlen(name) + 1, err));
        intake->sources[*source] = copy.data;
    }
    intake->source_count++;
    return HM_OK;
}

static hm_status set_origin(hm_intake *intake, size_t index, const hm_trip *trip, hm_error *err)
{
    if (!intake->options.origins)
        return HM_OK;
    HM_TRY(HM_RESERVE(intake->origins, intake->origin_capacity, index + 1, err));
    intake->origins[index] =
        (hm_origin){intake->sources[hm_position_source(trip->position)],
                    hm_position_row(trip->position), trip->piece, trip->start, trip->curve.time};
    return HM_OK;
}

static hm_status set_point_rows(hm_intake *intake, size_t first, const hm_trip *trip, hm_error *err)
{
    size_t count = intake->options.point_rows ? trip->curve.line.count : 0;
    if (count > 0)
        HM_TRY(HM_RESERVE(intake->point_rows, intake->point_row_capacity, first + count, err));
    for (size_t i = 0; i < count; i++)
        intake->point_rows[first + i] =
            hm_position_row(trip->positions ? trip->positions[i] : trip->position);
    return HM_OK;
}

static hm_status pass_on(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    intake->info.curves += curves->count;
    intake->info.vertices += hm_vertex_total(curves);
    double latest = intake->info.latest_time;
    for (size_t i = 0; curves->times && i < curves->count; i++)
        latest = curves->times[i] > latest || isnan(latest) ? curves->times[i] : latest;
    intake->info.latest_time = latest;
    hm_update_info(intake);
    return intake->sink.curves(intake->sink.context, curves, err);
}

hm_status hm_deliver_ready(hm_intake *intake, hm_error *err)
{
    if (intake->ready.count == 0)
        return HM_OK;
    intake->ready.units = intake->info.units;
    hm_curves curves = hm_batch_view(&intake->ready);
    hm_batch_clear(&intake->ready);
    return pass_on(intake, &curves, err);
}

static hm_status pass_on_alone(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    const hm_curve *curve = &trip->curve;
    HM_TRY(hm_deliver_ready(intake, err));
    HM_TRY(set_origin(intake, 0, trip, err));
    HM_TRY(set_point_rows(intake, 0, trip, err));
    size_t starts[] = {0, curve->line.count}, id_starts[] = {0, curve->id.size};
    hm_curves one = {.count = 1,
                     .vertices = curve->line.points,
                     .starts = starts,
                     .weights = &curve->weight,
                     .times = &curve->time,
                     .id_text = curve->id.data,
                     .id_starts = curve->id.size > 0 ? id_starts : NULL,
                     .units = intake->info.units};
    return pass_on(intake, &one, err);
}

hm_status hm_deliver_trip(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    const hm_curve *curve = &trip->curve;
    hm_batch *ready = &intake->ready;
    /* A live reader keeps nothing back, so that every call of the sink suits a checkpoint. */
    if (intake->options.live || curve->line.count >= BATCH_VERTICES)
        return pass_on_alone(intake, trip, err);
    HM_TRY(set_origin(intake, ready->count, trip, err));
    HM_TRY(set_point_rows(intake, hm_batch_vertex_total(ready), trip, err));
    HM_TRY(hm_batch_add(ready, curve, err));
    bool is_full = ready->count == BATCH_CURVES || hm_batch_vertex_total(ready) >= BATCH_VERTICES ||
                   ready->id_starts[ready->count] >= BATCH_ID_BYTES;
    return is_full ? hm_deliver_ready(intake, err) : HM_OK;
}

hm_status hm_deliver_track(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    const hm_curve *track = &trip->curve;
    if (track->line.count > HM_MAX_VERTICES) {
        char id[HM_LABEL_SIZE];
        hm_text_show(track->id.data, track->id.size, id, sizeof id);
        return hm_fail(err, HM_ERR_DATA,
                       "the track \"%s\" is past the limit of %d points; `id` names the column "
                       "that tells tracks apart, and `max_gap` splits them",
                       id, HM_MAX_VERTICES);
    }
    intake->found.tracks++;
    intake->found.lone_points += track->line.count == 1;
    return hm_deliver_trip(intake, trip, err);
}

hm_status hm_deliver_batch(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    HM_TRY(hm_deliver_ready(intake, err));
    for (size_t i = 0; intake->options.origins && i < curves->count; i++) {
        hm_trip trip = {hm_curve_at(curves, i), NAN, hm_intake_position(intake) + i + 1, 1, NULL};
        HM_TRY(set_origin(intake, i, &trip, err));
    }
    intake->input.row += curves->count;
    intake->in_sink = *curves;
    hm_status status = pass_on(intake, &intake->in_sink, err);
    intake->in_sink.count = 0;
    for (size_t i = 0; intake->manifest.is_kept && i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_manifest_count(&intake->manifest, &curve);
    }
    return status;
}
