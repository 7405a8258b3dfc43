#include "core/base/pool.h"

#include "core/base/array.h"
#include "core/base/cores.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

enum { STACK_BYTES = 2 << 20 };

typedef struct {
    hm_pool *pool;
    pthread_t thread;
    unsigned number;
    hm_task share; /* this worker's part in a hm_pool_for */
} worker;

struct hm_pool {
    pthread_mutex_t lock;
    pthread_cond_t queued, finished;
    hm_task *first, *last;
    worker *workers;
    unsigned size, started;
    bool start_tried, closing;
};

typedef struct {
    void (*body)(void *context, size_t index, unsigned worker);
    void *context;
    size_t count;
    atomic_size_t next;
} loop;

/* Called with the lock held, which it drops while the task runs. */
static void run_first(hm_pool *pool, unsigned number)
{
    hm_task *task = pool->first;
    pool->first = task->next;
    pthread_mutex_unlock(&pool->lock);
    task->run(task->context, number);
    pthread_mutex_lock(&pool->lock);
    task->done = true;
    pthread_cond_signal(&pool->finished);
}

static void *run_worker(void *context)
{
    const worker *self = context;
    hm_pool *pool = self->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing) {
        if (pool->first)
            run_first(pool, self->number);
        else
            pthread_cond_wait(&pool->queued, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void start_workers(hm_pool *pool)
{
    pool->start_tried = true;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    /* Workers inherit a full mask, so the program's signals reach its own threads. */
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    while (pool->started + 1 < pool->size) {
        worker *next = &pool->workers[pool->started];
        next->pool = pool;
        next->number = pool->started + 1;
        if (pthread_create(&next->thread, &attributes, run_worker, next) != 0)
            break;
        pool->started++;
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
}

hm_status hm_pool_create(unsigned threads, hm_pool **out, hm_error *err)
{
    *out = NULL;
    if (threads > HM_MAX_THREADS)
        return hm_fail(err, HM_ERR_ARGUMENT, "threads is %u, the limit is %d", threads,
                       HM_MAX_THREADS);
    unsigned size = threads ? threads : hm_cores_available();
    hm_pool *pool = HM_NEW(hm_pool, 1);
    worker *workers = HM_NEW(worker, size - 1);
    if (!pool || !workers) {
        free(pool);
        free(workers);
        return hm_out_of_memory(err);
    }
    pool->size = size;
    pool->workers = workers;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->queued, NULL);
    pthread_cond_init(&pool->finished, NULL);
    *out = pool;
    return HM_OK;
}

void hm_pool_limit(hm_pool *pool, unsigned threads)
{
    pool->size = pool->size < threads ? pool->size : threads;
}

void hm_pool_destroy(hm_pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->queued);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->started; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->finished);
    pthread_cond_destroy(&pool->queued);
    pthread_mutex_destroy(&pool->lock);
    free(pool->workers);
    free(pool);
}

unsigned hm_pool_size(const hm_pool *pool)
{
    return pool ? pool->size : 1;
}

void hm_pool_submit(hm_pool *pool, hm_task *task)
{
    if (hm_pool_size(pool) == 1) {
        task->run(task->context, 0);
        task->done = true;
        return;
    }
    if (!pool->start_tried)
        start_workers(pool);
    task->next = NULL;
    task->done = false;
    pthread_mutex_lock(&pool->lock);
    if (pool->first)
        pool->last->next = task;
    else
        pool->first = task;
    pool->last = task;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->queued);
}

void hm_pool_wait(hm_pool *pool, const hm_task *task)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    while (!task->done) {
        if (pool->first)
            run_first(pool, 0);
        else
            pthread_cond_wait(&pool->finished, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

static void run_loop(void *context, unsigned number)
{
    loop *work = context;
    for (size_t i; (i = atomic_fetch_add(&work->next, 1)) < work->count;)
        work->body(work->context, i, number);
}

void hm_pool_for(hm_pool *pool, size_t count,
                 void (*body)(void *context, size_t index, unsigned worker), void *context)
{
    loop work = {.body = body, .context = context, .count = count};
    size_t helpers = pool && count > 0 ? hm_min_size(pool->size, count) - 1 : 0;
    for (size_t i = 0; i < helpers; i++) {
        pool->workers[i].share = (hm_task){.run = run_loop, .context = &work};
        hm_pool_submit(pool, &pool->workers[i].share);
    }
    run_loop(&work, 0);
    for (size_t i = 0; i < helpers; i++)
        hm_pool_wait(pool, &pool->workers[i].share);
}
