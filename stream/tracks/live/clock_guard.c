#include "stream/tracks/live/clock_guard.h"

#include "core/base/scalar.h"

enum {
    YOUNG = 8,           /* a feed of fewer records has no pace yet */
    RUN = 8,             /* held records in a row that are looked at together */
    REBUTTALS = 16,      /* records at the clock's time, which show that the feed has not moved */
    MOST_PASSED = 256,   /* late records, which show that it has no order */
    MOST_HELD = 10000,   /* records of one sender, which show that it is the feed */
    MOST_BYTES = 4 << 20 /* likewise */
};

static const double JUMP_FACTOR = 10, HOUR = 3600, DAY = 24 * 3600;

/* The latest held records of one kind, that no record at the clock's time has followed. */
typedef struct {
    size_t count, senders; /* senders up to three */
    uint64_t top_sender;
    double top, next, other, least; /* `next`: the second record; `other`: the second sender */
} run;

/* A jump of over half the gap could end tracks that are not silent. Whole curves are dated by their
 * ends but often come in order of their starts, so they get more room. */
void hm_clock_guard_set_limits(hm_clock_guard *guard, double max_gap, double time_scale)
{
    double scale = time_scale > 0 ? time_scale : INFINITY, tolerance = hm_min(max_gap, scale) / 2;
    guard->for_points = (hm_guard_limits){tolerance, hm_max(hm_clamp(scale, HOUR, DAY), tolerance)};
    tolerance = hm_max(scale / 2, HOUR);
    guard->for_curves = (hm_guard_limits){tolerance, hm_max(DAY, tolerance)};
}

static const hm_guard_limits *limits_of(const hm_clock_guard *guard, bool is_point)
{
    return is_point ? &guard->for_points : &guard->for_curves;
}

static double far_of(const hm_clock_guard *guard, bool is_point)
{
    return hm_max(limits_of(guard, is_point)->far, JUMP_FACTOR * guard->clock.longest_jump);
}

static double time_of(const hm_record *record)
{
    return record->trip.curve.time;
}

bool hm_clock_guard_is_sure(const hm_clock_guard *guard)
{
    return guard->clock.time - guard->clock.second <= far_of(guard, true);
}

/* A jump is no surprise if the wall clock has moved about as far. */
static bool is_ahead(const hm_clock_guard *guard, bool is_point, double time)
{
    const hm_guard_limits *limits = limits_of(guard, is_point);
    double jump = time - guard->clock.time;
    return jump > (guard->clock.passed < YOUNG ? limits->far : limits->tolerance) &&
           !(2 * (guard->wall - guard->clock.wall) >= jump);
}

static bool is_behind(const hm_clock_guard *guard, bool is_point, double time)
{
    return guard->clock.time - time > limits_of(guard, is_point)->far &&
           !hm_clock_guard_is_sure(guard);
}

bool hm_clock_guard_passes(const hm_clock_guard *guard, bool is_point, double time)
{
    return guard->held.count == 0 && !is_ahead(guard, is_point, time) &&
           !is_behind(guard, is_point, time);
}

static void move_clock(hm_guard_clock *clock, uint64_t sender, double time)
{
    if (time <= clock->time) {
        if (sender != clock->leader && !(time <= clock->second))
            clock->second = time;
        return;
    }
    if (time - clock->time > clock->longest_jump && clock->passed > 1)
        clock->longest_jump = time - clock->time;
    if (sender != clock->leader)
        clock->second = clock->time;
    clock->leader = sender;
    clock->time = time;
}

static void count_believed(hm_clock_guard *guard, bool is_point, double time)
{
    hm_guard_clock *clock = &guard->clock;
    clock->passed++;
    clock->current += clock->time - time <= limits_of(guard, is_point)->tolerance;
    clock->wall = guard->wall > 0 ? guard->wall : NAN;
}

/* A curve with no id is its own sender. */
static uint64_t sender_of(const hm_clock_guard *guard, hm_text id)
{
    return id.size > 0 ? hm_key_hash(id, 0) : guard->clock.passed + guard->held.count + 1;
}

void hm_clock_guard_believe(hm_clock_guard *guard, bool is_point, hm_text id, double time)
{
    if (!(time <= guard->clock.second))
        move_clock(&guard->clock, sender_of(guard, id), time);
    count_believed(guard, is_point, time);
}

void hm_clock_guard_recall(hm_clock_guard *guard, hm_text id, double time)
{
    hm_guard_clock *clock = &guard->clock;
    if (time >= clock->time && clock->leader == 0)
        clock->leader = sender_of(guard, id);
    else if (time <= clock->time)
        move_clock(clock, sender_of(guard, id), time);
}

static bool waits(const hm_record *record)
{
    return record->status.state >= HM_RECORD_AHEAD;
}

static void decide(hm_clock_guard *guard, hm_record *record, hm_record_state verdict)
{
    record->status.state = verdict;
    if (verdict != HM_RECORD_ON_TIME || isnan(time_of(record)))
        return;
    move_clock(&guard->clock, record->status.sender, time_of(record));
    count_believed(guard, record->status.is_point, time_of(record));
}

/* In order, so that each can bring the next within the tolerance. */
static void believe_until(hm_clock_guard *guard, double time)
{
    for (hm_record *record = guard->held.first; record; record = record->next)
        if (waits(record) &&
            (time_of(record) <= time || !is_ahead(guard, record->status.is_point, time_of(record))))
            decide(guard, record, HM_RECORD_ON_TIME);
}

static run latest_run(const hm_clock_guard *guard, bool behind)
{
    run found = {.top = -INFINITY, .next = -INFINITY, .other = -INFINITY, .least = INFINITY};
    uint64_t senders[2] = {0};
    for (const hm_record *record = guard->held.last; record && found.count < RUN;
         record = record->previous) {
        if (record->status.current != guard->clock.current)
            break;
        if (!waits(record) || (record->status.state == HM_RECORD_BEHIND) != behind)
            continue;
        double time = time_of(record);
        if (record->status.sender != found.top_sender)
            found.other = hm_max(found.other, hm_min(time, found.top));
        found.next = hm_max(found.next, hm_min(time, found.top));
        found.top_sender = time > found.top ? record->status.sender : found.top_sender;
        found.top = hm_max(found.top, time);
        found.least = hm_min(found.least, time);
        found.count++;
        if (found.senders < 3 && (found.senders < 1 || senders[0] != record->status.sender) &&
            (found.senders < 2 || senders[1] != record->status.sender) && found.senders++ < 2)
            senders[found.senders - 1] = record->status.sender;
    }
    return found;
}

static bool is_only_sender(const hm_clock_guard *guard, uint64_t sender)
{
    return isnan(guard->clock.second) && sender == guard->clock.leader;
}

/* The clock follows as far as two senders agree, or two records of a feed's only sender. A far jump
 * takes a third sender or more records, since two wrong clocks can report in a row. */
static void follow_run(hm_clock_guard *guard, bool is_point)
{
    run ahead = latest_run(guard, false);
    bool is_alone = ahead.senders == 1 && is_only_sender(guard, ahead.top_sender);
    double agreed = is_alone ? ahead.next : ahead.other;
    if (!isfinite(agreed) || (agreed - guard->clock.time > far_of(guard, is_point) &&
                              ahead.count < RUN && (is_alone ? ahead.count : ahead.senders) <= 2))
        return;
    believe_until(guard, agreed);
    /* Those that came before a record are no evidence against it. */
    for (hm_record *record = guard->held.last; record && waits(record); record = record->previous) {
        record->status.passed = guard->clock.passed;
        record->status.current = guard->clock.current;
    }
}

/* It is the clock that is wrong if one sender set it, and the records that are far behind it agree
 * with each other. They then start the clock anew. Otherwise they are only late. */
static void judge_behind(hm_clock_guard *guard, size_t enough)
{
    hm_guard_clock *clock = &guard->clock;
    run behind = latest_run(guard, true);
    if (behind.count < enough)
        return;
    if (behind.count > 1 && clock->time - behind.top > JUMP_FACTOR * (behind.top - behind.least) &&
        (behind.senders > 1 || clock->passed <= 2 || behind.top_sender == clock->leader)) {
        clock->time = clock->second = NAN;
        clock->longest_jump = 0;
        guard->has_set_back = true;
    }
    for (hm_record *record = guard->held.first; record; record = record->next)
        if (record->status.state == HM_RECORD_BEHIND)
            decide(guard, record, HM_RECORD_ON_TIME);
}

static void reject(hm_clock_guard *guard, hm_record *record)
{
    decide(guard, record,
           !is_ahead(guard, record->status.is_point, time_of(record)) ? HM_RECORD_ON_TIME
           : record->status.state == HM_RECORD_FAR_AHEAD              ? HM_RECORD_SET_ASIDE
                                                                      : HM_RECORD_EARLY);
}

/* Gives verdicts to the oldest records, which the feed has not followed. */
static void judge_oldest(hm_clock_guard *guard)
{
    hm_guard_clock now = guard->clock;
    for (hm_record *record = guard->held.first; record; record = record->next) {
        if (!waits(record))
            continue;
        if (now.current - record->status.current >= REBUTTALS)
            reject(guard, record);
        else if (now.passed - record->status.passed >= MOST_PASSED)
            decide(guard, record,
                   record->status.state == HM_RECORD_FAR_AHEAD ? HM_RECORD_EARLY
                                                               : HM_RECORD_ON_TIME);
        else
            return;
    }
}

/* A sender that goes on in short steps has not jumped, however far it gets. */
static bool is_far_ahead(const hm_clock_guard *guard, const hm_record *record)
{
    const hm_record *before = record->previous;
    bool goes_on = before && before->status.state == HM_RECORD_AHEAD &&
                   before->status.sender == record->status.sender;
    return time_of(record) - (goes_on ? time_of(before) : guard->clock.time) >
           far_of(guard, record->status.is_point);
}

hm_status hm_clock_guard_restore(hm_clock_guard *guard, const hm_trip *trip,
                                 hm_record_status status, hm_error *err)
{
    HM_TRY(hm_record_queue_add(&guard->held, trip, err));
    guard->held.last->status = status;
    return HM_OK;
}

bool hm_clock_guard_is_full(const hm_clock_guard *guard)
{
    return guard->held.count > MOST_HELD || guard->held.bytes > MOST_BYTES;
}

hm_status hm_clock_guard_hold(hm_clock_guard *guard, const hm_trip *trip, bool is_point,
                              uint64_t split, hm_error *err)
{
    uint64_t sender = sender_of(guard, trip->curve.id);
    double time = trip->curve.time;
    const hm_record *last = guard->held.last;
    if (last && last->status.state == HM_RECORD_BEHIND && !is_behind(guard, is_point, time))
        judge_behind(guard, 1);
    hm_record_status status = {is_point, HM_RECORD_AHEAD,     split,
                               sender,   guard->clock.passed, guard->clock.current};
    HM_TRY(hm_clock_guard_restore(guard, trip, status, err));
    hm_record *record = guard->held.last;
    if (is_ahead(guard, is_point, time)) {
        record->status.state = is_far_ahead(guard, record) ? HM_RECORD_FAR_AHEAD : HM_RECORD_AHEAD;
        follow_run(guard, is_point);
    } else if (is_behind(guard, is_point, time)) {
        record->status.state = HM_RECORD_BEHIND;
        judge_behind(guard, RUN);
    } else {
        decide(guard, record, HM_RECORD_ON_TIME);
    }
    judge_oldest(guard);
    if (hm_clock_guard_is_full(guard))
        believe_until(guard, INFINITY);
    return HM_OK;
}

void hm_clock_guard_pause(hm_clock_guard *guard)
{
    judge_behind(guard, 3);
    uint64_t current = guard->clock.current;
    for (hm_record *record = guard->held.first; record; record = record->next) {
        if (record->status.state == HM_RECORD_BEHIND || !waits(record))
            continue;
        if (record->status.current != current)
            reject(guard, record);
        else if (time_of(record) - guard->clock.time <= HOUR)
            decide(guard, record, HM_RECORD_ON_TIME);
    }
}

void hm_clock_guard_finish(hm_clock_guard *guard)
{
    judge_behind(guard, 1);
    uint64_t current = guard->clock.current;
    bool is_lone = latest_run(guard, false).count == 1 && guard->clock.passed >= YOUNG;
    for (hm_record *record = guard->held.first; record; record = record->next) {
        if (!waits(record))
            continue;
        double jump = time_of(record) - guard->clock.time;
        if (record->status.current == current &&
            (jump <= 2 * guard->clock.longest_jump ||
             (!is_lone && is_only_sender(guard, record->status.sender))))
            decide(guard, record, HM_RECORD_ON_TIME);
        else if (record->status.current != current || is_lone)
            reject(guard, record);
        else
            decide(guard, record, HM_RECORD_EARLY);
    }
}
