#include "stream/checkpoint/decoder.h"

#include "checkpoint.pb-c.h"
#include "stream/binary/message.h"
#include "stream/intake/delivery.h"
#include "stream/text/utf8.h"
#include "stream/tracks/spool.h"

#include <string.h>

enum { HELD_MEMORY = 1 << 20 };

typedef struct {
    hm_part_decoder base;
    hm_intake *intake;
    hm_spool held; /* each message after its size, until the whole file has proved sound */
    hm_spool_cursor cursor;
    bool has_feed;
    hm_split_rules rules;
    hm_timeline timeline;
} decoder;

static hm_status fail(decoder *self, const char *cause, hm_error *err)
{
    return hm_intake_fail(self->intake, 0, err, "the checkpoint is corrupt: %s", cause);
}

static hm_status check_feed(decoder *self, const Hm__Checkpoint__Feed *feed, hm_error *err)
{
    if (self->has_feed)
        return fail(self, "it has two feeds", err);
    if (!(feed->max_gap >= 0 && feed->max_jump >= 0) || isinf(feed->front) ||
        !isfinite(feed->offset) || isinf(feed->latest_time) ||
        feed->max_track_points > HM_LIVE_MOST_TRACK_POINTS)
        return fail(self, "a number of its feed is out of range", err);
    self->has_feed = true;
    self->rules.max_gap = feed->max_gap;
    self->rules.max_jump = feed->max_jump;
    self->rules.times_are_ranks = feed->times_are_ranks;
    return HM_OK;
}

static hm_text key_of(const Hm__Checkpoint__Track *track)
{
    return (hm_text){track->key.len ? (const char *)track->key.data : "", track->key.len};
}

static hm_timed_point sample_of(const Hm__Checkpoint__Track *track, size_t i)
{
    const double *values = track->samples + HM_TIMED_POINT_VALUES * i;
    return (hm_timed_point){{values[0], values[1]}, values[2]};
}

static hm_status check_track(decoder *self, Hm__Checkpoint__Track *track, hm_error *err)
{
    size_t count = track->n_samples / HM_TIMED_POINT_VALUES;
    hm_text id = hm_key_id(key_of(track));
    if (!self->has_feed)
        return fail(self, "a track comes before the feed", err);
    if (count == 0 || count > HM_LIVE_MOST_TRACK_POINTS || track->n_samples % HM_TIMED_POINT_VALUES)
        return fail(self, "a track has a wrong number of values", err);
    if (track->key.len > HM_MAX_KEY_BYTES || hm_utf8_repair((char *)track->key.data, id.size))
        return fail(self, "a track's key is not valid", err);
    if (!isfinite(track->heard))
        return fail(self, "a track has no time at which it was heard", err);
    for (size_t i = 0; i < count; i++) {
        hm_timed_point sample = sample_of(track, i);
        hm_curve point = {{&sample.point, 1}, track->weight, sample.time, id};
        hm_error cause;
        if (hm_curve_check(&point, self->rules.units, &cause) != HM_OK)
            return fail(self, cause.message, err);
    }
    return HM_OK;
}

static hm_status check_part(decoder *self, Hm__Checkpoint__Part *part, hm_error *err)
{
    switch (part->kind_case) {
    case HM__CHECKPOINT__PART__KIND_FEED:
        return check_feed(self, part->feed, err);
    case HM__CHECKPOINT__PART__KIND_INPUT:
        return part->input->bytes && part->input->records
                   ? HM_OK
                   : fail(self, "an input lacks a mark", err);
    case HM__CHECKPOINT__PART__KIND_TRACK:
        return check_track(self, part->track, err);
    default:
        return HM_OK;
    }
}

static hm_status deliver_as_curves(decoder *self, const Hm__Checkpoint__Track *track, hm_error *err)
{
    HM_TRY(hm_timeline_add(&self->timeline, track->samples,
                           track->n_samples / HM_TIMED_POINT_VALUES, err));
    hm_curve curve = {.weight = track->weight, .id = hm_key_id(key_of(track))};
    for (size_t i = 0; hm_timeline_has_more(&self->timeline); i++) {
        HM_TRY(hm_timeline_next(&self->timeline, &self->rules, &curve, err));
        if (i >= track->curves_given)
            HM_TRY(hm_deliver_curve(self->intake, &curve, err));
    }
    return HM_OK;
}

static hm_status reopen_live(decoder *self, const Hm__Checkpoint__Track *saved, hm_error *err)
{
    hm_assembler *live = &self->intake->live;
    if (!saved->on_wall_clock && isnan(live->feed.latest))
        return fail(self, "a track is on a clock that has no time", err);
    if (hm_track_table_find(&live->table, key_of(saved)))
        return fail(self, "two tracks have one key", err);
    hm_open_track *track;
    HM_TRY(hm_track_table_open(&live->table, key_of(saved),
                               saved->on_wall_clock ? HM_WALL_CLOCK : HM_FEED_CLOCK, &track, err));
    track->weight = saved->weight;
    track->last_seen = saved->heard;
    for (size_t i = 0; i < saved->n_samples / HM_TIMED_POINT_VALUES; i++) {
        hm_timed_point sample = sample_of(saved, i);
        HM_TRY(hm_track_table_append(&live->table, &track, &sample, err));
    }
    return hm_assembler_keep_bounds(live, err);
}

static hm_status take_track(decoder *self, const Hm__Checkpoint__Track *track, hm_error *err)
{
    hm_intake *intake = self->intake;
    if (!intake->is_resuming || track->curves_given > 0 ||
        track->n_samples == HM_TIMED_POINT_VALUES * (size_t)HM_LIVE_MOST_TRACK_POINTS)
        return deliver_as_curves(self, track, err);
    intake->rules.times_are_ranks |= self->rules.times_are_ranks;
    if (intake->options.live)
        return reopen_live(self, track, err);
    for (size_t i = 0; i < track->n_samples / HM_TIMED_POINT_VALUES; i++) {
        hm_timed_point sample = sample_of(track, i);
        HM_TRY(hm_collate(intake, key_of(track), track->weight, &sample, err));
    }
    return HM_OK;
}

static hm_fingerprint mark_of(const Hm__Checkpoint__Mark *mark)
{
    return (hm_fingerprint){mark->length, mark->digest, mark->head};
}

static void take_feed(hm_intake *intake, const Hm__Checkpoint__Feed *feed)
{
    intake->live.feed = (hm_feed_clock){feed->front, feed->offset, feed->behind};
    intake->info.latest_time = feed->latest_time;
    if (!intake->options.live)
        return;
    if (intake->options.max_gap == 0 && feed->max_gap > 0)
        intake->rules.max_gap = feed->max_gap;
    if (intake->options.max_jump == 0)
        intake->rules.max_jump = feed->max_jump;
    size_t points = intake->options.max_track_points, tracks = intake->options.max_open_tracks;
    hm_assembler_set_bounds(&intake->live, points ? points : feed->max_track_points,
                            tracks ? tracks : feed->max_open_tracks);
}

static hm_status take_part(decoder *self, Hm__Checkpoint__Part *part, hm_error *err)
{
    hm_intake *intake = self->intake;
    if (part->kind_case == HM__CHECKPOINT__PART__KIND_TRACK)
        return take_track(self, part->track, err);
    if (intake->is_resuming && part->kind_case == HM__CHECKPOINT__PART__KIND_FEED)
        take_feed(intake, part->feed);
    if (!intake->is_resuming || part->kind_case != HM__CHECKPOINT__PART__KIND_INPUT)
        return HM_OK;
    const Hm__Checkpoint__Input *input = part->input;
    hm_manifest_entry entry = {mark_of(input->bytes), mark_of(input->records), input->skipped,
                               input->complete};
    return hm_manifest_add(&intake->manifest, &entry, err);
}

static hm_status with_part(decoder *self, hm_text packed,
                           hm_status (*use)(decoder *, Hm__Checkpoint__Part *, hm_error *),
                           hm_error *err)
{
    ProtobufCMessage *part;
    hm_status status = hm_message_unpack(&hm__checkpoint__part__descriptor, packed, &part, err);
    if (status != HM_OK)
        return status == HM_ERR_DATA ? fail(self, "a message is malformed", err) : status;
    status = use(self, (Hm__Checkpoint__Part *)part, err);
    hm_message_free(part);
    return status;
}

static hm_status take_message(hm_part_decoder *base, hm_text packed, hm_error *err)
{
    decoder *self = (decoder *)base;
    HM_TRY(with_part(self, packed, check_part, err));
    HM_TRY(hm_spool_write(&self->held, &packed.size, sizeof packed.size, err));
    return hm_spool_write(&self->held, packed.data, packed.size, err);
}

static hm_status take_curves(hm_part_decoder *base, const hm_curves *curves, hm_error *err)
{
    (void)curves;
    return fail((decoder *)base, "a batch is out of place", err);
}

static hm_status end(hm_part_decoder *base, hm_error *err)
{
    decoder *self = (decoder *)base;
    self->cursor = hm_spool_whole(&self->held);
    while (self->cursor.offset < self->cursor.end) {
        hm_text packed;
        HM_TRY(hm_spool_read(&self->cursor, sizeof packed.size, &packed.data, err));
        memcpy(&packed.size, packed.data, sizeof packed.size);
        HM_TRY(hm_spool_read(&self->cursor, packed.size, &packed.data, err));
        HM_TRY(with_part(self, packed, take_part, err));
    }
    return HM_OK;
}

static void destroy(hm_part_decoder *base)
{
    decoder *self = (decoder *)base;
    hm_spool_cursor_free(&self->cursor);
    hm_spool_free(&self->held);
    hm_timeline_free(&self->timeline);
    free(self);
}

hm_status hm_checkpoint_decoder_create(hm_intake *intake, hm_units units, hm_part_decoder **out,
                                       hm_error *err)
{
    *out = NULL;
    decoder *self = HM_NEW(decoder, 1);
    if (!self)
        return hm_out_of_memory(err);
    *self = (decoder){.base = {take_message, take_curves, end, destroy},
                      .intake = intake,
                      .held.memory = HELD_MEMORY,
                      .rules.units = units,
                      .timeline.memory = HELD_MEMORY};
    *out = &self->base;
    return HM_OK;
}
