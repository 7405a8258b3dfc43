#include "stream/reader/delivery.h"

#include "stream/text/ascii.h"

enum { BATCH_CURVES = 4096, BATCH_VERTICES = 32 << 10, BATCH_ID_BYTES = 256 << 10 };

static hm_status pass_on(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    intake->info.curves += curves->count;
    intake->info.vertices += hm_vertex_total(curves);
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
    if (curve->line.count >= BATCH_VERTICES)
        return pass_on_alone(intake, curve, err);
    HM_TRY(hm_batch_add(ready, curve, err));
    bool is_full = ready->count == BATCH_CURVES || hm_batch_vertex_total(ready) >= BATCH_VERTICES ||
                   ready->id_starts[ready->count] >= BATCH_ID_BYTES;
    return is_full ? hm_deliver_ready(intake, err) : HM_OK;
}

static hm_status take_track(void *context, const hm_curve *track, hm_error *err)
{
    hm_intake *intake = context;
    if (track->line.count > HM_MAX_VERTICES) {
        char id[HM_LABEL_SIZE];
        hm_printable_copy(id, sizeof id, track->id);
        return hm_fail(err, HM_ERR_DATA,
                       "the track \"%s\" is past the limit of %d points; --id names the column "
                       "that tells tracks apart, and --max-gap splits them",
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
    key[id.size] = HM_KEY_MARK;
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
                               &(hm_sample){curve->line.points[i], curve->time}, err));
    return HM_OK;
}

hm_status hm_deliver_curve(hm_intake *intake, const hm_curve *curve, hm_error *err)
{
    return intake->collator ? queue_behind_tracks(intake, curve, err) : gather(intake, curve, err);
}

hm_status hm_deliver_curves(hm_intake *intake, const hm_curves *curves, hm_error *err)
{
    if (intake->collator) {
        for (size_t i = 0; i < curves->count; i++) {
            hm_curve curve = hm_curve_at(curves, i);
            HM_TRY(queue_behind_tracks(intake, &curve, err));
        }
        return HM_OK;
    }
    HM_TRY(hm_deliver_ready(intake, err));
    return curves->count > 0 ? pass_on(intake, curves, err) : HM_OK;
}

hm_status hm_deliver_fix(hm_intake *intake, const hm_fix *fix, hm_error *err)
{
    hm_input *input = &intake->input;
    hm_text key = fix->id;
    if (!key.data) {
        if (input->key_size == 0)
            input->key_size = unique_key(intake, hm_text_of(input->name), input->key).size;
        key = (hm_text){input->key, input->key_size};
    }
    intake->rules.times_are_ranks |= fix->time_is_rank;
    if (!intake->collator)
        HM_TRY(hm_collator_create(HM_COLLATOR_MEMORY, &intake->collator, err));
    return hm_collator_add(intake->collator, key, fix->weight, &(hm_sample){fix->point, fix->time},
                           err);
}

static hm_status take_coreset(void *context, const hm_curves *curves, hm_error *err)
{
    return hm_deliver_curves(context, curves, err);
}

hm_status hm_deliver_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err)
{
    if (!intake->sink.summary)
        return hm_clusterer_export(summary, take_coreset, intake, err);
    HM_TRY(hm_deliver_ready(intake, err));
    return intake->sink.summary(intake->sink.context, summary, err);
}

hm_status hm_deliver_tracks(hm_intake *intake, hm_error *err)
{
    if (intake->collator) {
        hm_track_sink sink = {intake, take_track};
        HM_TRY(hm_collator_finish(intake->collator, &intake->rules, &sink, err));
        hm_collator_destroy(intake->collator);
        intake->collator = NULL;
    }
    return hm_deliver_ready(intake, err);
}
