/* Writes a snapshot as the records that follow a summary's. */
#include "stream/summary/encoder.h"
#include "stream/checkpoint/snapshot.h"

/* A track that has run through more inputs than this loses the names of the rest. */
enum { MOST_SOURCES = 64 };

typedef struct {
    const hm_checkpoint *checkpoint;
    hm_record_writer *writer;
    hm_spool_cursor cursor;
    hm_bytes track; /* aligned, as the cursor's bytes are not */
    hm_timed_point *samples;
    double *values;
    uint64_t *tags;
    size_t sample_capacity, value_capacity, tag_capacity;
} writing;

static hm_status write_part(writing *work, Hm__Checkpoint__Part__KindCase kind, void *message,
                            hm_error *err)
{
    Hm__Checkpoint__Part part = HM__CHECKPOINT__PART__INIT;
    part.kind_case = kind;
    part.feed = message; /* the members of the choice share one pointer */
    return hm_record_writer_add_message(work->writer, HM_PART_CHECKPOINT, &part.base, err);
}

static hm_status read_saved(writing *work, void *to, size_t size, hm_error *err)
{
    const char *saved;
    HM_TRY(hm_spool_read(&work->cursor, size, &saved, err));
    memcpy(to, saved, size);
    return HM_OK;
}

static hm_status write_feed(writing *work, hm_error *err)
{
    const hm_guard_clock *saved = &work->checkpoint->clock;
    Hm__Checkpoint__Clock clock = HM__CHECKPOINT__CLOCK__INIT;
    clock.time = saved->time;
    clock.leader = saved->leader;
    clock.second = saved->second;
    clock.longest_jump = saved->longest_jump;
    clock.wall = saved->wall;
    clock.passed = saved->passed;
    clock.current = saved->current;
    Hm__Checkpoint__Feed feed = work->checkpoint->feed;
    feed.clock = isnan(saved->time) ? NULL : &clock;
    return write_part(work, HM__CHECKPOINT__PART__KIND_FEED, &feed, err);
}

static Hm__Checkpoint__Mark mark_message(hm_fingerprint print)
{
    Hm__Checkpoint__Mark message = HM__CHECKPOINT__MARK__INIT;
    message.length = print.length;
    message.digest = print.digest;
    message.head = print.head;
    return message;
}

static hm_status write_input(writing *work, hm_error *err)
{
    hm_manifest_entry entry;
    HM_TRY(read_saved(work, &entry, sizeof entry, err));
    Hm__Checkpoint__Mark bytes = mark_message(entry.bytes), records = mark_message(entry.records);
    Hm__Checkpoint__Input input = HM__CHECKPOINT__INPUT__INIT;
    input.bytes = &bytes;
    input.records = &records;
    input.skipped = entry.skipped;
    input.complete = entry.complete;
    input.n_minhash = HM_MINHASH_SIZE;
    input.minhash = entry.minhash;
    return write_part(work, HM__CHECKPOINT__PART__KIND_INPUT, &input, err);
}

static hm_status write_last_line(writing *work, hm_error *err)
{
    hm_last_line saved;
    HM_TRY(read_saved(work, &saved, sizeof saved, err));
    Hm__Checkpoint__Mark before = mark_message(saved.before);
    Hm__Checkpoint__LastLine line = HM__CHECKPOINT__LAST_LINE__INIT;
    line.file = saved.file;
    line.before = &before;
    line.is_point = saved.is_point;
    line.key = (ProtobufCBinaryData){saved.key_size, (uint8_t *)saved.key};
    line.x = saved.point.point.x;
    line.y = saved.point.point.y;
    line.time = saved.point.time;
    return write_part(work, HM__CHECKPOINT__PART__KIND_LAST_LINE, &line, err);
}

static char *source_name(const hm_checkpoint *checkpoint, uint64_t position)
{
    return checkpoint->source_names.data + checkpoint->source_starts[hm_position_source(position)];
}

static hm_status write_held(writing *work, size_t queue, hm_record *record, hm_error *err)
{
    const hm_curve *curve = &record->trip.curve;
    Hm__Checkpoint__Held held = HM__CHECKPOINT__HELD__INIT;
    held.queue = (Hm__Checkpoint__Held__Queue)queue;
    held.key = (ProtobufCBinaryData){curve->id.size, (uint8_t *)curve->id.data};
    held.weight = curve->weight;
    held.time = curve->time;
    held.n_vertices = 2 * curve->line.count;
    held.vertices = (double *)record->points;
    held.is_point = record->status.is_point;
    held.split = record->status.split;
    if (work->checkpoint->source_starts)
        held.source = source_name(work->checkpoint, record->trip.position);
    held.row = hm_position_row(record->trip.position);
    held.piece = record->trip.piece;
    held.start = record->trip.start;
    held.state = record->status.state;
    held.sender = record->status.sender;
    held.passed = record->status.passed;
    held.current = record->status.current;
    return write_part(work, HM__CHECKPOINT__PART__KIND_HELD, &held, err);
}

static Hm__Checkpoint__Context context_message(const hm_track_extras *extras)
{
    Hm__Checkpoint__Context context = HM__CHECKPOINT__CONTEXT__INIT;
    context.pieces = extras->context.pieces;
    context.is_kept = extras->context.is_kept;
    context.time = extras->context.time;
    context.has_pace = extras->context.has_pace;
    context.step2 = extras->context.pace.step2;
    context.speed2 = extras->context.pace.speed2;
    context.in_stay = extras->context.in_stay;
    context.stay_x = extras->context.stay.x;
    context.stay_y = extras->context.stay.y;
    context.anchor_x = extras->anchor.point.x;
    context.anchor_y = extras->anchor.point.y;
    context.anchor_time = extras->anchor.time;
    context.check_at = extras->check_at;
    return context;
}

/* Fills in the splits and positions, where there are any. */
static void add_tags(writing *work, size_t count, Hm__Checkpoint__Track *track)
{
    track->splits = work->tags;
    track->positions = work->tags + count;
    track->n_positions = work->checkpoint->source_starts ? count : 0;
    for (size_t i = 0; i < count; i++) {
        track->splits[i] = work->samples[i].split;
        track->n_splits = track->splits[i] ? count : track->n_splits;
    }
    for (size_t i = 0; i < track->n_positions; i++) {
        char *name = source_name(work->checkpoint, work->samples[i].position);
        size_t source = 0;
        while (source < track->n_sources && source + 1 < MOST_SOURCES &&
               track->sources[source] != name)
            source++;
        if (source == track->n_sources)
            track->sources[track->n_sources++] = name;
        track->positions[i] = hm_position(source, hm_position_row(work->samples[i].position));
    }
}

static hm_status write_track(writing *work, hm_error *err)
{
    uint32_t size;
    HM_TRY(read_saved(work, &size, sizeof size, err));
    HM_TRY(HM_RESERVE(work->track.data, work->track.capacity, size, err));
    HM_TRY(read_saved(work, work->track.data, size, err));
    hm_open_track *open = (void *)work->track.data;
    size_t count = open->count;
    HM_TRY(HM_RESERVE(work->samples, work->sample_capacity, count, err));
    HM_TRY(HM_RESERVE(work->values, work->value_capacity, HM_SAMPLE_VALUES * count, err));
    hm_open_track_unpack(open, work->samples);
    for (size_t i = 0; i < count; i++)
        memcpy(work->values + HM_SAMPLE_VALUES * i, &work->samples[i],
               HM_SAMPLE_VALUES * sizeof(double));

    Hm__Checkpoint__Track track = HM__CHECKPOINT__TRACK__INIT;
    track.key = (ProtobufCBinaryData){open->key_size, open->bytes + open->extras_size};
    track.weight = open->weight;
    track.on_wall_clock = open->clock == HM_WALL_CLOCK;
    track.heard = open->last_seen;
    track.n_samples = HM_SAMPLE_VALUES * count;
    track.samples = work->values;
    Hm__Checkpoint__Context context;
    char *sources[MOST_SOURCES];
    if (open->extras_size) {
        HM_TRY(HM_RESERVE(work->tags, work->tag_capacity, 2 * count, err));
        context = context_message(hm_open_track_extras(open));
        track.context = &context;
        track.sources = sources;
        add_tags(work, count, &track);
    }
    return write_part(work, HM__CHECKPOINT__PART__KIND_TRACK, &track, err);
}

static hm_status write_parts(writing *work, hm_error *err)
{
    const hm_checkpoint *checkpoint = work->checkpoint;
    HM_TRY(write_feed(work, err));
    for (size_t i = 0; i < checkpoint->input_count; i++)
        HM_TRY(write_input(work, err));
    for (size_t i = 0; i < checkpoint->last_line_count; i++)
        HM_TRY(write_last_line(work, err));
    Hm__Checkpoint__Attachment attachment = HM__CHECKPOINT__ATTACHMENT__INIT;
    attachment.content =
        (ProtobufCBinaryData){checkpoint->attachment.size, (uint8_t *)checkpoint->attachment.data};
    if (attachment.content.len > 0)
        HM_TRY(write_part(work, HM__CHECKPOINT__PART__KIND_ATTACHMENT, &attachment, err));
    for (size_t queue = 0; queue < HM_HELD_QUEUES; queue++)
        for (hm_record *record = checkpoint->held[queue].first; record; record = record->next)
            HM_TRY(write_held(work, queue, record, err));
    while (work->cursor.offset < work->cursor.end)
        HM_TRY(write_track(work, err));
    return hm_record_writer_finish(work->writer, err);
}

hm_status hm_checkpoint_write(const hm_checkpoint *checkpoint, const hm_clusterer *clusterer,
                              const hm_output *output, hm_error *err)
{
    writing work = {.checkpoint = checkpoint, .cursor = hm_spool_whole(&checkpoint->spool)};
    uint64_t features = checkpoint->is_extended ? HM_FEATURE_EXTENDED_CHECKPOINT : 0;
    HM_TRY(hm_summary_begin(clusterer, checkpoint->units, features, output, &work.writer, err));
    hm_status status = write_parts(&work, err);
    hm_record_writer_destroy(work.writer);
    hm_spool_cursor_free(&work.cursor);
    hm_bytes_free(&work.track);
    free(work.samples);
    free(work.values);
    free(work.tags);
    return status;
}
