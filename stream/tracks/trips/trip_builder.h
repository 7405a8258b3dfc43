/* Makes the curves of a track from its points in time order, as they come and in any chunking:
 * cuts at gaps and splits, drops wild points, cuts at jumps and stays, and drops small curves. */
#ifndef HM_TRACKS_TRIP_BUILDER_H
#define HM_TRACKS_TRIP_BUILDER_H

#include "stream/tracks/trips/point_filter.h"

enum { HM_DROP_KINDS = HM_DROP_TOO_SMALL + 1 };

/* All that the points before one leave behind for those from it on. All zeros is a track's start.
 */
typedef struct {
    hm_pace pace;
    hm_point stay;   /* its centre, if `in_stay` */
    double time;     /* of the point, if `is_kept` */
    uint32_t pieces; /* curves given so far */
    bool is_kept;    /* the point has passed the filter */
    bool has_pace, in_stay;
} hm_track_context;

/* The latest point from which the rest of a track can be built anew, with the same outcome. */
typedef struct {
    hm_track_context context;
    uint64_t index;                  /* among the points that were added */
    uint64_t dropped[HM_DROP_KINDS]; /* before it */
} hm_restart;

/* Set `rules` and `sink`, and zero the rest. */
typedef struct {
    const hm_track_rules *rules;
    hm_trip_sink sink;
    bool keeps_positions; /* may be set too */
    hm_restart restart;
    uint64_t dropped[HM_DROP_KINDS]; /* of this track */

    hm_track_context awaited; /* of a point that is still to come, if `is_kept` */
    uint64_t index, split;    /* of the next point to judge; the latest value that was not 0 */
    double time;              /* of the last point added */
    hm_timed_point undecided[2 * HM_FILTER_LOOKAHEAD];
    size_t undecided_count;
    hm_point_filter filter;

    hm_trip trip; /* that is being built */
    hm_point *points;
    double *times; /* only with a rule for stops */
    uint64_t *positions;
    size_t count, capacity, time_capacity, position_capacity;
    size_t anchor,
        far_point; /* the first point that may begin a stay; one that ruled out the last */
    bool in_stay, follows_stay;
    hm_point stay;
    double stay_distance2; /* of the last point */
} hm_trip_builder;

/* Starts a track, and keeps the pointer in `id`. `context` may be NULL. */
void hm_trip_builder_begin(hm_trip_builder *builder, hm_text id, double weight,
                           const hm_track_context *context);

/* A curve that is past HM_MAX_VERTICES goes to the sink at once, to be refused. */
hm_status hm_trip_builder_add(hm_trip_builder *builder, const hm_timed_point *points, size_t count,
                              hm_error *err);

/* Without this call the track stays unfinished, and `restart` says where to go on. */
hm_status hm_trip_builder_end(hm_trip_builder *builder, hm_error *err);

void hm_trip_builder_free(hm_trip_builder *builder);

#endif
