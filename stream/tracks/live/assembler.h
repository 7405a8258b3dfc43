/* Tracks from points as they arrive: session windows by id, each given out as soon as it ends.
 *
 * Whenever the sink is called, the state describes exactly the points that the sink has not been
 * given, so that a checkpoint can be taken from there. */
#ifndef HM_TRACKS_ASSEMBLER_H
#define HM_TRACKS_ASSEMBLER_H

#include "stream/tracks/live/record_queue.h"
#include "stream/tracks/live/track_table.h"
#include "stream/tracks/timeline.h"

#define HM_LIVE_MAX_GAP 600
#define HM_LIVE_TRACK_POINTS 10000
#define HM_LIVE_MOST_TRACK_POINTS 250000 /* that an option may ask for */
#define HM_LIVE_OPEN_TRACKS 125000
#define HM_LIVE_BYTES_A_TRACK 176 /* on average, when there are that many or more */

/* Event time: the time as the points tell it. */
typedef struct {
    double latest;   /* the latest time of a point; NaN before the first */
    double offset;   /* the clock shows latest + offset, so it never runs back */
    uint32_t behind; /* points in a row that were far behind the latest */
} hm_feed_clock;

typedef struct {
    const hm_track_rules *rules;
    hm_trip_sink sink;
    size_t max_points, max_tracks, max_bytes;
    bool keeps_positions;
    uint64_t *dropped; /* counts by cause to add to, or NULL */

    hm_track_table table;
    hm_feed_clock feed;
    double wall;      /* seconds since 1970 when the last bytes came; the caller sets it */
    bool fell_silent; /* for longer than the gap, since the clock last moved */

    hm_record_queue finished; /* curves that the sink is about to get */

    uint64_t late_points, evicted, full_tracks;
    hm_timed_point *samples;
    size_t sample_capacity;
    hm_timeline timeline;
    hm_trip_builder builder;
} hm_assembler;

/* Keeps the pointer to `rules`. A bound of 0 is the built-in one. */
void hm_assembler_init(hm_assembler *live, const hm_track_rules *rules, hm_trip_sink sink,
                       size_t max_points, size_t max_tracks);

void hm_assembler_set_bounds(hm_assembler *live, size_t max_points, size_t max_tracks);

typedef enum {
    HM_POINT_SURE,
    HM_POINT_EARLY,      /* its time must not move the clock */
    HM_POINT_PROVISIONAL /* it may be taken back, so its place must not end its track */
} hm_point_trust;

/* A point on its way in. */
typedef struct {
    hm_text key;
    double weight;
    hm_timed_point sample;
    hm_point_trust trust;
    hm_open_track *track; /* set by hm_assembler_prepare */
} hm_arrival;

static inline hm_arrival hm_arrival_of(const hm_record *held)
{
    const hm_curve *curve = &held->trip.curve;
    return (hm_arrival){
        .key = curve->id,
        .weight = curve->weight,
        .sample = {held->points[0], curve->time, held->trip.position, held->status.split},
        .trust = held->status.state == HM_RECORD_EARLY ? HM_POINT_EARLY : HM_POINT_SURE};
}

/* Ends the tracks that this point shows to be over. Repeating the call does no harm. */
hm_status hm_assembler_prepare(hm_assembler *live, hm_arrival *point, hm_error *err);

/* Follows hm_assembler_prepare. The point is part of the state before the sink is called. */
hm_status hm_assembler_add(hm_assembler *live, const hm_arrival *point, hm_error *err);

/* A track as it is saved. */
typedef struct {
    hm_text key;
    double weight, last_seen;
    hm_track_clock clock;
    const hm_track_extras *extras; /* may be NULL */
    const hm_timed_point *samples;
    size_t count;
} hm_saved_track;

/* Opens a track whose key is not in use, as the newest. The sink is not called. */
hm_status hm_assembler_reopen(hm_assembler *live, const hm_saved_track *saved, hm_error *err);

/* Removes a track from the table, and puts its points in `live->samples`. The caller frees it. */
hm_status hm_assembler_remove(hm_assembler *live, hm_open_track *track, hm_error *err);

/* Takes a point out of the open track with this key. `*was_there` says whether it could. */
hm_status hm_assembler_retract(hm_assembler *live, hm_text key, hm_delta_base point,
                               bool *was_there, hm_error *err);

/* The latest time was wrong, and is `time`. Tracks age from here as if the clock had stood still.
 */
void hm_assembler_set_back(hm_assembler *live, double time);

/* Ends the tracks that have been silent for too long, `quiet` seconds after the last bytes. */
hm_status hm_assembler_age(hm_assembler *live, double quiet, hm_error *err);

hm_status hm_assembler_close(hm_assembler *live, hm_open_track *track, hm_error *err);
hm_status hm_assembler_close_all(hm_assembler *live, hm_error *err);

/* Ends the oldest tracks until the rest are within the bounds. */
hm_status hm_assembler_keep_bounds(hm_assembler *live, hm_error *err);

void hm_assembler_free(hm_assembler *live);

#endif
