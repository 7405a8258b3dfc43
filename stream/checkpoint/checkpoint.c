#include "stream/checkpoint/checkpoint.h"

#include "stream/checkpoint/snapshot.h"

enum { SNAPSHOT_MEMORY = 1 << 20 };

static hm_status save_manifest(hm_checkpoint *checkpoint, const hm_intake *intake, size_t untaken,
                               hm_error *err)
{
    const hm_manifest *manifest = &intake->manifest;
    checkpoint->input_count = manifest->count;
    HM_TRY(hm_spool_write(&checkpoint->spool, manifest->entries,
                          manifest->count * sizeof *manifest->entries, err));
    hm_manifest_entry current = manifest->current;
    for (size_t i = 0; manifest->is_kept && i + untaken < intake->in_sink.count; i++) {
        hm_curve taken = hm_curve_at(&intake->in_sink, i);
        hm_manifest_entry_add(&current, &taken);
    }
    if (hm_manifest_is_new(manifest, &current)) {
        checkpoint->input_count++;
        HM_TRY(hm_spool_write(&checkpoint->spool, &current, sizeof current, err));
    }
    checkpoint->last_line_count = manifest->last_line_count;
    return hm_spool_write(&checkpoint->spool, manifest->last_lines,
                          manifest->last_line_count * sizeof *manifest->last_lines, err);
}

static hm_status save_tracks(hm_checkpoint *checkpoint, const hm_assembler *live, hm_error *err)
{
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (hm_open_track *track = live->table.oldest[clock]; track; track = track->newer) {
            const hm_track_extras *extras = hm_open_track_extras(track);
            checkpoint->is_extended |= extras && extras->tags.split != 0;
            uint32_t size = (uint32_t)sizeof *track + track->size;
            HM_TRY(hm_spool_write(&checkpoint->spool, &size, sizeof size, err));
            HM_TRY(hm_spool_write(&checkpoint->spool, track, size, err));
        }
    }
    return HM_OK;
}

static hm_status save_held(hm_checkpoint *checkpoint, const hm_intake *intake, hm_error *err)
{
    const hm_record_queue *queues[HM_HELD_QUEUES] = {&intake->guard.held, &intake->live.finished,
                                                     &intake->provisional};
    for (size_t i = 0; i < HM_HELD_QUEUES; i++) {
        checkpoint->is_extended |= queues[i]->count > 0;
        for (const hm_record *record = queues[i]->first; record; record = record->next) {
            HM_TRY(hm_record_queue_add(&checkpoint->held[i], &record->trip, err));
            checkpoint->held[i].last->status = record->status;
        }
    }
    return HM_OK;
}

static hm_status save_sources(hm_checkpoint *checkpoint, const hm_intake *intake, hm_error *err)
{
    if (!intake->sources)
        return HM_OK;
    checkpoint->source_starts = HM_NEW(size_t, intake->source_count);
    if (!checkpoint->source_starts)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < intake->source_count; i++) {
        checkpoint->source_starts[i] = checkpoint->source_names.size;
        HM_TRY(hm_bytes_append(&checkpoint->source_names, intake->sources[i],
                               strlen(intake->sources[i]) + 1, err));
    }
    return HM_OK;
}

static Hm__Checkpoint__Feed feed_of(const hm_intake *intake)
{
    Hm__Checkpoint__Feed feed = HM__CHECKPOINT__FEED__INIT;
    feed.max_gap = intake->rules.max_gap;
    feed.max_jump = intake->rules.max_jump;
    feed.times_are_ranks = intake->rules.times_are_ranks;
    feed.front = intake->live.feed.latest;
    feed.offset = intake->live.feed.offset;
    feed.behind = intake->live.feed.behind;
    feed.latest_time = intake->info.latest_time;
    feed.max_track_points = (uint32_t)intake->live.max_points;
    feed.max_open_tracks = (uint32_t)intake->live.max_tracks;
    feed.set_aside = intake->info.set_aside;
    if (!hm_intake_keeps_tracks_open(intake))
        return feed;
    feed.stop = intake->rules.stop;
    feed.stop_radius = intake->rules.stop_radius;
    feed.min_extent = intake->rules.min_extent;
    feed.max_speed = intake->rules.max_speed;
    feed.despike = intake->rules.despike;
    return feed;
}

static hm_status save(hm_checkpoint *checkpoint, const hm_intake *intake, size_t untaken,
                      hm_error *err)
{
    const Hm__Checkpoint__Feed *feed = &checkpoint->feed;
    checkpoint->is_extended =
        feed->stop > 0 || feed->min_extent > 0 || feed->max_speed > 0 || feed->despike;
    HM_TRY(save_manifest(checkpoint, intake, untaken, err));
    HM_TRY(save_tracks(checkpoint, &intake->live, err));
    HM_TRY(save_held(checkpoint, intake, err));
    return save_sources(checkpoint, intake, err);
}

hm_status hm_checkpoint_take(const hm_intake *intake, size_t untaken, hm_checkpoint **out,
                             hm_error *err)
{
    hm_checkpoint *checkpoint = HM_NEW(hm_checkpoint, 1);
    if (!checkpoint)
        return hm_out_of_memory(err);
    *checkpoint = (hm_checkpoint){.units = intake->info.units,
                                  .feed = feed_of(intake),
                                  .clock = intake->guard.clock,
                                  .spool.memory = SNAPSHOT_MEMORY};
    hm_status status = save(checkpoint, intake, untaken, err);
    if (status == HM_OK)
        *out = checkpoint;
    else
        hm_checkpoint_destroy(checkpoint);
    return status;
}

hm_status hm_checkpoint_attach(hm_checkpoint *checkpoint, const void *bytes, size_t size,
                               hm_error *err)
{
    if (size > HM_MAX_ATTACHMENT_BYTES)
        return hm_fail(err, HM_ERR_ARGUMENT, "a checkpoint's attachment is limited to %d bytes",
                       HM_MAX_ATTACHMENT_BYTES);
    checkpoint->attachment.size = 0;
    return hm_bytes_append(&checkpoint->attachment, bytes, size, err);
}

void hm_checkpoint_destroy(hm_checkpoint *checkpoint)
{
    if (!checkpoint)
        return;
    hm_spool_free(&checkpoint->spool);
    for (size_t i = 0; i < HM_HELD_QUEUES; i++)
        hm_record_queue_free(&checkpoint->held[i]);
    hm_bytes_free(&checkpoint->attachment);
    hm_bytes_free(&checkpoint->source_names);
    free(checkpoint->source_starts);
    free(checkpoint);
}
