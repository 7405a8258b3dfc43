#include "stream/intake/delivery.h"

#include "hausmeans/writer.h"
#include "stream/text/ascii.h"

enum { BATCH_CURVES = 4096, BATCH_VERTICES = 32 << 10, BATCH_ID_BYTES = 256 << 10 };

static hm_status pass_on(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    intake->info.curves += curves->count;
    intake->info.vertices += hm_vertex_total(curves);
    double latest = intake->info.latest_time;
    for (size_t i = 0; curves->times && i < curves->count; i++)
        latest = curves->times[i] > latest || isnan(latest) ? curves->times[i] : latest;
    intake->info.latest_time = latest;
    intake->info.open_tracks = intake->live.table.count;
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

static hm_status pass_on_alone(hm_intake *intake, const hm_curve *curve, hm_error *err)
{
    HM_TRY(hm_deliver_ready(intake, err));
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

static hm_status gather(hm_intake *intake, const hm_curve *curve, hm_error *err)
{
    hm_batch *ready = &intake->ready;
    /* A live reader keeps nothing back, so that every call of the sink suits a checkpoint. */
    if (intake->options.live || curve->line.count >= BATCH_VERTICES)
        return pass_on_alone(intake, curve, err);
    HM_TRY(hm_batch_add(ready, curve, err));
    bool is_full = ready->count == BATCH_CURVES || hm_batch_vertex_total(ready) >= BATCH_VERTICES ||
                   ready->id_starts[ready->count] >= BATCH_ID_BYTES;
    return is_full ? hm_deliver_ready(intake, err) : HM_OK;
}

hm_status hm_deliver_track(void *context, const hm_curve *track, hm_error *err)
{
    hm_intake *intake = context;
    if (track->line.count > HM_MAX_VERTICES) {
        char id[HM_LABEL_SIZE];
        hm_text_show(track->id.data, track->id.size, id, sizeof id);
        return hm_fail(err, HM_ERR_DATA,
                       "the track \"%s\" is past the limit of %d points; `id` names the column "
                       "that tells tracks apart, and `max_gap` splits them",
                       id, HM_MAX_VERTICES);
    }
    intake->tracks++;
    intake->lone_points += track->line.count == 1;
    return gather(intake, track, err);
}

/* A key with this id that no other track has. */
static hm_text unique_key(hm_intake *intake, hm_text id, char key[HM_MAX_KEY_BYTES])
{
    if (id.size > 0)
        memcpy(key, id.data, id.size);
    key[id.size] = HM_KEY_SEPARATOR;
    intake->serial++;
    memcpy(key + id.size + 1, &intake->serial, sizeof intake->serial);
    return (hm_text){key, id.size + 1 + sizeof intake->serial};
}

/* A curve that follows points waits with them, so that the order of the input is kept. */
static hm_status queue_behind_tracks(hm_intake *intake, const hm_curve *curve, hm_error *err)
{
    char bytes[HM_MAX_KEY_BYTES];
    hm_text key = unique_key(intake, curve->id, bytes);
    for (size_t i = 0; i < curve->line.count; i++)
        HM_TRY(hm_collator_add(intake->collator, key, curve->weight,
                               &(hm_timed_point){curve->line.points[i], curve->time}, err));
    return HM_OK;
}

hm_status hm_deliver_curve(hm_intake *intake, const hm_curve *curve, hm_error *err)
{
    bool was_counted = hm_manifest_is_replaying(&intake->manifest);
    hm_manifest_count(&intake->manifest, curve);
    if (was_counted)
        return HM_OK;
    return intake->collator ? queue_behind_tracks(intake, curve, err) : gather(intake, curve, err);
}

hm_status hm_deliver_curves(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    size_t first = 0;
    while (first < curves->count &&
           (intake->collator || hm_manifest_is_replaying(&intake->manifest))) {
        hm_curve curve = hm_curve_at(curves, first++);
        HM_TRY(hm_deliver_curve(intake, &curve, err));
    }
    if (first == curves->count)
        return HM_OK;
    HM_TRY(hm_deliver_ready(intake, err));
    intake->in_sink = hm_curves_slice(curves, first, curves->count - first);
    hm_status status = pass_on(intake, &intake->in_sink, err);
    intake->in_sink.count = 0;
    for (size_t i = first; intake->manifest.is_kept && i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_manifest_count(&intake->manifest, &curve);
    }
    return status;
}

hm_status hm_collate(hm_intake *intake, hm_text key, double weight, const hm_timed_point *sample,
                     hm_error *err)
{
    if (!intake->collator) {
        HM_TRY(hm_collator_create(HM_COLLATOR_MEMORY, &intake->collator, err));
        intake->info.points_wait = true;
    }
    return hm_collator_add(intake->collator, key, weight, sample, err);
}

/* The key of an input that is one track. A live one ends with its input and so meets no other,
 * but must be found again by a run that resumes. */
static hm_text key_of_input(hm_intake *intake)
{
    hm_input *input = &intake->input;
    if (input->key_size == 0) {
        size_t size = unique_key(intake, hm_text_of(input->name), input->key).size;
        input->key_size = intake->options.live ? size - sizeof intake->serial : size;
    }
    return (hm_text){input->key, input->key_size};
}

static void count_fix(hm_intake *intake, const hm_fix *fix)
{
    if (intake->manifest.is_kept)
        hm_manifest_count(&intake->manifest,
                          &(hm_curve){{&fix->point, 1}, fix->weight, fix->time, fix->id});
}

hm_status hm_deliver_fix(hm_intake *intake, const hm_fix *fix, hm_error *err)
{
    hm_text key = fix->id.data ? fix->id : key_of_input(intake);
    if (hm_manifest_is_replaying(&intake->manifest)) {
        count_fix(intake, fix);
        return HM_OK;
    }
    hm_timed_point sample = {fix->point, fix->time};
    intake->rules.times_are_ranks |= fix->time_is_rank;
    if (!intake->options.live) {
        count_fix(intake, fix);
        return hm_collate(intake, key, fix->weight, &sample, err);
    }
    hm_open_track *track;
    HM_TRY(hm_assembler_prepare(&intake->live, key, &sample, &track, err));
    count_fix(intake, fix);
    return hm_assembler_add(&intake->live, track, key, fix->weight, &sample, err);
}

hm_status hm_deliver_track_of_input(hm_intake *intake, hm_error *err)
{
    hm_text key = {intake->input.key, intake->input.key_size};
    hm_open_track *track = key.size > 0 ? hm_track_table_find(&intake->live.table, key) : NULL;
    return track ? hm_assembler_close(&intake->live, track, err) : HM_OK;
}

static hm_status take_coreset(void *context, const hm_curves *curves, hm_error *err)
{
    return hm_deliver_curves(context, curves, err);
}

/* A summary is one record, which its weighted curves tell from any other. */
static hm_status add_to_fingerprint(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_fingerprint_add_curve(context, &curve);
    }
    return HM_OK;
}

hm_status hm_deliver_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err)
{
    if (!intake->sink.summary)
        return hm_clusterer_export(summary, take_coreset, intake, err);
    bool was_counted = hm_manifest_is_replaying(&intake->manifest);
    if (intake->manifest.is_kept) {
        hm_fingerprint content = {0};
        HM_TRY(hm_clusterer_export(summary, add_to_fingerprint, &content, err));
        hm_curve record = {.weight = (double)content.digest, .time = NAN};
        hm_manifest_count(&intake->manifest, &record);
    }
    HM_TRY(hm_deliver_ready(intake, err));
    return was_counted ? HM_OK : intake->sink.summary(intake->sink.context, summary, err);
}

hm_status hm_deliver_tracks(hm_intake *intake, hm_error *err)
{
    if (intake->collator) {
        hm_track_sink sink = {intake, hm_deliver_track};
        HM_TRY(hm_collator_finish(intake->collator, &intake->rules, &sink, err));
        hm_collator_destroy(intake->collator);
        intake->collator = NULL;
        intake->info.points_wait = false;
    }
    HM_TRY(hm_assembler_close_all(&intake->live, err));
    return hm_deliver_ready(intake, err);
}
