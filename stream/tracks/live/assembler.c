#include "stream/tracks/live/assembler.h"

#include "core/base/array.h"

enum {
    TIMELINE_MEMORY = 1 << 20,
    POINTS_OF_A_STAY = 8, /* that are kept before they are dropped together */
    CHECKS_A_DOUBLING = 32,
    /* After this many, it is the latest time that was wrong: one sensor's clock had jumped ahead.
     */
    MOST_BEHIND = 10000
};

void hm_assembler_set_bounds(hm_assembler *live, size_t max_points, size_t max_tracks)
{
    live->max_points = max_points ? max_points : HM_LIVE_TRACK_POINTS;
    live->max_tracks = max_tracks ? hm_min_size(max_tracks, UINT32_MAX) : HM_LIVE_OPEN_TRACKS;
    live->max_bytes = hm_max_size(live->max_tracks, HM_LIVE_OPEN_TRACKS) * HM_LIVE_BYTES_A_TRACK;
}

static hm_status queue_trip(void *context, const hm_trip *trip, hm_error *err)
{
    return hm_record_queue_add(context, trip, err);
}

void hm_assembler_init(hm_assembler *live, const hm_track_rules *rules, hm_trip_sink sink,
                       size_t max_points, size_t max_tracks)
{
    *live = (hm_assembler){.rules = rules,
                           .sink = sink,
                           .table.seed = hm_key_seed(),
                           .feed.latest = NAN,
                           .timeline.memory = TIMELINE_MEMORY};
    live->builder.rules = rules;
    live->builder.sink = (hm_trip_sink){&live->finished, queue_trip};
    hm_assembler_set_bounds(live, max_points, max_tracks);
}

static hm_status unpack(hm_assembler *live, const hm_open_track *track, hm_error *err)
{
    HM_TRY(HM_RESERVE(live->samples, live->sample_capacity, track->count, err));
    hm_open_track_unpack(track, live->samples);
    return HM_OK;
}

/* Queues the curves that the track's points finish, and leaves those in `samples` in time order. */
static hm_status build_trips(hm_assembler *live, hm_open_track *track, hm_error *err)
{
    HM_TRY(unpack(live, track, err));
    HM_TRY(hm_timeline_add(&live->timeline, live->samples, track->count, err));
    for (size_t at = 0, count = 1; count > 0; at += count) {
        const hm_timed_point *sorted;
        HM_TRY(hm_timeline_next(&live->timeline, &sorted, &count, err));
        memcpy(live->samples + at, sorted, count * sizeof *sorted);
    }
    const hm_track_extras *extras = hm_open_track_extras(track);
    hm_trip_builder_begin(&live->builder, hm_key_id(hm_open_track_key(track)), track->weight,
                          extras ? &extras->context : NULL);
    return hm_trip_builder_add(&live->builder, live->samples, track->count, err);
}

static hm_status give_finished(hm_assembler *live, const uint64_t dropped[HM_DROP_KINDS],
                               hm_error *err)
{
    for (size_t cause = 0; live->dropped && cause < HM_DROP_KINDS; cause++)
        live->dropped[cause] += dropped[cause];
    hm_status status = HM_OK;
    while (status == HM_OK && live->finished.first) {
        hm_record *next = hm_record_queue_take(&live->finished, live->finished.first);
        status = live->sink.take(live->sink.context, &next->trip, err);
        free(next);
    }
    return status;
}

hm_status hm_assembler_close(hm_assembler *live, hm_open_track *track, hm_error *err)
{
    HM_TRY(build_trips(live, track, err));
    HM_TRY(hm_trip_builder_end(&live->builder, err));
    hm_track_table_remove(&live->table, track);
    free(track);
    return give_finished(live, live->builder.dropped, err);
}

static bool needs_extras(const hm_assembler *live, const hm_timed_point *sample)
{
    return live->keeps_positions || sample->split != 0 || hm_rules_need_context(live->rules);
}

hm_status hm_assembler_reopen(hm_assembler *live, const hm_saved_track *saved, hm_error *err)
{
    hm_open_track *track;
    HM_TRY(hm_track_table_open(&live->table, saved->key, saved->clock,
                               saved->extras || needs_extras(live, saved->samples), &track, err));
    track->weight = saved->weight;
    track->last_seen = saved->last_seen;
    hm_track_extras *extras = hm_open_track_extras(track);
    if (extras) {
        *extras = saved->extras ? *saved->extras : (hm_track_extras){.anchor = HM_DELTA_START};
        extras->tags = (hm_tags){0};
    }
    for (size_t i = 0; i < saved->count; i++)
        HM_TRY(hm_track_table_append(&live->table, &track, &saved->samples[i], err));
    return HM_OK;
}

hm_status hm_assembler_remove(hm_assembler *live, hm_open_track *track, hm_error *err)
{
    HM_TRY(unpack(live, track, err));
    hm_track_table_remove(&live->table, track);
    return HM_OK;
}

/* Puts a track of these points in the place of one that has been removed, and frees that. */
static hm_status replace(hm_assembler *live, hm_open_track *old, const hm_timed_point *samples,
                         size_t count, hm_error *err)
{
    hm_saved_track kept = {hm_open_track_key(old),    old->weight, old->last_seen, old->clock,
                           hm_open_track_extras(old), samples,     count};
    hm_status status = count > 0 ? hm_assembler_reopen(live, &kept, err) : HM_OK;
    free(old);
    return status;
}

hm_status hm_assembler_retract(hm_assembler *live, hm_text key, hm_delta_base point,
                               bool *was_there, hm_error *err)
{
    hm_open_track *track = hm_track_table_find(&live->table, key);
    *was_there = false;
    if (!track)
        return HM_OK;
    HM_TRY(unpack(live, track, err));
    hm_timed_point *samples = live->samples;
    size_t at = track->count;
    while (at > 0 && !*was_there) {
        at--;
        *was_there = samples[at].point.x == point.point.x && samples[at].point.y == point.point.y &&
                     (samples[at].time == point.time || isnan(point.time));
    }
    if (!*was_there)
        return HM_OK;
    memmove(samples + at, samples + at + 1, (track->count - at - 1) * sizeof *samples);
    hm_track_table_remove(&live->table, track);
    return replace(live, track, samples, track->count - 1, err);
}

/* Gives out the trips that have ended, and keeps the track from where they leave it. */
static hm_status take_finished_trips(hm_assembler *live, hm_open_track *track, hm_error *err)
{
    hm_open_track_extras(track)->check_at = 0;
    HM_TRY(build_trips(live, track, err));
    const hm_restart *restart = &live->builder.restart;
    if (restart->index == 0)
        return HM_OK;
    hm_open_track_extras(track)->context = restart->context;
    hm_track_table_remove(&live->table, track);
    HM_TRY(
        replace(live, track, live->samples + restart->index, track->count - restart->index, err));
    return give_finished(live, restart->dropped, err);
}

static double time_on(const hm_assembler *live, hm_track_clock clock)
{
    return clock == HM_FEED_CLOCK ? live->feed.latest + live->feed.offset : live->wall;
}

static hm_status close_silent(hm_assembler *live, hm_track_clock clock, double now, hm_error *err)
{
    hm_open_track *const *oldest = &live->table.oldest[clock];
    while (*oldest && now - (*oldest)->last_seen > live->rules->max_gap)
        HM_TRY(hm_assembler_close(live, *oldest, err));
    return HM_OK;
}

hm_status hm_assembler_age(hm_assembler *live, double quiet, hm_error *err)
{
    /* A shorter pause may be the pipe's, and must not change what the points' own times decide. */
    if (quiet > live->rules->max_gap) {
        live->fell_silent = true;
        HM_TRY(close_silent(live, HM_FEED_CLOCK, INFINITY, err));
    }
    return close_silent(live, HM_WALL_CLOCK, live->wall + quiet, err);
}

static bool is_timed(const hm_assembler *live, const hm_timed_point *sample)
{
    return !isnan(sample->time) && !live->rules->times_are_ranks;
}

hm_status hm_assembler_prepare(hm_assembler *live, hm_arrival *point, hm_error *err)
{
    const hm_track_rules *rules = live->rules;
    const hm_timed_point *sample = &point->sample;
    if (is_timed(live, sample)) {
        if (!(sample->time <= live->feed.latest) &&
            (point->trust != HM_POINT_EARLY || isnan(live->feed.latest))) {
            live->feed.latest = sample->time;
            live->fell_silent = false;
        }
        HM_TRY(close_silent(live, HM_FEED_CLOCK, time_on(live, HM_FEED_CLOCK), err));
    }
    hm_open_track *open = point->track = hm_track_table_find(&live->table, point->key);
    if (!open || sample->time < open->latest.time)
        return HM_OK;
    /* A track with extras finds its jumps and splits once the point is in it. */
    bool cuts_here = !open->extras_size && point->trust != HM_POINT_PROVISIONAL;
    if (!hm_is_gap(rules, open->latest.time, sample->time) &&
        !(cuts_here && rules->max_jump > 0 && hm_is_jump(rules, open->latest.point, sample->point)))
        return HM_OK;
    point->track = NULL;
    return hm_assembler_close(live, open, err);
}

void hm_assembler_set_back(hm_assembler *live, double time)
{
    hm_feed_clock *feed = &live->feed;
    if (feed->latest > time)
        *feed = (hm_feed_clock){.latest = time, .offset = feed->offset + (feed->latest - time)};
}

/* A point that is far behind its id's open track belongs to an earlier one, which has ended. */
static void count_if_late(hm_assembler *live, double time, const hm_open_track *track)
{
    hm_feed_clock *feed = &live->feed;
    double lag = feed->latest - time;
    if (track)
        live->late_points += time < track->earliest - live->rules->max_gap;
    else
        live->late_points += lag > (live->fell_silent ? 0 : live->rules->max_gap);
    feed->behind = lag > live->rules->max_gap ? feed->behind + 1 : 0;
    if (feed->behind >= MOST_BEHIND)
        hm_assembler_set_back(live, time);
}

/* How many more points to wait, after this one, before it is worth looking for a finished trip;
 * SIZE_MAX if it is not. A look costs a pass over the track, and changes only when a trip is given,
 * never what it is. The points of a stay are within twice the radius of each other. */
static size_t wait_before_check(const hm_assembler *live, hm_open_track *track,
                                const hm_timed_point *sample)
{
    const hm_track_rules *rules = live->rules;
    hm_track_extras *extras = hm_open_track_extras(track);
    if (hm_is_split(extras->tags.split, sample->split))
        return 0;
    if (track->count > 0 && rules->max_jump > 0 && !(sample->time < track->latest.time) &&
        hm_is_jump(rules, track->latest.point, sample->point))
        return hm_rules_filter_points(rules) ? HM_FILTER_LOOKAHEAD : 0;
    if (rules->stop == 0 || !is_timed(live, sample))
        return SIZE_MAX;
    if (isnan(extras->anchor.time) || hm_step2(rules->units, extras->anchor.point, sample->point) >
                                          4 * rules->stop_radius * rules->stop_radius)
        extras->anchor = (hm_delta_base){sample->point, sample->time};
    if (sample->time - extras->anchor.time < rules->stop)
        return SIZE_MAX;
    bool still_stays = extras->context.in_stay && extras->context.time >= extras->anchor.time;
    return still_stays ? POINTS_OF_A_STAY : track->count / CHECKS_A_DOUBLING;
}

hm_status hm_assembler_add(hm_assembler *live, const hm_arrival *point, hm_error *err)
{
    const hm_timed_point *sample = &point->sample;
    hm_open_track *track = point->track;
    bool timed = is_timed(live, sample);
    if (timed)
        count_if_late(live, sample->time, track);
    if (!track) {
        HM_TRY(hm_track_table_open(&live->table, point->key, timed ? HM_FEED_CLOCK : HM_WALL_CLOCK,
                                   needs_extras(live, sample), &track, err));
        track->weight = point->weight;
        if (track->extras_size)
            hm_open_track_extras(track)->anchor = HM_DELTA_START;
    }
    size_t wait = track->extras_size ? wait_before_check(live, track, sample) : SIZE_MAX;
    HM_TRY(hm_track_table_append(&live->table, &track, sample, err));
    track->last_seen = time_on(live, track->clock);
    hm_track_extras *extras = hm_open_track_extras(track);
    if (wait != SIZE_MAX && (extras->check_at == 0 || extras->check_at > track->count + wait))
        extras->check_at = track->count + (uint32_t)wait;
    bool is_final = point->trust != HM_POINT_PROVISIONAL;
    if (is_final && extras && extras->check_at > 0 &&
        (track->count >= extras->check_at || track->count >= live->max_points)) {
        HM_TRY(take_finished_trips(live, track, err));
        track = hm_track_table_find(&live->table, point->key);
    }
    if (track->count >= (is_final ? live->max_points : HM_LIVE_MOST_TRACK_POINTS)) {
        live->full_tracks++;
        HM_TRY(hm_assembler_close(live, track, err));
    }
    return hm_assembler_keep_bounds(live, err);
}

/* Of the kind that has more tracks open. Comparing silences across the two clocks would let the
 * speed of the pipe decide. */
static hm_open_track *longest_silent(const hm_assembler *live)
{
    const size_t *open = live->table.on_clock;
    return live->table
        .oldest[open[HM_WALL_CLOCK] > open[HM_FEED_CLOCK] ? HM_WALL_CLOCK : HM_FEED_CLOCK];
}

hm_status hm_assembler_keep_bounds(hm_assembler *live, hm_error *err)
{
    while (live->table.count > live->max_tracks || live->table.bytes > live->max_bytes) {
        live->evicted++;
        HM_TRY(hm_assembler_close(live, longest_silent(live), err));
    }
    return HM_OK;
}

hm_status hm_assembler_close_all(hm_assembler *live, hm_error *err)
{
    for (size_t clock = 0; clock < HM_CLOCK_COUNT; clock++)
        while (live->table.oldest[clock])
            HM_TRY(hm_assembler_close(live, live->table.oldest[clock], err));
    return HM_OK;
}

void hm_assembler_free(hm_assembler *live)
{
    hm_track_table_free(&live->table);
    hm_timeline_free(&live->timeline);
    hm_trip_builder_free(&live->builder);
    hm_record_queue_free(&live->finished);
    free(live->samples);
}
