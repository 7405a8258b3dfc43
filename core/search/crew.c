#include "core/search/crew.h"

#include "core/base/array.h"

#include <time.h>

enum { NAP_NANOSECONDS = 100000, WORK_BETWEEN_POLLS = 1000000 };

typedef struct {
    hm_crew_job *job;
    void *context;
    size_t count;
    atomic_size_t next, finished;
} shift;

typedef struct {
    hm_task task;
    shift *work;
    size_t seat;
} helper;

static void take_jobs(shift *work, size_t seat)
{
    for (size_t i; (i = atomic_fetch_add(&work->next, 1)) < work->count;) {
        work->job(work->context, i, seat);
        atomic_fetch_add(&work->finished, 1);
    }
}

static void help(void *context, unsigned worker)
{
    (void)worker;
    const helper *self = context;
    take_jobs(self->work, self->seat);
}

void hm_crew_run(hm_crew *crew, size_t seats, size_t count, hm_crew_job *job, void *context)
{
    shift work = {.job = job, .context = context, .count = count};
    helper helpers[HM_MOST_SEATS];
    seats = hm_min_size(seats, count);
    for (size_t seat = 1; seat < seats; seat++) {
        helpers[seat] = (helper){{.run = help, .context = &helpers[seat]}, &work, seat};
        hm_pool_submit(crew->pool, &helpers[seat].task);
    }
    take_jobs(&work, 0);
    /* Waiting in the pool would leave the watch unread for as long as the last job takes. */
    while (crew->watch && atomic_load(&work.finished) < count) {
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        hm_crew_poll(crew);
    }
    for (size_t seat = 1; seat < seats; seat++)
        hm_pool_wait(crew->pool, &helpers[seat].task);
}

void hm_crew_poll(hm_crew *crew)
{
    if (!hm_watch_continues(crew->watch, crew->cost, 0))
        atomic_store(&crew->stopped, true);
}

void hm_crew_tick(hm_crew *crew, uint64_t work)
{
    crew->work_since_poll += work;
    if (crew->work_since_poll >= WORK_BETWEEN_POLLS) {
        crew->work_since_poll = 0;
        hm_crew_poll(crew);
    }
}
