/* Keeps a single sender from moving a feed's clock. A record whose time jumps ahead is held until
 * those that follow tell whether the feed has moved on too. docs/guide/live.md has the rules. */
#ifndef HM_TRACKS_CLOCK_GUARD_H
#define HM_TRACKS_CLOCK_GUARD_H

#include "stream/tracks/live/record_queue.h"

/* Seconds ahead of the clock. A record within `tolerance` is believed at once. One that the feed
 * does not follow still counts if it is within `far`, and is set aside if not. */
typedef struct {
    double tolerance, far;
} hm_guard_limits;

typedef struct {
    double time;              /* the latest that is believed; NaN before the first */
    uint64_t leader;          /* the sender that told it */
    double second;            /* the latest that any other has told; NaN if none has */
    double longest_jump;      /* that was believed: a sparse feed has long ones */
    double wall;              /* when a record was last believed */
    uint64_t passed, current; /* records believed, and those of them that were not late */
} hm_guard_clock;

#define HM_GUARD_CLOCK_START ((hm_guard_clock){.time = NAN, .second = NAN, .wall = NAN})

typedef struct {
    hm_guard_clock clock;
    hm_guard_limits for_points, for_curves;
    double wall; /* seconds since 1970, or 0 for input that is not live; the caller sets it */
    hm_record_queue held;
    bool has_set_back; /* the clock; the caller clears it */
} hm_clock_guard;

/* `time_scale` is that of hm_reader_options. */
void hm_clock_guard_set_limits(hm_clock_guard *guard, double max_gap, double time_scale);

/* Whether a record can go on at once, without hm_clock_guard_hold. Nothing changes until
 * hm_clock_guard_believe, which must follow. */
bool hm_clock_guard_passes(const hm_clock_guard *guard, bool is_point, double time);
void hm_clock_guard_believe(hm_clock_guard *guard, bool is_point, hm_text id, double time);

/* Queues a copy, and gives any verdicts that it allows. */
hm_status hm_clock_guard_hold(hm_clock_guard *guard, const hm_trip *trip, bool is_point,
                              uint64_t split, hm_error *err);

/* For a checkpoint: queues a record as it was, and notes a time that a sender had told. */
hm_status hm_clock_guard_restore(hm_clock_guard *guard, const hm_trip *trip,
                                 hm_record_status status, hm_error *err);
void hm_clock_guard_recall(hm_clock_guard *guard, hm_text id, double time);
bool hm_clock_guard_is_full(const hm_clock_guard *guard);

/* These give verdicts for lack of further records: during a pause, and at the end to all. */
void hm_clock_guard_pause(hm_clock_guard *guard);
void hm_clock_guard_finish(hm_clock_guard *guard);

/* The first held record if it has its verdict, or NULL. None overtakes another, so a feed that is
 * believed gives what it would with no guard. The caller takes it from `held`. */
static inline hm_record *hm_clock_guard_next(const hm_clock_guard *guard)
{
    hm_record *first = guard->held.first;
    return first && first->status.state < HM_RECORD_AHEAD ? first : NULL;
}

/* Whether a second sender has told nearly the same time. */
bool hm_clock_guard_is_sure(const hm_clock_guard *guard);

#endif
