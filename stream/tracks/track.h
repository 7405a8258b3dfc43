/* What the two ways of assembling tracks share: points with times, keys, and the rules that make
 * curves of a track. */
#ifndef HM_TRACKS_TRACK_H
#define HM_TRACKS_TRACK_H

#include "core/base/curves.h"

typedef struct {
    hm_point point;
    double time;       /* NaN: unknown */
    uint64_t position; /* where it was read; see hm_position */
    uint64_t split;    /* a track ends where this changes; 0: none */
} hm_timed_point;

/* A position has the input's number above its row. The row is 0 where nobody asks for it. */
enum { HM_ROW_BITS = 40, HM_SOURCE_BITS = 23 };

static inline uint64_t hm_position(uint64_t source, uint64_t row)
{
    return source % (UINT64_C(1) << HM_SOURCE_BITS) << HM_ROW_BITS |
           row % (UINT64_C(1) << HM_ROW_BITS);
}

static inline size_t hm_position_source(uint64_t position)
{
    return (size_t)((position >> HM_ROW_BITS) % (UINT64_C(1) << HM_SOURCE_BITS));
}

static inline uint64_t hm_position_row(uint64_t position)
{
    return position % (UINT64_C(1) << HM_ROW_BITS);
}

/* A track's key is its id. Tracks that must stay apart although their ids are equal add this
 * byte, which no UTF-8 text has, and then a number. */
#define HM_KEY_SEPARATOR '\xff'
#define HM_MAX_KEY_BYTES (HM_MAX_ID_BYTES + 1 + sizeof(uint64_t))

hm_text hm_key_make(hm_text id, uint64_t number, char key[HM_MAX_KEY_BYTES]);
hm_text hm_key_id(hm_text key);

/* For hash tables. A `seed` that the input cannot know keeps it from filling one slot. */
uint64_t hm_key_hash(hm_text key, uint64_t seed);
uint64_t hm_key_seed(void);

/* 0 turns a rule off. Distances are in metres for degrees, and else in the coordinates' unit. */
typedef struct {
    double max_gap, max_jump;
    double stop, stop_radius, min_extent, max_speed;
    bool despike;
    hm_units units;
    bool times_are_ranks; /* they only order the points */
} hm_track_rules;

static inline bool hm_rules_filter_points(const hm_track_rules *rules)
{
    return rules->despike || rules->max_speed > 0;
}

/* Whether what becomes of a point depends on more than the point before it. */
static inline bool hm_rules_need_context(const hm_track_rules *rules)
{
    return hm_rules_filter_points(rules) || rules->stop > 0;
}

static inline bool hm_is_gap(const hm_track_rules *rules, double from, double to)
{
    return rules->max_gap > 0 && !rules->times_are_ranks && to - from > rules->max_gap;
}

static inline bool hm_is_split(uint64_t from, uint64_t to)
{
    return from != to && from != 0 && to != 0;
}

bool hm_is_jump(const hm_track_rules *rules, hm_point from, hm_point to);

/* A curve that a track has given, with where it starts. */
typedef struct {
    hm_curve curve;
    double start;              /* the time of its first point, or NaN */
    uint64_t position;         /* of that point */
    uint32_t piece;            /* its number among the track's curves, from 1 */
    const uint64_t *positions; /* of all its points, or NULL */
} hm_trip;

typedef struct {
    void *context;
    hm_status (*take)(void *context, const hm_trip *trip, hm_error *err);
} hm_trip_sink;

#endif
