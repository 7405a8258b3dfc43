#include "stream/tracks/track_audit.h"

#include "hausmeans/writer.h"
#include "stream/tracks/step.h"

enum { LEAST_OCTAVE = -8, LEAST_STEPS = 3, EXPONENT_AT = 52, EXPONENT_BIAS = 1023 };

/* A pause is long if it is both. */
static const double LEAST_PAUSE = 3600, OVER_USUAL_STEP = 20;

static size_t octave_of(double seconds)
{
    int octave = (int)(hm_bits_of(seconds) >> EXPONENT_AT) - EXPONENT_BIAS - LEAST_OCTAVE;
    return octave < 0 ? 0 : hm_min_size((size_t)octave, HM_AUDIT_OCTAVES - 1);
}

/* Whether a rule will cut the track between these two. */
static bool is_cut(const hm_track_rules *rules, const hm_timed_point *from,
                   const hm_timed_point *to)
{
    return rules->max_gap > 0 || hm_is_split(from->split, to->split) ||
           (rules->max_jump > 0 && hm_is_jump(rules, from->point, to->point)) ||
           (rules->stop > 0 && hm_step2(rules->units, from->point, to->point) <=
                                   rules->stop_radius * rules->stop_radius);
}

/* `to` is from another input than the last point. Two movers show as two places at one time, or as
 * a zigzag between the inputs. Two receivers of one mover show as neither. */
static bool is_clash(hm_units units, const hm_timed_point *before, const hm_timed_point *last,
                     const hm_timed_point *to)
{
    double step2 = hm_step2(units, last->point, to->point);
    if (before && hm_position_source(before->position) == hm_position_source(to->position))
        return step2 > hm_step2(units, before->point, to->point) * (to->time == last->time ? 0 : 4);
    return to->time == last->time && step2 > 0;
}

void hm_track_audit_add(hm_track_audit *audit, const hm_track_rules *rules,
                        const hm_timed_point *points, size_t count)
{
    const hm_timed_point *last = &audit->track.last;
    uint64_t before = audit->track.points;
    for (size_t i = 0; i < count; last = &points[i++]) {
        if (before + i == 0)
            continue;
        double seconds = rules->times_are_ranks ? 0 : points[i].time - last->time;
        if (seconds > 0)
            audit->track.steps[octave_of(seconds)]++;
        if (seconds >= LEAST_PAUSE && seconds > audit->track.longest_pause &&
            !is_cut(rules, last, &points[i]))
            audit->track.longest_pause = seconds;
        if ((points[i].position ^ last->position) >> HM_ROW_BITS == 0)
            continue;
        const hm_timed_point *earlier = i > 1    ? &points[i - 2]
                                        : i == 1 ? &audit->track.last
                                                 : &audit->track.before_last;
        audit->track.changes++;
        audit->track.clashes +=
            is_clash(rules->units, before + i > 1 ? earlier : NULL, last, &points[i]);
    }
    if (count == 0)
        return;
    audit->track.before_last = count > 1 ? points[count - 2] : audit->track.last;
    audit->track.last = points[count - 1];
    audit->track.points += count;
}

static double median_step(const uint32_t steps[HM_AUDIT_OCTAVES], uint64_t least)
{
    uint64_t total = 0, below = 0;
    for (size_t i = 0; i < HM_AUDIT_OCTAVES; i++)
        total += steps[i];
    for (int i = 0; total >= least && i < HM_AUDIT_OCTAVES; i++)
        if (2 * (below += steps[i]) >= total)
            return ldexp(2, i + LEAST_OCTAVE);
    return 0;
}

double hm_track_audit_usual_step(const hm_track_audit *audit)
{
    return median_step(audit->track.steps, 1);
}

void hm_track_audit_end(hm_track_audit *audit, hm_text id)
{
    hm_audit_findings *found = &audit->found;
    double pause = audit->track.longest_pause;
    double usual = pause > 0 ? median_step(audit->track.steps, LEAST_STEPS) : 0;
    found->tracks++;
    if (usual > 0 && pause > OVER_USUAL_STEP * usual) {
        found->paused++;
        found->usual_step = hm_max(found->usual_step, usual);
        if (pause > found->longest)
            hm_text_show(id.data, id.size, found->paused_id, sizeof found->paused_id);
        found->longest = hm_max(found->longest, pause);
    }
    uint64_t changes = audit->track.changes;
    if (audit->track.clashes > 1 && 2 * audit->track.clashes > changes && found->clashing++ == 0)
        hm_text_show(id.data, id.size, found->clashing_id, sizeof found->clashing_id);
    found->chained += changes > 0 && isnan(audit->track.last.time);
    found->scattered +=
        changes > 0 && changes + 1 == audit->track.points && audit->track.clashes < 2;
    memset(&audit->track, 0, sizeof audit->track);
}
