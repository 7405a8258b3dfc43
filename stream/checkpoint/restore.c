#include "stream/checkpoint/restore.h"

#include "hausmeans/writer.h"
#include "stream/checkpoint/validation.h"
#include "stream/intake/admission.h"
#include "stream/intake/delivery.h"
#include "stream/intake/rules.h"
#include "stream/intake/sorted_tracks.h"
#include "stream/intake/track_warnings.h"

enum { SOURCES_SEARCHED = 64, PASSED_BY_RELEASE_1 = 1000 };

hm_status hm_checkpoint_fail(hm_intake *intake, const char *cause, hm_error *err)
{
    return hm_intake_fail(intake, 0, err, "the checkpoint is corrupt: %s", cause);
}

static hm_status take_ended(void *context, const hm_trip *trip, hm_error *err)
{
    hm_restoring *work = context;
    if (work->curves_given > 0) {
        work->curves_given--;
        return HM_OK;
    }
    return work->intake->is_resuming ? hm_take_live_trip(work->intake, trip, err)
                                     : hm_admit_curve(work->intake, trip, err);
}

void hm_restoring_init(hm_restoring *work, hm_intake *intake, hm_units units)
{
    *work = (hm_restoring){.intake = intake, .rules.units = units};
    work->guard.clock = HM_GUARD_CLOCK_START;
    hm_assembler_init(&work->ending, &work->rules, (hm_trip_sink){work, take_ended}, 0, 0);
    work->ending.keeps_positions = intake->options.origins;
    work->ending.dropped = intake->info.dropped;
}

void hm_restoring_free(hm_restoring *work)
{
    hm_assembler_free(&work->ending);
    hm_record_queue_free(&work->guard.held);
    free(work->samples);
}

/* Release 1 kept no record of who told the time, so its time counts as one sender's. */
static hm_guard_clock clock_of(const Hm__Checkpoint__Feed *feed)
{
    const Hm__Checkpoint__Clock *saved = feed->clock;
    if (saved)
        return (hm_guard_clock){saved->time, saved->leader, saved->second, saved->longest_jump,
                                saved->wall, saved->passed, saved->current};
    hm_guard_clock clock = HM_GUARD_CLOCK_START;
    clock.time = fmax(feed->front, feed->latest_time);
    clock.passed = isnan(clock.time) ? 0 : PASSED_BY_RELEASE_1;
    return clock;
}

static void take_feed(hm_restoring *work, const Hm__Checkpoint__Feed *feed)
{
    hm_intake *intake = work->intake;
    work->rules = (hm_track_rules){feed->max_gap,     feed->max_jump,    feed->stop,
                                   feed->stop_radius, feed->min_extent,  feed->max_speed,
                                   feed->despike,     work->rules.units, feed->times_are_ranks};
    work->has_clock = feed->clock;
    work->guard.clock = clock_of(feed);
    hm_clock_guard_set_limits(&work->guard, feed->max_gap, work->intake->options.time_scale);
    work->ending.feed = (hm_feed_clock){feed->front, feed->offset, feed->behind};
    hm_assembler_set_bounds(&work->ending, feed->max_track_points, feed->max_open_tracks);
    if (!intake->is_resuming)
        return;
    intake->saved_rules = work->rules;
    hm_rules_update(intake);
    intake->guard.clock = work->guard.clock;
    intake->live.feed = work->ending.feed;
    intake->info.latest_time = feed->latest_time;
    intake->info.set_aside = feed->set_aside;
    size_t points = intake->options.max_track_points, tracks = intake->options.max_open_tracks;
    hm_assembler_set_bounds(&intake->live, points ? points : feed->max_track_points,
                            tracks ? tracks : feed->max_open_tracks);
}

/* A record with no source of its own has the state as its source. */
static hm_status position_of(hm_intake *intake, const char *name, uint64_t row, uint64_t *position,
                             hm_error *err)
{
    uint64_t source = intake->input.source;
    *position = hm_position(source, 0);
    if (!intake->options.origins || !*name)
        return HM_OK;
    char shown[sizeof intake->input.name];
    hm_text_show(name, strlen(name), shown, sizeof shown);
    size_t count = intake->source_count, first = count - hm_min_size(count, SOURCES_SEARCHED);
    for (source = first; source < count && strcmp(intake->sources[source], shown) != 0;)
        source++;
    if (source == count)
        HM_TRY(hm_add_source(intake, shown, &source, err));
    *position = hm_position(source, row);
    return HM_OK;
}

static hm_status unpack_samples(hm_restoring *work, const Hm__Checkpoint__Track *track,
                                size_t count, hm_error *err)
{
    HM_TRY(HM_RESERVE(work->samples, work->sample_capacity, count, err));
    for (size_t i = 0; i < count; i++) {
        const double *values = track->samples + HM_SAMPLE_VALUES * i;
        hm_timed_point *sample = &work->samples[i];
        *sample = (hm_timed_point){
            {values[0], values[1]}, values[2], 0, track->n_splits ? track->splits[i] : 0};
        uint64_t saved = track->n_positions ? track->positions[i] : 0;
        HM_TRY(position_of(work->intake,
                           track->n_positions ? track->sources[hm_position_source(saved)] : "",
                           hm_position_row(saved), &sample->position, err));
    }
    return HM_OK;
}

static hm_track_extras extras_of(const Hm__Checkpoint__Context *saved)
{
    return (hm_track_extras){.context = {{saved->step2, saved->speed2},
                                         {saved->stay_x, saved->stay_y},
                                         saved->time,
                                         saved->pieces,
                                         saved->is_kept,
                                         saved->has_pace,
                                         saved->in_stay},
                             .anchor = {{saved->anchor_x, saved->anchor_y}, saved->anchor_time},
                             .check_at = saved->check_at};
}

static hm_status reopen(hm_restoring *work, hm_assembler *live, const Hm__Checkpoint__Track *track,
                        hm_error *err)
{
    hm_track_extras extras = track->context ? extras_of(track->context) : (hm_track_extras){0};
    size_t count = track->n_samples / HM_SAMPLE_VALUES;
    HM_TRY(unpack_samples(work, track, count, err));
    hm_saved_track saved = {.key = hm_text_of_field(track->key),
                            .weight = track->weight,
                            .last_seen = track->heard,
                            .clock = track->on_wall_clock ? HM_WALL_CLOCK : HM_FEED_CLOCK,
                            .extras = track->context ? &extras : NULL,
                            .samples = work->samples,
                            .count = count};
    if (!track->on_wall_clock && isnan(live->feed.latest))
        return hm_checkpoint_fail(work->intake, "a track is on a clock that has no time", err);
    if (hm_track_table_find(&live->table, saved.key))
        return hm_checkpoint_fail(work->intake, "two tracks have one key", err);
    return hm_assembler_reopen(live, &saved, err);
}

static hm_status take_track(hm_restoring *work, const Hm__Checkpoint__Track *track, hm_error *err)
{
    hm_intake *intake = work->intake;
    hm_text key = hm_text_of_field(track->key);
    bool has_ended = track->curves_given > 0 ||
                     track->n_samples == HM_SAMPLE_VALUES * (size_t)HM_LIVE_MOST_TRACK_POINTS;
    if (has_ended || !intake->is_resuming) {
        HM_TRY(reopen(work, &work->ending, track, err));
        /* Held points may belong to it. */
        if (!has_ended && work->guard.held.count > 0)
            return hm_assembler_keep_bounds(&work->ending, err);
        work->curves_given = track->curves_given;
        HM_TRY(
            hm_assembler_close(&work->ending, hm_track_table_find(&work->ending.table, key), err));
        work->curves_given = 0;
        return HM_OK;
    }
    intake->rules.times_are_ranks |= work->rules.times_are_ranks;
    HM_TRY(reopen(work, &intake->live, track, err));
    double time = track->samples[track->n_samples - 1];
    if (!work->has_clock && !track->on_wall_clock && !isnan(time))
        hm_clock_guard_recall(&intake->guard, key, time);
    if (!intake->options.live)
        HM_TRY(hm_sort_open_track(intake, key, track->weight, err));
    return hm_assembler_keep_bounds(&intake->live, err);
}

static hm_status take_held(hm_restoring *work, const Hm__Checkpoint__Held *held, hm_error *err)
{
    hm_intake *intake = work->intake;
    hm_trip trip = {.curve = {{(const hm_point *)held->vertices, held->n_vertices / 2},
                              held->weight,
                              held->time,
                              hm_text_of_field(held->key)},
                    .start = held->start,
                    .piece = held->piece};
    HM_TRY(position_of(intake, held->source, held->row, &trip.position, err));
    if (held->queue == HM__CHECKPOINT__HELD__QUEUE__PROVISIONAL && intake->is_resuming)
        return hm_record_queue_add(&intake->provisional, &trip, err);
    if (held->queue != HM__CHECKPOINT__HELD__QUEUE__GUARDED)
        return take_ended(work, &trip, err);
    hm_clock_guard *guard = intake->is_resuming ? &intake->guard : &work->guard;
    if (isnan(guard->clock.time) || hm_clock_guard_is_full(guard))
        return hm_checkpoint_fail(intake, "its held records don't fit its clock", err);
    hm_record_status status = {held->is_point, (hm_record_state)held->state,
                               held->split,    held->sender,
                               held->passed,   held->current};
    return hm_clock_guard_restore(guard, &trip, status, err);
}

static hm_fingerprint fingerprint_of(const Hm__Checkpoint__Mark *mark)
{
    return (hm_fingerprint){mark->length, mark->digest, mark->head};
}

static hm_status take_input(hm_intake *intake, const Hm__Checkpoint__Input *input, hm_error *err)
{
    hm_manifest_entry entry = {.bytes = fingerprint_of(input->bytes),
                               .records = fingerprint_of(input->records),
                               .skipped = input->skipped,
                               .complete = input->complete};
    if (input->n_minhash == HM_MINHASH_SIZE)
        memcpy(entry.minhash, input->minhash, sizeof entry.minhash);
    return hm_manifest_add(&intake->manifest, &entry, err);
}

static void take_last_line(hm_intake *intake, const Hm__Checkpoint__LastLine *saved)
{
    hm_last_line line = {.file = saved->file,
                         .before = fingerprint_of(saved->before),
                         .is_point = saved->is_point,
                         .point = {{saved->x, saved->y}, saved->time},
                         .key_size = saved->key.len};
    memcpy(line.key, hm_text_of_field(saved->key).data, line.key_size);
    hm_manifest_add_last_line(&intake->manifest, &line);
}

static hm_status take_attachment(hm_intake *intake, ProtobufCBinaryData content, hm_error *err)
{
    intake->attachment.size = intake->info.attachment_size = 0;
    HM_TRY(hm_bytes_append(&intake->attachment, content.data, content.len, err));
    intake->info.attachment = intake->attachment.data;
    intake->info.attachment_size = content.len;
    return HM_OK;
}

hm_status hm_restore_part(hm_restoring *work, const Hm__Checkpoint__Part *part, hm_error *err)
{
    hm_intake *intake = work->intake;
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_FEED)
        take_feed(work, part->feed);
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_TRACK)
        return take_track(work, part->track, err);
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_HELD)
        return take_held(work, part->held, err);
    if (!intake->is_resuming)
        return HM_OK;
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_INPUT)
        return take_input(intake, part->input, err);
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_LAST_LINE)
        take_last_line(intake, part->last_line);
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_ATTACHMENT)
        return take_attachment(intake, part->attachment->content, err);
    return HM_OK;
}

static hm_status end_held(hm_restoring *work, const hm_record *record, hm_error *err)
{
    if (record->status.state == HM_RECORD_SET_ASIDE) {
        hm_diagnose_set_aside(work->intake, record->trip.curve.id, record->trip.curve.time, 1);
        return HM_OK;
    }
    if (!record->status.is_point)
        return take_ended(work, &record->trip, err);
    hm_arrival point = hm_arrival_of(record);
    HM_TRY(hm_assembler_prepare(&work->ending, &point, err));
    return hm_assembler_add(&work->ending, &point, err);
}

hm_status hm_restore_end(hm_restoring *work, hm_error *err)
{
    hm_clock_guard_finish(&work->guard);
    for (const hm_record *record = work->guard.held.first; record; record = record->next)
        HM_TRY(end_held(work, record, err));
    HM_TRY(hm_assembler_close_all(&work->ending, err));
    /* Only a live run can go on judging points. */
    hm_intake *intake = work->intake;
    const hm_record *held = intake->guard.held.first;
    if (!intake->is_resuming || intake->options.live || !held || !held->status.is_point)
        return HM_OK;
    hm_clock_guard_finish(&intake->guard);
    return hm_admit_decided(intake, err);
}
