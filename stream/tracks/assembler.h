/* Tracks from points as they arrive: session windows by id, each given out as soon as it ends.
 *
 * Whenever the sink is called, the state describes exactly the points that the sink has not been
 * given, so that a checkpoint can be taken from there. */
#ifndef HM_TRACKS_ASSEMBLER_H
#define HM_TRACKS_ASSEMBLER_H

#include "stream/tracks/timeline.h"
#include "stream/tracks/track_table.h"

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
    const hm_split_rules *rules;
    hm_track_sink sink;
    size_t max_points, max_tracks, max_bytes;

    hm_track_table table;
    hm_feed_clock feed;
    double wall;      /* seconds since 1970 when the last bytes came; the caller sets it */
    bool fell_silent; /* for longer than the gap, since the clock last moved */

    /* Late points can make several curves of one track. While the sink gets any but the last,
     * this is the track, with the number of curves that are given. */
    const hm_open_track *closing;
    uint32_t curves_given;

    uint64_t late_points, evicted, full_tracks;
    hm_timed_point *samples;
    size_t sample_capacity;
    hm_timeline timeline;
} hm_assembler;

/* Keeps the pointer to `rules`. A bound of 0 is the built-in one. */
void hm_assembler_init(hm_assembler *live, const hm_split_rules *rules, hm_track_sink sink,
                       size_t max_points, size_t max_tracks);

void hm_assembler_set_bounds(hm_assembler *live, size_t max_points, size_t max_tracks);

/* Ends the tracks that this point shows to be over. `*track` is then the open one with this key,
 * or NULL, for hm_assembler_add. Repeating the call does no harm. */
hm_status hm_assembler_prepare(hm_assembler *live, hm_text key, const hm_timed_point *sample,
                               hm_open_track **track, hm_error *err);

/* The point is part of the state before the sink is called. */
hm_status hm_assembler_add(hm_assembler *live, hm_open_track *track, hm_text key, double weight,
                           const hm_timed_point *sample, hm_error *err);

/* Ends the tracks that have been silent for too long, `quiet` seconds after the last bytes. */
hm_status hm_assembler_age(hm_assembler *live, double quiet, hm_error *err);

hm_status hm_assembler_close(hm_assembler *live, hm_open_track *track, hm_error *err);
hm_status hm_assembler_close_all(hm_assembler *live, hm_error *err);

/* Ends the oldest tracks until the rest are within the bounds. */
hm_status hm_assembler_keep_bounds(hm_assembler *live, hm_error *err);

void hm_assembler_free(hm_assembler *live);

#endif
