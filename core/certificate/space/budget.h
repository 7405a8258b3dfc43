/* The work that a proof may do. A unit is about a nanosecond of one core with AVX-512. */
#ifndef HM_CERTIFICATE_SPACE_BUDGET_H
#define HM_CERTIFICATE_SPACE_BUDGET_H

#include "core/base/watch.h"

typedef struct {
    hm_watch *watch;
    double allowed, spent;
    double polled;            /* `spent` at the last poll */
    double started;           /* on hm_clock; read only under a timed watch */
    bool over, stopped;       /* no work is left; the watch has ended the proof */
    double cost, lower_bound; /* what the watch is told, in real units */
} hm_budget;

hm_budget hm_budget_start(hm_watch *watch, double work, double cost);

/* Allows work until `spent` reaches `allowed`, which may be more or less than before. */
void hm_budget_allow(hm_budget *budget, double allowed);

/* Counts work that was done, and polls the watch when that is due. */
void hm_budget_spend(hm_budget *budget, double work);

/* Under a timed watch this is a forecast, from the pace so far. */
double hm_budget_left(const hm_budget *budget);

/* The same, but only until `spent` reaches `deadline`. */
double hm_budget_left_before(const hm_budget *budget, double deadline);

/* Of one exact distance between curves with these numbers of vertices; a third of it is for the
 * distances of the vertices. */
static inline double hm_distance_work(double first, double second)
{
    return 400 + (4 * (first + second)) + (0.08 * (first < 512 ? first : 512) * second);
}

#endif
