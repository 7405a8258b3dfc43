/* The work that a proof may do. A unit is about a nanosecond of one core with AVX-512. */
#ifndef HM_CERTIFICATE_SPACE_BUDGET_H
#define HM_CERTIFICATE_SPACE_BUDGET_H

#include "core/base/watch.h"

typedef struct {
    hm_watch *watch;
    double allowed, spent;
    double polled;  /* `spent` at the last poll */
    double started; /* on hm_clock; read only under a timed watch */
    bool over;
    double cost, lower_bound; /* what the watch is told, in real units */
} hm_budget;

hm_budget hm_budget_start(hm_watch *watch, double work, double cost);

/* Counts work that was done, and polls the watch when that is due. */
void hm_budget_spend(hm_budget *budget, double work);

/* Under a timed watch this is a forecast, from the pace so far. */
double hm_budget_left(const hm_budget *budget);

/* The same, but only until `spent` reaches `deadline`. */
double hm_budget_left_before(const hm_budget *budget, double deadline);

#endif
