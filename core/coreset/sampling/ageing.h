/* Windows and half-lives. Curves keep their own weights, positions and times, and their age is
 * worked out when it is needed, so nothing grows or shrinks without bound on an endless feed. */
#ifndef HM_CORESET_AGEING_H
#define HM_CORESET_AGEING_H

#include "hausmeans/clusterer.h"

/* A window is sampled in this many panes, and touches one more at a time. */
enum { HM_PANES = 8 };

/* A place in a feed. The time is NaN if none is known. */
typedef struct {
    uint64_t position;
    double time;
} hm_moment;

typedef struct {
    hm_span window, half_life;
    hm_moment latest; /* the greatest position and time of any curve */
    double now;       /* at least latest.time, or NaN */
} hm_ageing;

static inline bool hm_ageing_forgets(const hm_ageing *ageing)
{
    return ageing->window.unit != HM_SPAN_NONE || ageing->half_life.unit != HM_SPAN_NONE;
}

static inline bool hm_ageing_is_timed(const hm_ageing *ageing)
{
    return ageing->window.unit == HM_SPAN_SECONDS || ageing->half_life.unit == HM_SPAN_SECONDS;
}

/* The factor on the weight of a curve from `moment`, relative to one from `reference`. It is
 * always finite and above 0. */
double hm_ageing_factor(const hm_ageing *ageing, hm_moment moment, hm_moment reference);

/* The same, relative to the latest curve; 0 if the curve is forgotten. */
double hm_ageing_decay(const hm_ageing *ageing, hm_moment moment);

/* The further factor on all weights, for the time since the latest curve. */
double hm_ageing_idle_decay(const hm_ageing *ageing);

/* The number of the pane that is filling. It never falls, and is 0 without a window. */
double hm_ageing_pane(const hm_ageing *ageing);

/* How many panes before that one a curve lies, at most HM_PANES. */
size_t hm_ageing_panes_back(const hm_ageing *ageing, hm_moment moment);

#endif
