/* A spike is a run of n <= 3 points between a and b whose two legs, out of a and back to b, are
 * both longer than
 *
 *     3 |ab|                            so that a corner is none, and
 *     4 n times the steps about them    so that a U-turn or dead end at the usual pace is none.
 *
 * With times, one leg must also be twice as fast as those steps: a real place that was reported
 * between two long silences is no spike. */
#include "stream/tracks/trips/point_filter.h"

enum { LONGEST_SPIKE = 3, POINTS_AFTER = 3, SCREEN_BLOCK = 64 };

static const double OVER_BASE2 = 3 * 3, OVER_STEP2 = 4 * 4, OVER_SPEED2 = 2 * 2, SLACK = 1.3;

/* Equal times count as a second apart, since many clocks show no less. NaN without times. */
static inline double speed2_of(const hm_track_rules *rules, double step2, double from, double to)
{
    double seconds = rules->times_are_ranks ? NAN : to == from ? 1 : to - from;
    return step2 / (seconds * seconds);
}

__attribute__((always_inline)) static inline hm_pace
pace_between(const hm_track_rules *rules, const hm_timed_point *from, const hm_timed_point *to)
{
    double step2 = hm_step2(rules->units, from->point, to->point);
    return (hm_pace){step2, speed2_of(rules, step2, from->time, to->time)};
}

static inline hm_pace faster_of(hm_pace known, hm_pace next)
{
    return (hm_pace){hm_max(next.step2, known.step2),
                     next.speed2 > known.speed2 ? next.speed2 : known.speed2};
}

/* The pace of the two steps from point `b` on. They pass over a point that may be a further spike.
 */
static hm_pace pace_after(const hm_track_rules *rules, hm_lookahead next, size_t b)
{
    hm_pace pace = {0, 0};
    for (size_t from = b; from < b + 2 && from + 1 < next.count; from++) {
        const hm_timed_point *at = &next.points[from];
        hm_pace step = pace_between(rules, at, at + 1);
        hm_pace over = from + 2 < next.count ? pace_between(rules, at, at + 2) : step;
        bool is_return = over.step2 * OVER_BASE2 < step.step2;
        pace = faster_of(pace, is_return ? over : step);
        from += is_return;
    }
    return pace;
}

/* `out` is the leg from the last point kept. */
static hm_point_verdict find_spike(const hm_point_filter *filter, const hm_track_rules *rules,
                                   hm_lookahead next, hm_pace out, size_t *length)
{
    for (size_t n = 1; n <= LONGEST_SPIKE; n++) {
        double over_step2 = OVER_STEP2 * (double)(n * n);
        if (out.step2 <= over_step2 * filter->pace.step2)
            break;
        if (n + POINTS_AFTER >= next.count && !next.is_all)
            return HM_POINT_UNDECIDED;
        /* With no step before or after there is no pace to compare with. */
        if (n + !filter->has_pace >= next.count)
            break;
        double base2 = hm_step2(rules->units, filter->last.point, next.points[n].point);
        if (out.step2 <= OVER_BASE2 * base2)
            continue;
        hm_pace back = pace_between(rules, &next.points[n - 1], &next.points[n]);
        hm_pace usual = faster_of(filter->pace, pace_after(rules, next, n));
        double leg2 = hm_min(out.step2, back.step2), limit2 = OVER_SPEED2 * usual.speed2;
        if (leg2 <= OVER_BASE2 * base2 || leg2 <= over_step2 * usual.step2 ||
            (out.speed2 <= limit2 && back.speed2 <= limit2))
            break;
        *length = n;
        return HM_POINT_SPIKE;
    }
    return HM_POINT_KEPT;
}

static bool is_too_fast(const hm_track_rules *rules, const hm_timed_point *from,
                        const hm_timed_point *to)
{
    return pace_between(rules, from, to).speed2 > rules->max_speed * rules->max_speed;
}

/* A point that can't be reached is wild, unless the track goes on from there: then it was the
 * points before that were wrong, or two movers share an id, and the rest must not be lost. */
static hm_point_verdict judge_unreachable(const hm_track_rules *rules, const hm_timed_point *last,
                                          hm_lookahead next)
{
    for (size_t i = 1; i < HM_FILTER_LOOKAHEAD; i++) {
        if (i == next.count)
            return next.is_all ? HM_POINT_TOO_FAST : HM_POINT_UNDECIDED;
        if (is_too_fast(rules, &next.points[i - 1], &next.points[i]) ||
            !is_too_fast(rules, last, &next.points[i]))
            return HM_POINT_TOO_FAST;
    }
    return HM_POINT_ELSEWHERE;
}

/* A track's first point, or one after a pause, is wild if none of those that follow can be reached
 * from it, while they agree with each other and with the last one kept. */
static hm_point_verdict judge_reachable(const hm_track_rules *rules, const hm_timed_point *last,
                                        hm_lookahead next)
{
    size_t i = 1;
    for (; i < HM_FILTER_LOOKAHEAD && i < next.count; i++)
        if (!is_too_fast(rules, &next.points[0], &next.points[i]) ||
            (i == 1 && last && is_too_fast(rules, last, &next.points[1])) ||
            (i == 2 && is_too_fast(rules, &next.points[1], &next.points[2])))
            return HM_POINT_KEPT;
    if (i < HM_FILTER_LOOKAHEAD && !next.is_all)
        return HM_POINT_UNDECIDED;
    return i > 2 ? HM_POINT_TOO_FAST : HM_POINT_KEPT;
}

hm_point_verdict hm_point_filter_judge(hm_point_filter *filter, const hm_track_rules *rules,
                                       hm_lookahead next, size_t *spike_length)
{
    const hm_timed_point *last = filter->has_last ? &filter->last : NULL;
    hm_pace out = last ? pace_between(rules, last, next.points) : (hm_pace){0, 0};
    hm_point_verdict verdict = HM_POINT_KEPT;
    if (rules->despike && out.step2 > OVER_STEP2 * filter->pace.step2)
        verdict = find_spike(filter, rules, next, out, spike_length);
    if (verdict == HM_POINT_KEPT && rules->max_speed > 0)
        verdict = last && out.speed2 > rules->max_speed * rules->max_speed
                      ? judge_unreachable(rules, last, next)
                      : judge_reachable(rules, last, next);
    if (verdict > HM_POINT_ELSEWHERE)
        return verdict;
    /* Standing still keeps the pace, or the last digit of a coordinate would flicker as a spike. */
    double share = out.step2 > 0 ? 0.5 : 1;
    hm_pace earlier = {filter->pace.step2 * share, filter->pace.speed2 * share};
    filter->has_pace = filter->has_last && verdict == HM_POINT_KEPT;
    filter->pace = filter->has_pace ? faster_of(earlier, out) : (hm_pace){0, 0};
    filter->last = *next.points;
    filter->has_last = true;
    return verdict;
}

static inline double scaled_step2(hm_point from, hm_point to, double scale)
{
    double x = (to.x - from.x) * scale, y = to.y - from.y;
    return x * x + y * y;
}

/* The conditions of find_spike, eased by SLACK and with lower bounds for the pace. `scale` makes
 * degrees of longitude as long as those of latitude. */
static bool may_start_spike(const hm_point *from, size_t count, double scale, double pace2)
{
    double out2 = scaled_step2(from[0], from[1], scale);
    for (size_t b = 2; b <= LONGEST_SPIKE + 1 && b < count; b++) {
        double base2 = OVER_BASE2 / SLACK * scaled_step2(from[0], from[b], scale);
        if (out2 <= base2)
            continue;
        double leg2 = hm_min(out2, scaled_step2(from[b - 1], from[b], scale)), after2 = 0;
        if (b + 2 < count)
            after2 = hm_min(scaled_step2(from[b], from[b + 1], scale),
                            scaled_step2(from[b], from[b + 2], scale));
        if (leg2 > base2 &&
            leg2 * SLACK > OVER_STEP2 * (double)((b - 1) * (b - 1)) * hm_max(pace2, after2))
            return true;
    }
    return false;
}

/* Whether any of the `count` steps from `first` on may start a spike. Adds their squares to `sum2`.
 * The steps that are long for their pace are listed first, as a branch there is hard to predict. */
static bool screen_block(hm_line line, size_t first, size_t count, double scale, double *sum2)
{
    const hm_point *points = line.points + first;
    double steps[2 + SCREEN_BLOCK], *step2 = steps + 2;
    for (size_t back = 1; back <= 2; back++)
        steps[2 - back] =
            back <= first ? scaled_step2(*(points - back), *(points - back + 1), scale) : 0;
    uint8_t listed[SCREEN_BLOCK] = {0};
    size_t listed_count = 0;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        step2[i] = scaled_step2(points[i], points[i + 1], scale);
        listed[listed_count] = (uint8_t)i;
        listed_count += step2[i] * (SLACK / OVER_STEP2) > hm_max(steps[i + 1], steps[i] / 2);
        sum += step2[i];
    }
    *sum2 += sum;
    for (size_t at = 0; at < listed_count; at++) {
        size_t i = listed[at];
        if (may_start_spike(points + i, line.count - first - i, scale,
                            hm_max(steps[i + 1], steps[i] / 2)))
            return true;
    }
    return false;
}

bool hm_may_have_spike(hm_line line, hm_units units)
{
    const double highest = 70, longest = 1; /* degrees, within which one scale is good to 12% */
    double scale = units == HM_LONLAT ? cos(line.points->y * (M_PI / 180)) : 1, sum2 = 0;
    for (size_t first = 0; first + 1 < line.count; first += SCREEN_BLOCK)
        if (screen_block(line, first, hm_min_size(line.count - 1 - first, SCREEN_BLOCK), scale,
                         &sum2))
            return true;
    /* The square of the curve's length is at most n times that sum, by Cauchy and Schwarz. */
    return units == HM_LONLAT &&
           (fabs(line.points->y) > highest || sum2 * (double)line.count > longest * longest);
}
