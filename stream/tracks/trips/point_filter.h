/* Finds the wild points of a track: spikes, and points that would need too high a speed. A point
 * is judged by those that were kept before it, and by a few that follow. */
#ifndef HM_TRACKS_POINT_FILTER_H
#define HM_TRACKS_POINT_FILTER_H

#include "stream/tracks/step.h"
#include "stream/tracks/track.h"

/* No verdict needs more points than this, the judged one included. */
enum { HM_FILTER_LOOKAHEAD = 8 };

/* The largest squared step and speed of late: each is halved at every step. */
typedef struct {
    double step2, speed2;
} hm_pace;

/* All zeros is the start of a track. */
typedef struct {
    hm_pace pace;
    hm_timed_point last; /* that was kept */
    bool has_last, has_pace;
} hm_point_filter;

typedef enum {
    HM_POINT_KEPT,
    HM_POINT_ELSEWHERE, /* kept, but the track has moved there faster than it can, and stays */
    HM_POINT_SPIKE,
    HM_POINT_TOO_FAST,
    HM_POINT_UNDECIDED /* more points are needed */
} hm_point_verdict;

/* The points from the judged one on. */
typedef struct {
    const hm_timed_point *points;
    size_t count;
    bool is_all; /* the track ends with them */
} hm_lookahead;

/* Judges the first point, and moves on past it if it is kept. A spike has `*spike_length` points.
 */
hm_point_verdict hm_point_filter_judge(hm_point_filter *filter, const hm_track_rules *rules,
                                       hm_lookahead next, size_t *spike_length);

/* A quick test of a whole curve, which is false only if the filter would find no spike in it. */
bool hm_may_have_spike(hm_line line, hm_units units);

#endif
