/* Puts the points of one track in time order. */
#ifndef HM_TRACKS_TIMELINE_H
#define HM_TRACKS_TIMELINE_H

#include "stream/tracks/sorter.h"
#include "stream/tracks/track.h"

/* Set `memory` and zero the rest. Points of equal time keep their order, and one that has no time
 * stays behind the point that came before it. */
typedef struct {
    size_t memory; /* for points that wait */
    hm_timed_point *samples;
    size_t count, capacity;
    double last_time;
    bool started, in_sorter;
    hm_sorter *sorter;
} hm_timeline;

hm_status hm_timeline_add(hm_timeline *timeline, const hm_timed_point *samples, size_t count,
                          hm_error *err);

/* The next points in order, valid until the next call. After a `*count` of 0 the timeline is ready
 * for another track. */
hm_status hm_timeline_next(hm_timeline *timeline, const hm_timed_point **samples, size_t *count,
                           hm_error *err);

void hm_timeline_free(hm_timeline *timeline);

#endif
