/* A sliding window in panes, and exponential decay: a weight's factor is 2^-(age / half-life). */
#include "core/coreset/sampling/ageing.h"

#include "core/base/scalar.h"

/* A curve this many half-lives before the latest is forgotten. */
static const double MOST_HALF_LIVES = 64;

/* How many spans lie between two moments: 0 if there is no span or a time is unknown. */
static double spans_between(hm_span span, hm_moment from, hm_moment to)
{
    if (span.unit == HM_SPAN_CURVES)
        return (double)(int64_t)(to.position - from.position) / span.length;
    if (span.unit == HM_SPAN_SECONDS && !isnan(to.time - from.time))
        return (to.time - from.time) / span.length;
    return 0;
}

static hm_moment present(const hm_ageing *ageing)
{
    return (hm_moment){ageing->latest.position, ageing->now};
}

double hm_ageing_factor(const hm_ageing *ageing, hm_moment moment, hm_moment reference)
{
    double half_lives = spans_between(ageing->half_life, moment, reference);
    return half_lives == 0 ? 1 : exp2(-hm_clamp(half_lives, -MOST_HALF_LIVES, MOST_HALF_LIVES));
}

double hm_ageing_decay(const hm_ageing *ageing, hm_moment moment)
{
    if (spans_between(ageing->window, moment, present(ageing)) >= 1 ||
        spans_between(ageing->half_life, moment, ageing->latest) >= MOST_HALF_LIVES)
        return 0;
    return hm_ageing_factor(ageing, moment, ageing->latest);
}

double hm_ageing_idle_decay(const hm_ageing *ageing)
{
    return hm_ageing_factor(ageing, ageing->latest, present(ageing));
}

static double pane_of(const hm_ageing *ageing, hm_moment moment)
{
    if (ageing->window.unit == HM_SPAN_SECONDS && isnan(moment.time))
        return -INFINITY;
    return floor(HM_PANES * spans_between(ageing->window, (hm_moment){0, 0}, moment));
}

double hm_ageing_pane(const hm_ageing *ageing)
{
    return pane_of(ageing, present(ageing));
}

size_t hm_ageing_panes_back(const hm_ageing *ageing, hm_moment moment)
{
    double back = hm_ageing_pane(ageing) - pane_of(ageing, moment);
    return back > 0 ? (size_t)hm_min(back, HM_PANES) : 0;
}
