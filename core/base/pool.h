/* A pool of threads. One thread drives a pool, and counts as its worker 0.
 * Wherever a pool is taken, NULL means that the caller does all the work. */
#ifndef HM_BASE_POOL_H
#define HM_BASE_POOL_H

#include "hausmeans/base.h"

typedef struct hm_pool hm_pool;

/* The caller owns a task, sets the first two fields, and keeps it in place until it has waited. */
typedef struct hm_task {
    void (*run)(void *context, unsigned worker);
    void *context;
    struct hm_task *next;
    bool done;
} hm_task;

/* `threads` counts the caller; 0 is the cores available. Threads start when first needed, and one
 * that the system refuses only makes the pool slower. */
hm_status hm_pool_create(unsigned threads, hm_pool **out, hm_error *err);

/* Lowers the size to at most `threads`, before the pool is first used. */
void hm_pool_limit(hm_pool *pool, unsigned threads);

/* Every submitted task must have been waited for. */
void hm_pool_destroy(hm_pool *pool);

/* Workers are numbered below this: use the number to pick scratch space, never to decide a result.
 */
unsigned hm_pool_size(const hm_pool *pool);

void hm_pool_submit(hm_pool *pool, hm_task *task);

/* Runs queued tasks until `task` is done. */
void hm_pool_wait(hm_pool *pool, const hm_task *task);

/* Calls `body` for every index below `count`, in any order, and returns when all are done. A body
 * must not use the same pool. */
void hm_pool_for(hm_pool *pool, size_t count,
                 void (*body)(void *context, size_t index, unsigned worker), void *context);

#endif
