#include "stream/intake/sorted_tracks.h"

#include "core/base/scalar.h"
#include "stream/intake/delivery.h"
#include "stream/intake/last_line.h"
#include "stream/intake/track_warnings.h"

enum { LONE_POINTS = 2, ENOUGH_POINTS = 8, TIMELINE_MEMORY = HM_COLLATOR_MEMORY / 4 };

/* In the position of a finished curve's vertices. `split` then holds its piece, and the first
 * vertex comes twice, once with the start time. */
#define FINISHED (UINT64_C(1) << 63)

static const double OVER_USUAL_STEP = 4, OVER_OWN_SPAN = 10;

typedef struct {
    hm_intake *intake;
    hm_timeline timeline;
    hm_trip_builder builder;
    hm_track_audit audit;

    size_t alone;      /* how many of the latest senders have a clock that no other shares */
    double clock, far; /* the latest time of the rest, and how far past it is too far */
    double data_end;   /* for `carry` */

    /* Of the present track: */
    hm_text key;
    double weight, first_time;
    hm_track_extras extras;
    bool was_open, has_new_points, is_alone, is_finished_curve, ends_provisionally;
    hm_timed_point *kept; /* from the builder's restart on, or a finished curve's */
    size_t kept_count, kept_capacity;
    uint64_t kept_from;
} sorting;

static hm_status collate(hm_intake *intake, hm_text key, double weight,
                         const hm_timed_point *sample, hm_error *err)
{
    if (!intake->collator) {
        HM_TRY(hm_collator_create(HM_COLLATOR_MEMORY, &intake->collator, err));
        hm_collator_use_pool(intake->collator, intake->pool);
        intake->info.points_wait = true;
    }
    return hm_collator_add(intake->collator, key, weight, sample, err);
}

hm_status hm_sort_point(hm_intake *intake, hm_text key, double weight, const hm_timed_point *sample,
                        hm_error *err)
{
    if ((intake->options.time_scale > 0 || intake->options.carry) && !isnan(sample->time) &&
        !intake->rules.times_are_ranks)
        hm_latest_senders_add(&intake->senders, key, sample->time);
    return collate(intake, key, weight, sample, err);
}

hm_status hm_sort_open_track(hm_intake *intake, hm_text key, double weight, hm_error *err)
{
    return collate(intake, key, weight, &(hm_timed_point){.point = {NAN, NAN}, .time = NAN}, err);
}

hm_status hm_sort_behind_tracks(hm_intake *intake, const hm_trip *trip, hm_error *err)
{
    const hm_curve *curve = &trip->curve;
    char bytes[HM_MAX_KEY_BYTES];
    hm_text key = hm_key_make(curve->id, ++intake->serial, bytes);
    hm_timed_point sample = {curve->line.points[0], trip->start, trip->position | FINISHED,
                             trip->piece};
    HM_TRY(collate(intake, key, curve->weight, &sample, err));
    for (size_t i = 0; i < curve->line.count; i++) {
        sample = (hm_timed_point){.point = curve->line.points[i], .time = curve->time};
        HM_TRY(collate(intake, key, curve->weight, &sample, err));
    }
    return HM_OK;
}

static hm_status keep(sorting *work, const hm_timed_point *points, size_t count, hm_error *err)
{
    if (count == 0)
        return HM_OK;
    HM_TRY(HM_RESERVE(work->kept, work->kept_capacity, work->kept_count + count, err));
    memcpy(work->kept + work->kept_count, points, count * sizeof *points);
    work->kept_count += count;
    return HM_OK;
}

static hm_status deliver_finished_curve(sorting *work, hm_error *err)
{
    hm_intake *intake = work->intake;
    const hm_timed_point *head = work->kept, *vertices = head + 1;
    size_t count = work->kept_count - 1;
    HM_TRY(HM_RESERVE(intake->piece, intake->piece_capacity, count, err));
    for (size_t i = 0; i < count; i++)
        intake->piece[i] = vertices[i].point;
    hm_trip trip = {{{intake->piece, count}, work->weight, vertices->time, hm_key_id(work->key)},
                    head->time,
                    head->position & ~FINISHED,
                    (uint32_t)head->split,
                    NULL};
    return hm_deliver_trip(intake, &trip, err);
}

static hm_status begin_track(void *context, hm_text key, double weight, hm_error *err)
{
    (void)err;
    sorting *work = context;
    work->key = key;
    work->weight = weight;
    work->extras = (hm_track_extras){.anchor = HM_DELTA_START};
    work->was_open = work->has_new_points = work->is_alone = work->is_finished_curve = false;
    work->ends_provisionally = false;
    work->kept_from = work->kept_count = 0;
    for (size_t i = 0; i < work->alone; i++)
        work->is_alone |= work->intake->senders.latest[i].sender == hm_key_hash(key, 0);
    return HM_OK;
}

/* The table may have had to end the track since, to keep its bounds. */
static hm_status take_open_track(sorting *work, hm_error *err)
{
    hm_assembler *live = &work->intake->live;
    hm_open_track *track = hm_track_table_find(&live->table, work->key);
    if (!track)
        return HM_OK;
    HM_TRY(hm_assembler_remove(live, track, err));
    work->was_open = true;
    if (track->extras_size)
        work->extras.context = hm_open_track_extras(track)->context;
    size_t count = track->count;
    free(track);
    return hm_timeline_add(&work->timeline, live->samples, count, err);
}

static hm_status take_points(void *context, const hm_timed_point *points, size_t count,
                             hm_error *err)
{
    sorting *work = context;
    if (count > 0 && isnan(points->point.x)) {
        HM_TRY(take_open_track(work, err));
        points++, count--;
    }
    work->has_new_points |= count > 0;
    work->is_finished_curve |= count > 0 && (points->position & FINISHED);
    return work->is_finished_curve ? keep(work, points, count, err)
                                   : hm_timeline_add(&work->timeline, points, count, err);
}

static hm_status take_trip(void *context, const hm_trip *trip, hm_error *err)
{
    const sorting *work = context;
    if (!work->is_alone || !(trip->curve.time - work->clock > work->far) ||
        work->intake->senders.count < 2)
        return hm_deliver_track(work->intake, trip, err);
    hm_trip dated = *trip;
    dated.curve.time = work->clock;
    hm_diagnose_early(work->intake, trip->curve.id, trip->curve.time);
    return hm_deliver_track(work->intake, &dated, err);
}

/* Leaves out a lone sender's last point or two, if they leap far past the clock and past its own
 * points before. Gives how many are left. */
static size_t set_aside_leap(sorting *work, const hm_timed_point *points, size_t count)
{
    uint64_t earlier = work->audit.track.points;
    for (size_t at = count > LONE_POINTS ? count - LONE_POINTS : 0; at < count; at++) {
        double before = at > 0        ? points[at - 1].time
                        : earlier > 0 ? work->audit.track.last.time
                                      : NAN;
        bool is_far = isnan(work->clock) ? earlier + at >= ENOUGH_POINTS &&
                                               points[at].time - before >
                                                   OVER_OWN_SPAN * (before - work->first_time)
                                         : points[at].time - work->clock > work->far;
        if (is_far && !(points[at].time - before <= work->far)) {
            hm_diagnose_set_aside(work->intake, work->key, points[at].time, count - at);
            return at;
        }
    }
    return count;
}

static hm_status build(sorting *work, const hm_timed_point *points, size_t count, hm_error *err)
{
    hm_trip_builder *builder = &work->builder;
    if (work->audit.track.points == 0)
        work->first_time = points->time;
    if (work->is_alone)
        count = set_aside_leap(work, points, count);
    hm_track_audit_add(&work->audit, builder->rules, points, count);
    bool keeps = work->intake->options.carry && work->kept_count < HM_LIVE_MOST_TRACK_POINTS;
    /* A point that may be taken back must not end the trip before it. */
    work->ends_provisionally = keeps && count > 0 && !work->timeline.in_sorter &&
                               hm_last_line_has_point(work->intake, work->key, &points[count - 1]);
    HM_TRY(hm_trip_builder_add(builder, points, count - work->ends_provisionally, err));
    if (!keeps)
        return HM_OK;
    HM_TRY(keep(work, points, count, err));
    size_t done = builder->restart.index - work->kept_from;
    if (done > 0)
        memmove(work->kept, work->kept + done, (work->kept_count - done) * sizeof *work->kept);
    work->kept_count -= done;
    work->kept_from += done;
    return HM_OK;
}

/* A track with times may go on if it reaches nearly to the end of the data, and one without if this
 * run has added to it. */
static bool may_go_on(const sorting *work)
{
    const hm_intake *intake = work->intake;
    if (!intake->options.carry || work->kept_count == 0 ||
        work->kept_count >= HM_LIVE_MOST_TRACK_POINTS || hm_key_id(work->key).size < work->key.size)
        return false;
    double last = work->kept[work->kept_count - 1].time, gap = intake->rules.max_gap;
    if (isnan(last) || intake->rules.times_are_ranks)
        return work->has_new_points || intake->found.timed + intake->found.untimed == 0;
    if (gap == 0)
        gap = hm_max(HM_LIVE_MAX_GAP, OVER_USUAL_STEP * hm_track_audit_usual_step(&work->audit));
    return !(work->data_end - last > gap);
}

static hm_status leave_open(sorting *work, hm_error *err)
{
    hm_assembler *live = &work->intake->live;
    const hm_restart *restart = &work->builder.restart;
    double last = work->kept[work->kept_count - 1].time;
    bool is_timed = !isnan(last) && !live->rules->times_are_ranks;
    if (is_timed && !(work->data_end <= live->feed.latest))
        live->feed.latest = isnan(work->data_end) ? fmax(live->feed.latest, last) : work->data_end;
    work->extras.context = restart->context;
    hm_saved_track saved = {
        .key = work->key,
        .weight = work->weight,
        .last_seen = is_timed ? last + live->feed.offset : live->wall,
        .clock = is_timed ? HM_FEED_CLOCK : HM_WALL_CLOCK,
        .extras = restart->context.is_kept || restart->context.pieces ? &work->extras : NULL,
        .samples = work->kept,
        .count = work->kept_count};
    HM_TRY(hm_assembler_reopen(live, &saved, err));
    return hm_assembler_keep_bounds(live, err);
}

static hm_status end_track(void *context, hm_error *err)
{
    sorting *work = context;
    hm_intake *intake = work->intake;
    if (work->is_finished_curve)
        return deliver_finished_curve(work, err);
    /* A trip that an earlier run began keeps that run's rules, unless this one has its own. */
    bool keeps_rules = work->was_open && hm_rules_need_context(&intake->saved_rules) &&
                       !hm_rules_need_context(&intake->rules);
    work->builder.rules = keeps_rules ? &intake->saved_rules : &intake->rules;
    hm_trip_builder_begin(&work->builder, hm_key_id(work->key), work->weight,
                          &work->extras.context);
    for (size_t count = 1; count > 0;) {
        const hm_timed_point *points;
        HM_TRY(hm_timeline_next(&work->timeline, &points, &count, err));
        if (count > 0)
            HM_TRY(build(work, points, count, err));
    }
    bool stays_open = may_go_on(work);
    if (work->is_alone && intake->senders.count == 1)
        intake->guard.clock.time =
            fmax(work->clock, work->audit.track.points > 0 ? work->audit.track.last.time : NAN);
    hm_track_audit_end(&work->audit, hm_key_id(work->key));
    if (!stays_open && work->ends_provisionally)
        HM_TRY(hm_trip_builder_add(&work->builder, &work->kept[work->kept_count - 1], 1, err));
    HM_TRY(stays_open ? leave_open(work, err) : hm_trip_builder_end(&work->builder, err));
    const uint64_t *dropped = stays_open ? work->builder.restart.dropped : work->builder.dropped;
    for (size_t cause = 0; cause < HM_DROP_KINDS; cause++)
        intake->info.dropped[cause] += dropped[cause];
    return HM_OK;
}

/* The clock is the latest time that does not stand alone, or the state's if that is later and as
 * well founded. With one sender it is that sender's, once its own leaps are set aside. */
static void read_clock(sorting *work)
{
    hm_intake *intake = work->intake;
    const hm_latest_senders *senders = &intake->senders;
    hm_guard_clock *clock = &intake->guard.clock;
    work->clock = work->data_end = NAN;
    work->far = intake->guard.for_points.far;
    if (senders->count == 0)
        return;
    size_t alone = hm_latest_senders_alone(senders, &work->far);
    work->data_end = senders->latest[hm_min_size(hm_max_size(alone, 1), senders->count - 1)].time;
    if (intake->options.time_scale == 0)
        return;
    double known = hm_clock_guard_is_sure(&intake->guard) ? clock->time : NAN;
    work->alone = senders->count == 1 ? 1 : alone;
    work->clock = senders->count == 1 ? known : fmax(known, senders->latest[alone].time);
    if (senders->latest[alone].time <= known)
        return;
    clock->time = senders->latest[alone].time;
    clock->leader = senders->latest[alone].sender;
    clock->second = alone + 1 < senders->count ? senders->latest[alone + 1].time : NAN;
}

hm_status hm_deliver_sorted_tracks(hm_intake *intake, hm_error *err)
{
    hm_status status = HM_OK;
    if (intake->collator) {
        sorting work = {.intake = intake, .timeline.memory = TIMELINE_MEMORY};
        work.builder.sink = (hm_trip_sink){&work, take_trip};
        work.builder.keeps_positions = intake->options.point_rows;
        read_clock(&work);
        hm_group_sink sink = {&work, begin_track, take_points, end_track};
        status = hm_collator_finish(intake->collator, &sink, err);
        intake->found.audit = work.audit.found;
        hm_timeline_free(&work.timeline);
        hm_trip_builder_free(&work.builder);
        free(work.kept);
    }
    hm_collator_destroy(intake->collator);
    intake->collator = NULL;
    intake->senders = (hm_latest_senders){0};
    intake->info.points_wait = false;
    return status;
}
