/* How long work hears of a time limit or an interruption, and shows its progress. */
#ifndef HM_BASE_WATCH_H
#define HM_BASE_WATCH_H

#include "hausmeans/solve.h"

typedef struct {
    double deadline; /* on hm_clock; 0: none, and work budgets apply */
    hm_progress progress;
    void *context;
    bool interrupted;
} hm_watch;

/* Monotonic seconds. */
double hm_clock(void);

/* Reports the figures and says whether to go on. Call it from the driving thread, at least every
 * tenth of a second. `watch` may be NULL. */
bool hm_watch_continues(hm_watch *watch, double cost, double lower_bound);

static inline bool hm_watch_is_timed(const hm_watch *watch)
{
    return watch && watch->deadline > 0;
}

#endif
