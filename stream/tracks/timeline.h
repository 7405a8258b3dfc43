/* Puts the points of one track in time order, and cuts it into curves by the split rules. */
#ifndef HM_TRACKS_TIMELINE_H
#define HM_TRACKS_TIMELINE_H

#include "stream/tracks/sorter.h"
#include "stream/tracks/track.h"

/* Set `memory` and zero the rest. Points of equal time keep their order, and one that has no time
 * stays behind the point that came before it. */
typedef struct {
    size_t memory; /* for points that wait; a curve that is given out comes on top */
    hm_timed_point *samples;
    size_t count, capacity, given;
    double last_time;
    bool started, in_sorter;
    hm_sorter *sorter;
    hm_point *curve;
    size_t curve_capacity;
} hm_timeline;

/* `samples` need not be aligned. */
hm_status hm_timeline_add(hm_timeline *timeline, const void *samples, size_t count, hm_error *err);

/* Sets the vertices and the time of the next curve, which are valid until the next call. After the
 * last curve the timeline is ready for another track. */
hm_status hm_timeline_next(hm_timeline *timeline, const hm_split_rules *rules, hm_curve *curve,
                           hm_error *err);

static inline bool hm_timeline_has_more(const hm_timeline *timeline)
{
    return timeline->given < timeline->count || timeline->in_sorter;
}

void hm_timeline_free(hm_timeline *timeline);

#endif
