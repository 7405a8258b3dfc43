/* What the two ways of assembling tracks share: points with times, and where a track splits. */
#ifndef HM_TRACKS_TRACK_H
#define HM_TRACKS_TRACK_H

#include "core/base/curves.h"

typedef struct {
    hm_point point;
    double time; /* NaN: unknown */
} hm_timed_point;

enum { HM_TIMED_POINT_VALUES = 3 };
_Static_assert(sizeof(hm_timed_point) == HM_TIMED_POINT_VALUES * sizeof(double),
               "samples are flat doubles");

/* A track's key is its id. Tracks that must stay apart although their ids are equal add this
 * byte, which no UTF-8 text has, and then a number. */
#define HM_KEY_SEPARATOR '\xff'
#define HM_MAX_KEY_BYTES (HM_MAX_ID_BYTES + 1 + sizeof(uint64_t))

hm_text hm_key_id(hm_text key);

/* For hash tables. A `seed` that the input cannot know keeps it from filling one slot. */
uint64_t hm_key_hash(hm_text key, uint64_t seed);
uint64_t hm_key_seed(void);

typedef struct {
    double max_gap, max_jump; /* 0: no limit */
    hm_units units;
    bool times_are_ranks; /* they only order the points */
} hm_split_rules;

bool hm_is_jump(const hm_split_rules *rules, hm_point from, hm_point to);

static inline bool hm_splits_between(const hm_split_rules *rules, const hm_timed_point *from,
                                     const hm_timed_point *to)
{
    return (rules->max_gap > 0 && !rules->times_are_ranks &&
            to->time - from->time > rules->max_gap) ||
           (rules->max_jump > 0 && hm_is_jump(rules, from->point, to->point));
}

/* Where finished tracks go. */
typedef struct {
    void *context;
    hm_status (*take)(void *context, const hm_curve *curve, hm_error *err);
} hm_track_sink;

#endif
