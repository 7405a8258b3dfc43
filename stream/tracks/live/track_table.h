/* The table of a feed's open tracks: a chained hash table by key, and for each clock a list from
 * the least to the most recently seen. */
#ifndef HM_TRACKS_TRACK_TABLE_H
#define HM_TRACKS_TRACK_TABLE_H

#include "stream/tracks/live/delta_coding.h"
#include "stream/tracks/trips/trip_builder.h"

/* A track ages on the feed's own clock if its points have times, and else on the wall clock. */
typedef enum { HM_FEED_CLOCK, HM_WALL_CLOCK, HM_CLOCK_COUNT } hm_track_clock;

/* What only some tracks need: those with rules for trips, a split value or positions. */
typedef struct {
    hm_track_context context; /* of its first point */
    hm_tags tags;
    hm_delta_base anchor; /* since this point it has not gone far, so it may have stopped */
    uint32_t check_at;    /* the count of points at which to look for a finished trip; 0: none */
} hm_track_extras;

typedef struct hm_open_track {
    struct hm_open_track *older, *newer, *next_in_slot;
    double weight;
    double last_seen; /* when its last point came, on its clock */
    double earliest;  /* of its points' times */
    hm_delta_base latest;
    uint32_t size, capacity; /* of `bytes` */
    uint32_t count;          /* of points */
    uint16_t key_size;
    uint8_t clock;
    uint8_t extras_size;
    _Alignas(hm_track_extras) unsigned char bytes[]; /* any extras, the key, the encoded points */
} hm_open_track;

/* Set `seed` and zero the rest. */
typedef struct {
    uint64_t seed;
    hm_open_track **slots;
    size_t slot_count, count;
    size_t bytes; /* without the extras */
    hm_open_track *oldest[HM_CLOCK_COUNT], *newest[HM_CLOCK_COUNT];
    size_t on_clock[HM_CLOCK_COUNT]; /* these add up to `count` */
} hm_track_table;

static inline hm_text hm_open_track_key(const hm_open_track *track)
{
    return (hm_text){(const char *)track->bytes + track->extras_size, track->key_size};
}

/* NULL if it has none. */
static inline hm_track_extras *hm_open_track_extras(hm_open_track *track)
{
    return track->extras_size ? (hm_track_extras *)(void *)track->bytes : NULL;
}

/* `samples` has room for the track's count. */
void hm_open_track_unpack(const hm_open_track *track, hm_timed_point *samples);

hm_open_track *hm_track_table_find(const hm_track_table *table, hm_text key);

/* Lists a track that has no points yet, as the newest. */
hm_status hm_track_table_open(hm_track_table *table, hm_text key, hm_track_clock clock,
                              bool with_extras, hm_open_track **out, hm_error *err);

/* Adds a point and makes the track the newest. The track may move. */
hm_status hm_track_table_append(hm_track_table *table, hm_open_track **track,
                                const hm_timed_point *sample, hm_error *err);

/* The caller frees the track. */
void hm_track_table_remove(hm_track_table *table, hm_open_track *track);

void hm_track_table_free(hm_track_table *table);

#endif
