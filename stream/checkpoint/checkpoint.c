#include "stream/checkpoint/checkpoint.h"

#include "checkpoint.pb-c.h"
#include "stream/intake/state.h"
#include "stream/summary/encoder.h"
#include "stream/tracks/spool.h"

#include <string.h>

enum { SNAPSHOT_MEMORY = 1 << 20 };

struct hm_checkpoint {
    hm_units units;
    Hm__Checkpoint__Feed feed;
    size_t input_count;
    hm_spool
        spool; /* the manifest's entries, then a saved_track and its bytes for each open track */
};

typedef struct {
    uint32_t size, curves_given;
} saved_track;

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
        hm_fingerprint_add_curve(&current.records, &taken);
    }
    if (!hm_manifest_is_new(manifest, &current))
        return HM_OK;
    checkpoint->input_count++;
    return hm_spool_write(&checkpoint->spool, &current, sizeof current, err);
}

static hm_status save_tracks(hm_checkpoint *checkpoint, const hm_assembler *live, hm_error *err)
{
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++) {
        for (const hm_open_track *track = live->table.oldest[clock]; track; track = track->newer) {
            saved_track saved = {(uint32_t)sizeof *track + track->size,
                                 track == live->closing ? live->curves_given : 0};
            HM_TRY(hm_spool_write(&checkpoint->spool, &saved, sizeof saved, err));
            HM_TRY(hm_spool_write(&checkpoint->spool, track, saved.size, err));
        }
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
    return feed;
}

hm_status hm_checkpoint_take(const hm_intake *intake, size_t untaken, hm_checkpoint **out,
                             hm_error *err)
{
    hm_checkpoint *checkpoint = HM_NEW(hm_checkpoint, 1);
    if (!checkpoint)
        return hm_out_of_memory(err);
    *checkpoint = (hm_checkpoint){
        .units = intake->info.units, .feed = feed_of(intake), .spool.memory = SNAPSHOT_MEMORY};
    hm_status status = save_manifest(checkpoint, intake, untaken, err);
    if (status == HM_OK)
        status = save_tracks(checkpoint, &intake->live, err);
    if (status == HM_OK)
        *out = checkpoint;
    else
        hm_checkpoint_destroy(checkpoint);
    return status;
}

void hm_checkpoint_destroy(hm_checkpoint *checkpoint)
{
    if (checkpoint)
        hm_spool_free(&checkpoint->spool);
    free(checkpoint);
}

typedef struct {
    hm_record_writer *writer;
    hm_spool_cursor cursor;
    hm_bytes track; /* aligned, as the cursor's bytes are not */
    hm_timed_point *samples;
    size_t sample_capacity;
} writing;

static hm_status write_part(writing *work, Hm__Checkpoint__Part__KindCase kind, void *message,
                            hm_error *err)
{
    Hm__Checkpoint__Part part = HM__CHECKPOINT__PART__INIT;
    part.kind_case = kind;
    part.feed = message; /* the members of the choice share one pointer */
    return hm_record_writer_add_message(work->writer, HM_PART_CHECKPOINT, &part.base, err);
}

static Hm__Checkpoint__Mark mark_message(hm_fingerprint mark)
{
    Hm__Checkpoint__Mark message = HM__CHECKPOINT__MARK__INIT;
    message.length = mark.length;
    message.digest = mark.digest;
    message.head = mark.head;
    return message;
}

static hm_status write_input(writing *work, hm_error *err)
{
    hm_manifest_entry entry;
    const char *saved;
    HM_TRY(hm_spool_read(&work->cursor, sizeof entry, &saved, err));
    memcpy(&entry, saved, sizeof entry);
    Hm__Checkpoint__Mark bytes = mark_message(entry.bytes), records = mark_message(entry.records);
    Hm__Checkpoint__Input input = HM__CHECKPOINT__INPUT__INIT;
    input.bytes = &bytes;
    input.records = &records;
    input.skipped = entry.skipped;
    input.complete = entry.complete;
    return write_part(work, HM__CHECKPOINT__PART__KIND_INPUT, &input, err);
}

static hm_status write_track(writing *work, hm_error *err)
{
    saved_track saved;
    const char *bytes;
    HM_TRY(hm_spool_read(&work->cursor, sizeof saved, &bytes, err));
    memcpy(&saved, bytes, sizeof saved);
    HM_TRY(hm_spool_read(&work->cursor, saved.size, &bytes, err));
    work->track.size = 0;
    HM_TRY(hm_bytes_append(&work->track, bytes, saved.size, err));
    hm_open_track *open = (void *)work->track.data;
    HM_TRY(HM_RESERVE(work->samples, work->sample_capacity, open->count, err));
    hm_open_track_unpack(open, work->samples);

    Hm__Checkpoint__Track track = HM__CHECKPOINT__TRACK__INIT;
    track.key = (ProtobufCBinaryData){open->key_size, open->bytes};
    track.weight = open->weight;
    track.on_wall_clock = open->clock == HM_WALL_CLOCK;
    track.heard = open->last_seen;
    track.n_samples = HM_TIMED_POINT_VALUES * open->count;
    track.samples = (double *)work->samples;
    track.curves_given = saved.curves_given;
    return write_part(work, HM__CHECKPOINT__PART__KIND_TRACK, &track, err);
}

static hm_status write_parts(writing *work, const hm_checkpoint *checkpoint, hm_error *err)
{
    Hm__Checkpoint__Feed feed = checkpoint->feed;
    HM_TRY(write_part(work, HM__CHECKPOINT__PART__KIND_FEED, &feed, err));
    for (size_t i = 0; i < checkpoint->input_count; i++)
        HM_TRY(write_input(work, err));
    while (work->cursor.offset < work->cursor.end)
        HM_TRY(write_track(work, err));
    return hm_record_writer_finish(work->writer, err);
}

hm_status hm_checkpoint_write(const hm_checkpoint *checkpoint, const hm_clusterer *clusterer,
                              const hm_output *output, hm_error *err)
{
    writing work = {.cursor = hm_spool_whole(&checkpoint->spool)};
    HM_TRY(hm_summary_begin(clusterer, checkpoint->units, 0, output, &work.writer, err));
    hm_status status = write_parts(&work, checkpoint, err);
    hm_record_writer_destroy(work.writer);
    hm_spool_cursor_free(&work.cursor);
    hm_bytes_free(&work.track);
    free(work.samples);
    return status;
}
