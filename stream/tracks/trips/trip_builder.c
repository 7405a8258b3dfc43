/* Stays are found by stay-point detection with a sliding anchor: one begins at the first point from
 * which the track keeps within the radius R for the time T. Its centre is where the track is after
 * that time, and it lasts while the track keeps within R of the centre.
 *
 * The anchor can be R short of where the mover comes to rest. So a trip takes the steps past it
 * that still approach the centre faster than R / T, and the next begins with those that leave so.
 */
#include "stream/tracks/trips/trip_builder.h"

#include "core/base/array.h"
#include "stream/tracks/trips/extent.h"

static void mark_restart(hm_trip_builder *builder, bool is_kept)
{
    builder->restart.context = (hm_track_context){.pace = builder->filter.pace,
                                                  .stay = builder->stay,
                                                  .time = builder->filter.last.time,
                                                  .pieces = builder->trip.piece,
                                                  .is_kept = is_kept,
                                                  .has_pace = builder->filter.has_pace,
                                                  .in_stay = builder->in_stay};
    builder->restart.index = builder->index;
    memcpy(builder->restart.dropped, builder->dropped, sizeof builder->dropped);
}

void hm_trip_builder_begin(hm_trip_builder *builder, hm_text id, double weight,
                           const hm_track_context *context)
{
    builder->awaited = context ? *context : (hm_track_context){0};
    builder->restart = (hm_restart){.context = builder->awaited};
    builder->trip =
        (hm_trip){.curve = {.weight = weight, .id = id}, .piece = builder->awaited.pieces};
    builder->filter = (hm_point_filter){0};
    memset(builder->dropped, 0, sizeof builder->dropped);
    builder->index = builder->split = builder->undecided_count = builder->count = 0;
    builder->time = NAN;
    builder->in_stay = builder->follows_stay = false;
}

/* Gives the first `count` points as a curve, unless they go nowhere. */
static hm_status give_trip(hm_trip_builder *builder, size_t count, bool meets_stay, hm_error *err)
{
    const hm_track_rules *rules = builder->rules;
    hm_trip *trip = &builder->trip;
    trip->curve.line = (hm_line){builder->points, count};
    trip->positions = builder->positions;
    if (meets_stay && hm_stays_near_start(trip->curve.line, rules->units, rules->stop_radius)) {
        builder->dropped[HM_DROP_STOPPED] += count;
        return HM_OK;
    }
    if (rules->min_extent > 0 && count <= HM_MAX_VERTICES &&
        hm_fits_in_circle(trip->curve.line, rules->units, rules->min_extent)) {
        builder->dropped[HM_DROP_TOO_SMALL]++;
        return HM_OK;
    }
    if (rules->times_are_ranks)
        trip->start = trip->curve.time = NAN;
    trip->piece++;
    return builder->sink.take(builder->sink.context, trip, err);
}

static hm_status end_trip(hm_trip_builder *builder, hm_error *err)
{
    size_t count = builder->count;
    bool in_stay = builder->in_stay, follows_stay = builder->follows_stay;
    builder->count = 0;
    builder->in_stay = builder->follows_stay = false;
    builder->dropped[HM_DROP_STOPPED] += in_stay ? count : 0;
    return in_stay || count == 0 ? HM_OK : give_trip(builder, count, follows_stay, err);
}

static inline hm_status append(hm_trip_builder *builder, const hm_timed_point *next, hm_error *err)
{
    size_t at = builder->count;
    HM_TRY(HM_RESERVE(builder->points, builder->capacity, at + 1, err));
    if (at == 0) {
        builder->trip.start = next->time;
        builder->trip.position = next->position;
        builder->anchor = builder->far_point = 0;
    }
    builder->points[builder->count++] = next->point;
    builder->trip.curve.time = next->time;
    if (builder->rules->stop > 0) {
        HM_TRY(HM_RESERVE(builder->times, builder->time_capacity, at + 1, err));
        builder->times[at] = next->time;
    }
    if (builder->keeps_positions) {
        HM_TRY(HM_RESERVE(builder->positions, builder->position_capacity, at + 1, err));
        builder->positions[at] = next->position;
    }
    return at < HM_MAX_VERTICES ? HM_OK : end_trip(builder, err);
}

static inline bool are_near(const hm_trip_builder *builder, hm_point a, hm_point b)
{
    const hm_track_rules *rules = builder->rules;
    return hm_step2(rules->units, a, b) <= rules->stop_radius * rules->stop_radius;
}

/* Whether the step from point i is faster than a stay allows. */
static bool is_brisk(const hm_trip_builder *builder, size_t i, hm_point to, double time)
{
    const hm_track_rules *rules = builder->rules;
    double least = rules->stop_radius * (time - builder->times[i]) / rules->stop;
    return hm_step2(rules->units, builder->points[i], to) > least * least;
}

/* The last point rules out a mover's anchor, and the point that ruled out the one before mostly
 * rules out that of a track that jitters. So few anchors cost a pass over the points. */
static bool all_are_near_anchor(hm_trip_builder *builder)
{
    const hm_point *points = builder->points;
    hm_point anchor = points[builder->anchor];
    if (!are_near(builder, anchor, points[builder->count - 1]) ||
        (builder->far_point > builder->anchor &&
         !are_near(builder, anchor, points[builder->far_point])))
        return false;
    for (size_t i = builder->count - 1; i-- > builder->anchor;) {
        if (!are_near(builder, anchor, points[i])) {
            builder->far_point = i;
            return false;
        }
    }
    return true;
}

static bool has_come_to_stay(hm_trip_builder *builder)
{
    double now = builder->times[builder->count - 1];
    for (; builder->anchor < builder->count; builder->anchor++) {
        if (now - builder->times[builder->anchor] < builder->rules->stop)
            return false;
        if (!isnan(now - builder->times[builder->anchor]) && all_are_near_anchor(builder))
            return true;
    }
    return false;
}

/* The points of a stay so far are dropped, and `next` may be the first of the departure. */
static hm_status restart_in_stay(hm_trip_builder *builder, const hm_timed_point *next,
                                 hm_error *err)
{
    builder->dropped[HM_DROP_STOPPED] += builder->count;
    builder->count = 0;
    builder->in_stay = builder->follows_stay = true;
    builder->stay_distance2 = hm_step2(builder->rules->units, builder->stay, next->point);
    mark_restart(builder, true);
    return append(builder, next, err);
}

/* `centre` is the trip's last point so far. */
static hm_status begin_stay(hm_trip_builder *builder, const hm_timed_point *centre, hm_error *err)
{
    const hm_point *points = builder->points;
    hm_units units = builder->rules->units;
    size_t end = builder->anchor;
    while (end + 2 < builder->count &&
           hm_step2(units, points[end + 1], centre->point) <
               hm_step2(units, points[end], centre->point) &&
           is_brisk(builder, end, points[end + 1], builder->times[end + 1]))
        end++;
    builder->trip.curve.time = builder->times[end];
    HM_TRY(give_trip(builder, end + 1, true, err));
    builder->count -= end + 2;
    builder->stay = centre->point;
    return restart_in_stay(builder, centre, err);
}

static hm_status take_in_stay(hm_trip_builder *builder, const hm_timed_point *next, hm_error *err)
{
    const hm_track_rules *rules = builder->rules;
    double distance2 = hm_step2(rules->units, builder->stay, next->point);
    builder->in_stay = distance2 <= rules->stop_radius * rules->stop_radius;
    if (builder->in_stay && (distance2 <= builder->stay_distance2 ||
                             !is_brisk(builder, builder->count - 1, next->point, next->time)))
        return restart_in_stay(builder, next, err);
    builder->stay_distance2 = distance2;
    return append(builder, next, err);
}

static inline hm_status take_kept(hm_trip_builder *builder, const hm_timed_point *next,
                                  bool is_elsewhere, hm_error *err)
{
    const hm_track_rules *rules = builder->rules;
    if (is_elsewhere || (rules->max_jump > 0 && builder->count > 0 &&
                         hm_is_jump(rules, builder->points[builder->count - 1], next->point))) {
        HM_TRY(end_trip(builder, err));
        mark_restart(builder, true);
    }
    if (builder->in_stay && builder->count > 0)
        return take_in_stay(builder, next, err);
    HM_TRY(append(builder, next, err));
    if (rules->stop > 0 && !rules->times_are_ranks && builder->count > 1 &&
        has_come_to_stay(builder))
        return begin_stay(builder, next, err);
    return HM_OK;
}

/* Takes the points as far as they can be judged, and gives how many that is. */
static hm_status filter_points(hm_trip_builder *builder, hm_lookahead next, size_t *taken,
                               hm_error *err)
{
    bool filters = hm_rules_filter_points(builder->rules);
    for (*taken = 0; next.count > 0;) {
        size_t length = 1;
        hm_point_verdict verdict =
            filters ? hm_point_filter_judge(&builder->filter, builder->rules, next, &length)
                    : HM_POINT_KEPT;
        if (verdict == HM_POINT_UNDECIDED)
            break;
        if (!filters)
            builder->filter.last.time = next.points->time;
        if (verdict <= HM_POINT_ELSEWHERE)
            HM_TRY(take_kept(builder, next.points, verdict == HM_POINT_ELSEWHERE, err));
        else
            builder->dropped[verdict == HM_POINT_SPIKE ? HM_DROP_SPIKES : HM_DROP_TOO_FAST] +=
                length;
        builder->index += length;
        *taken += length;
        next.points += length;
        next.count -= length;
    }
    return HM_OK;
}

/* `next` has no gap or split within it, and none before it if points are undecided. */
static hm_status take_run(hm_trip_builder *builder, hm_lookahead next, hm_error *err)
{
    hm_timed_point *undecided = builder->undecided;
    size_t taken;
    while (builder->undecided_count > 0 && (next.count > 0 || next.is_all)) {
        size_t old = builder->undecided_count, added = hm_min_size(next.count, HM_FILTER_LOOKAHEAD);
        for (size_t i = 0; i < added; i++)
            undecided[old + i] = next.points[i];
        hm_lookahead joined = {undecided, old + added, next.is_all && added == next.count};
        HM_TRY(filter_points(builder, joined, &taken, err));
        size_t used = taken >= old ? taken - old : added;
        builder->undecided_count = taken >= old ? 0 : joined.count - taken;
        memmove(undecided, undecided + taken, builder->undecided_count * sizeof *undecided);
        next.points += used;
        next.count -= used;
    }
    HM_TRY(filter_points(builder, next, &taken, err));
    while (taken < next.count)
        undecided[builder->undecided_count++] = next.points[taken++];
    if (!next.is_all)
        return HM_OK;
    HM_TRY(end_trip(builder, err));
    builder->filter = (hm_point_filter){0};
    mark_restart(builder, false);
    return HM_OK;
}

static hm_status add_points(hm_trip_builder *builder, const hm_timed_point *points, size_t count,
                            hm_error *err)
{
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        if (hm_is_gap(builder->rules, builder->time, points[i].time) ||
            hm_is_split(builder->split, points[i].split)) {
            HM_TRY(take_run(builder, (hm_lookahead){points + first, i - first, true}, err));
            first = i;
        }
        builder->time = points[i].time;
        builder->split = points[i].split ? points[i].split : builder->split;
    }
    return take_run(builder, (hm_lookahead){points + first, count - first, false}, err);
}

hm_status hm_trip_builder_end(hm_trip_builder *builder, hm_error *err)
{
    return take_run(builder, (hm_lookahead){builder->undecided, 0, true}, err);
}

/* Goes on from the point that the awaited context belongs to. */
static hm_status resume_at(hm_trip_builder *builder, const hm_timed_point *next, hm_error *err)
{
    hm_track_context context = builder->awaited;
    builder->awaited.is_kept = false;
    HM_TRY(hm_trip_builder_end(builder, err));
    builder->filter = (hm_point_filter){context.pace, *next, true, context.has_pace};
    builder->time = next->time;
    builder->split = next->split;
    builder->stay = context.stay;
    mark_restart(builder, true);
    HM_TRY(context.in_stay && builder->rules->stop > 0 ? restart_in_stay(builder, next, err)
                                                       : append(builder, next, err));
    builder->index++;
    return HM_OK;
}

hm_status hm_trip_builder_add(hm_trip_builder *builder, const hm_timed_point *points, size_t count,
                              hm_error *err)
{
    /* Points that came late can lie before it. They are part of the stay, or a trip of their own.
     */
    const hm_track_context *awaited = &builder->awaited;
    for (; awaited->is_kept && count > 0; points++, count--) {
        if (!(points->time < awaited->time)) {
            HM_TRY(resume_at(builder, points, err));
        } else if (awaited->in_stay && are_near(builder, awaited->stay, points->point)) {
            builder->dropped[HM_DROP_STOPPED]++;
            builder->index++;
        } else {
            HM_TRY(add_points(builder, points, 1, err));
        }
    }
    return add_points(builder, points, count, err);
}

void hm_trip_builder_free(hm_trip_builder *builder)
{
    free(builder->points);
    free(builder->times);
    free(builder->positions);
}
