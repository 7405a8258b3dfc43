#include "core/search/distance/workers.h"

#include "core/base/array.h"

#include <time.h>

enum { SLEEP_NANOSECONDS = 100000, WORK_BETWEEN_POLLS = 1000000 };

typedef struct {
    hm_workers_job *job;
    void *context;
    size_t count;
    atomic_size_t next, finished;
} job_queue;

typedef struct {
    hm_task task;
    job_queue *work;
    size_t worker;
} helper;

static void take_jobs(job_queue *work, size_t worker)
{
    for (size_t i; (i = atomic_fetch_add(&work->next, 1)) < work->count;) {
        work->job(work->context, i, worker);
        atomic_fetch_add(&work->finished, 1);
    }
}

static void help(void *context, unsigned pool_worker)
{
    (void)pool_worker;
    const helper *self = context;
    take_jobs(self->work, self->worker);
}

void hm_workers_run(hm_workers *workers, size_t threads, size_t count, hm_workers_job *job,
                    void *context)
{
    job_queue work = {.job = job, .context = context, .count = count};
    helper helpers[HM_MOST_WORKERS];
    threads = hm_min_size(threads, count);
    for (size_t worker = 1; worker < threads; worker++) {
        helpers[worker] = (helper){{.run = help, .context = &helpers[worker]}, &work, worker};
        hm_pool_submit(workers->pool, &helpers[worker].task);
    }
    take_jobs(&work, 0);
    /* Waiting in the pool would leave the watch unread for as long as the last job takes. */
    while (workers->watch && atomic_load(&work.finished) < count) {
        nanosleep(&(struct timespec){.tv_nsec = SLEEP_NANOSECONDS}, NULL);
        hm_workers_poll(workers);
    }
    for (size_t worker = 1; worker < threads; worker++)
        hm_pool_wait(workers->pool, &helpers[worker].task);
}

void hm_workers_poll(hm_workers *workers)
{
    if (!hm_watch_continues(workers->watch, workers->cost, 0))
        atomic_store(&workers->stopped, true);
}

void hm_workers_tick(hm_workers *workers, uint64_t work)
{
    workers->work_since_poll += work;
    if (workers->work_since_poll >= WORK_BETWEEN_POLLS) {
        workers->work_since_poll = 0;
        hm_workers_poll(workers);
    }
}
