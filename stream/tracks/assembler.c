#include "stream/tracks/assembler.h"

#include "core/base/array.h"

enum {
    TIMELINE_MEMORY = 1 << 20,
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

void hm_assembler_init(hm_assembler *live, const hm_split_rules *rules, hm_track_sink sink,
                       size_t max_points, size_t max_tracks)
{
    *live = (hm_assembler){.rules = rules,
                           .sink = sink,
                           .table.seed = hm_key_seed(),
                           .feed.latest = NAN,
                           .timeline.memory = TIMELINE_MEMORY};
    hm_assembler_set_bounds(live, max_points, max_tracks);
}

hm_status hm_assembler_close(hm_assembler *live, hm_open_track *track, hm_error *err)
{
    HM_TRY(HM_RESERVE(live->samples, live->sample_capacity, track->count, err));
    hm_open_track_unpack(track, live->samples);
    HM_TRY(hm_timeline_add(&live->timeline, live->samples, track->count, err));
    hm_curve curve = {.weight = track->weight, .id = hm_key_id(hm_open_track_key(track))};
    HM_TRY(hm_timeline_next(&live->timeline, live->rules, &curve, err));
    live->closing = track;
    for (live->curves_given = 1; hm_timeline_has_more(&live->timeline); live->curves_given++) {
        HM_TRY(live->sink.take(live->sink.context, &curve, err));
        HM_TRY(hm_timeline_next(&live->timeline, live->rules, &curve, err));
    }
    live->closing = NULL;
    hm_track_table_remove(&live->table, track);
    hm_status status = live->sink.take(live->sink.context, &curve, err);
    free(track);
    return status;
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

hm_status hm_assembler_prepare(hm_assembler *live, hm_text key, const hm_timed_point *sample,
                               hm_open_track **track, hm_error *err)
{
    if (is_timed(live, sample)) {
        if (!(sample->time <= live->feed.latest)) {
            live->feed.latest = sample->time;
            live->fell_silent = false;
        }
        HM_TRY(close_silent(live, HM_FEED_CLOCK, time_on(live, HM_FEED_CLOCK), err));
    }
    hm_open_track *open = *track = hm_track_table_find(&live->table, key);
    if (!open || sample->time < open->latest.time ||
        !hm_splits_between(live->rules, &open->latest, sample))
        return HM_OK;
    *track = NULL;
    return hm_assembler_close(live, open, err);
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
        *feed = (hm_feed_clock){.latest = time, .offset = feed->offset + lag};
}

hm_status hm_assembler_add(hm_assembler *live, hm_open_track *track, hm_text key, double weight,
                           const hm_timed_point *sample, hm_error *err)
{
    bool timed = is_timed(live, sample);
    if (timed)
        count_if_late(live, sample->time, track);
    if (!track) {
        HM_TRY(hm_track_table_open(&live->table, key, timed ? HM_FEED_CLOCK : HM_WALL_CLOCK, &track,
                                   err));
        track->weight = weight;
    }
    HM_TRY(hm_track_table_append(&live->table, &track, sample, err));
    track->last_seen = time_on(live, track->clock);
    if (track->count >= live->max_points) {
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
    free(live->samples);
}
