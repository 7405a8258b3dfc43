/* Running jobs on the pool while the driving thread keeps an eye on the watch. */
#ifndef HM_SEARCH_CREW_H
#define HM_SEARCH_CREW_H

#include "core/base/pool.h"
#include "core/base/watch.h"

#include <stdatomic.h>

enum { HM_MOST_SEATS = 8 };

typedef struct {
    hm_pool *pool;
    hm_watch *watch;
    double cost; /* to report */
    uint64_t work_since_poll;
    atomic_bool stopped;
} hm_crew;

/* `seat` picks scratch space. Seat 0 is the driving thread. */
typedef void hm_crew_job(void *context, size_t index, size_t seat);

/* Runs `job` for each index below `count`, on at most `seats` threads. */
void hm_crew_run(hm_crew *crew, size_t seats, size_t count, hm_crew_job *job, void *context);

/* For the driving thread only. The second polls once enough work, of about 2 ns a unit, adds up. */
void hm_crew_poll(hm_crew *crew);
void hm_crew_tick(hm_crew *crew, uint64_t work);

static inline bool hm_crew_stopped(const hm_crew *crew)
{
    return atomic_load_explicit(&crew->stopped, memory_order_relaxed);
}

#endif
