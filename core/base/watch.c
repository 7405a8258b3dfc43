#include "core/base/watch.h"

#include <time.h>

double hm_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool hm_watch_continues(hm_watch *watch, double cost, double lower_bound)
{
    if (!watch)
        return true;
    if (!watch->interrupted && watch->progress)
        watch->interrupted = !watch->progress(watch->context, cost, lower_bound);
    return !watch->interrupted && (!hm_watch_is_timed(watch) || hm_clock() < watch->deadline);
}
