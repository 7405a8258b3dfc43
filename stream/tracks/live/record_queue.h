/* Copies of points and whole curves that have to wait, in order of arrival. */
#ifndef HM_TRACKS_RECORD_QUEUE_H
#define HM_TRACKS_RECORD_QUEUE_H

#include "stream/tracks/track.h"

/* What the clock guard makes of a record. Checkpoints store these numbers. */
typedef enum {
    HM_RECORD_ON_TIME = 0,
    HM_RECORD_EARLY = 1, /* it counts, but its time is not believed */
    HM_RECORD_SET_ASIDE = 2,
    HM_RECORD_AHEAD = 3, /* these three wait for a verdict */
    HM_RECORD_FAR_AHEAD = 4,
    HM_RECORD_BEHIND = 5
} hm_record_state;

typedef struct {
    bool is_point;
    hm_record_state state;
    uint64_t split;                   /* of a point */
    uint64_t sender, passed, current; /* a hash of the id, and the guard's counts on arrival */
} hm_record_status;

typedef struct hm_record {
    struct hm_record *previous, *next;
    hm_trip trip; /* for a point: a curve of one vertex, whose id is its track's key */
    hm_record_status status;
    hm_point points[]; /* and then the id */
} hm_record;

/* All zeros is empty. */
typedef struct {
    hm_record *first, *last;
    size_t count, bytes;
} hm_record_queue;

/* The copy is then `queue->last`. */
hm_status hm_record_queue_add(hm_record_queue *queue, const hm_trip *trip, hm_error *err);

/* The caller frees the record. */
hm_record *hm_record_queue_take(hm_record_queue *queue, hm_record *record);

void hm_record_queue_free(hm_record_queue *queue);

#endif
