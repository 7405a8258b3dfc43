#include "stream/checkpoint/validation.h"

#include "stream/text/utf8.h"

static hm_status require(bool holds, const char *cause, hm_error *err)
{
    return holds ? HM_OK : hm_fail(err, HM_ERR_DATA, "%s", cause);
}

static hm_status check_feed(const Hm__Checkpoint__Feed *feed, hm_error *err)
{
    const Hm__Checkpoint__Clock *clock = feed->clock;
    bool has_rules = feed->max_gap >= 0 && feed->max_jump >= 0 && feed->stop >= 0 &&
                     feed->stop_radius >= 0 && feed->min_extent >= 0 && feed->max_speed >= 0;
    bool has_times = !isinf(feed->front) && isfinite(feed->offset) && !isinf(feed->latest_time) &&
                     (!clock || (isfinite(clock->time) && !isinf(clock->second) &&
                                 clock->longest_jump >= 0 && !isinf(clock->wall)));
    return require(has_rules && has_times && feed->max_track_points <= HM_LIVE_MOST_TRACK_POINTS,
                   "a number of its feed is out of range", err);
}

static hm_status check_key(ProtobufCBinaryData key, hm_error *err)
{
    size_t id_size = hm_key_id(hm_text_of_field(key)).size;
    return require(key.len <= HM_MAX_KEY_BYTES && !hm_utf8_repair((char *)key.data, id_size),
                   "a track's key is not valid", err);
}

static bool is_point(double x, double y, hm_units units)
{
    hm_point limit = hm_coordinate_limit(units);
    return fabs(x) <= limit.x && fabs(y) <= limit.y;
}

static hm_status check_extras(const Hm__Checkpoint__Track *track, size_t count, hm_units units,
                              hm_error *err)
{
    const Hm__Checkpoint__Context *context = track->context;
    bool fits = (track->n_splits == 0 || track->n_splits == count) &&
                (track->n_positions == 0 || track->n_positions == count);
    for (size_t i = 0; i < track->n_positions; i++)
        fits &= track->positions[i] >> HM_ROW_BITS < track->n_sources;
    HM_TRY(require(fits, "a track's splits or positions don't fit its points", err));
    return require(!context || (context->step2 >= 0 && context->speed2 >= 0 &&
                                is_point(context->stay_x, context->stay_y, units) &&
                                is_point(context->anchor_x, context->anchor_y, units)),
                   "a number of a track's context is out of range", err);
}

static hm_status check_track(const Hm__Checkpoint__Track *track, hm_units units, hm_error *err)
{
    size_t count = track->n_samples / HM_SAMPLE_VALUES;
    HM_TRY(require(count > 0 && count <= HM_LIVE_MOST_TRACK_POINTS &&
                       track->n_samples % HM_SAMPLE_VALUES == 0,
                   "a track has a wrong number of values", err));
    HM_TRY(check_key(track->key, err));
    HM_TRY(require(isfinite(track->heard), "a track has no time at which it was heard", err));
    for (const double *at = track->samples; at < track->samples + track->n_samples;
         at += HM_SAMPLE_VALUES) {
        hm_curve point = {{&(hm_point){at[0], at[1]}, 1},
                          track->weight,
                          at[2],
                          hm_key_id(hm_text_of_field(track->key))};
        HM_TRY(hm_curve_check(&point, units, err));
    }
    return check_extras(track, count, units, err);
}

static hm_status check_held(const Hm__Checkpoint__Held *held, hm_units units, hm_error *err)
{
    size_t count = held->n_vertices / 2;
    bool is_guarded = held->queue == HM__CHECKPOINT__HELD__QUEUE__GUARDED;
    hm_text key = hm_text_of_field(held->key), id = hm_key_id(key);
    HM_TRY(require((unsigned)held->queue < HM_HELD_QUEUES && held->state <= HM_RECORD_BEHIND &&
                       held->n_vertices % 2 == 0 && count <= HM_LIVE_MOST_TRACK_POINTS &&
                       (held->is_point ? is_guarded && count == 1 : id.size == key.size) &&
                       !(is_guarded && isnan(held->time)) && !isinf(held->start),
                   "a held record is malformed", err));
    HM_TRY(check_key(held->key, err));
    hm_curve curve = {{(const hm_point *)held->vertices, count}, held->weight, held->time, id};
    return hm_curve_check(&curve, units, err);
}

hm_status hm_checkpoint_part_check(Hm__Checkpoint__Part *part, hm_units units, hm_error *err)
{
    switch (part->kind_case) {
    case HM__CHECKPOINT__PART__KIND_FEED:
        return check_feed(part->feed, err);
    case HM__CHECKPOINT__PART__KIND_INPUT:
        return require(part->input->bytes && part->input->records, "an input lacks a mark", err);
    case HM__CHECKPOINT__PART__KIND_TRACK:
        return check_track(part->track, units, err);
    case HM__CHECKPOINT__PART__KIND_HELD:
        return check_held(part->held, units, err);
    case HM__CHECKPOINT__PART__KIND_LAST_LINE:
        return require(part->last_line->before &&
                           part->last_line->key.len <= HM_LAST_LINE_KEY_BYTES,
                       "a last line is malformed", err);
    case HM__CHECKPOINT__PART__KIND_ATTACHMENT:
        return require(part->attachment->content.len <= HM_MAX_ATTACHMENT_BYTES,
                       "its attachment is too long", err);
    default:
        return HM_OK;
    }
}
