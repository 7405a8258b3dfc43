/* Running jobs on the pool while the driving thread polls the watch. */
#ifndef HM_SEARCH_WORKERS_H
#define HM_SEARCH_WORKERS_H

#include "core/base/pool.h"
#include "core/base/watch.h"

#include <stdatomic.h>

enum { HM_MOST_WORKERS = 8 };

typedef struct {
    hm_pool *pool;
    hm_watch *watch;
    double cost; /* to report */
    uint64_t work_since_poll;
    atomic_bool stopped;
} hm_workers;

/* `worker` picks scratch space. Worker 0 is the driving thread. */
typedef void hm_workers_job(void *context, size_t index, size_t worker);

/* Runs `job` for each index below `count`, on at most `threads` threads. */
void hm_workers_run(hm_workers *workers, size_t threads, size_t count, hm_workers_job *job,
                    void *context);

/* For the driving thread only. The second polls once enough work, of about 2 ns a unit, adds up. */
void hm_workers_poll(hm_workers *workers);
void hm_workers_tick(hm_workers *workers, uint64_t work);

static inline bool hm_workers_stopped(const hm_workers *workers)
{
    return atomic_load_explicit(&workers->stopped, memory_order_relaxed);
}

#endif
