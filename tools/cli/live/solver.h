/* Solves a copy of the clusterer on a thread of its own, saves the state and writes the result. */
#ifndef CLI_SOLVER_H
#define CLI_SOLVER_H

#include "live/feed_labels.h"
#include "live/results.h"
#include "live/state_file.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    hm_clusterer *clusterer;
    hm_checkpoint *checkpoint; /* NULL: the state is not saved */
    bool only_saves;
    bool labels_wait;   /* for these routes, so the caller does too, and the thread writes them */
    double quiet_until; /* the time that silence has moved the curves' own clock on to, or NaN */
    hm_solve_options options;
    feed_facts facts;
} solver_job;

/* Set the first three and zero the rest. From solver_start until solver_collect, the state and the
 * results are the thread's alone. */
typedef struct {
    state_file *state;
    results *results;
    feed_labels *labels;

    solver_job job;
    hm_result *result;
    routes routes; /* of that result, for the labels */
    hm_error failure;
    double last_result; /* when the latest that was collected came, on clock_seconds; 0: none */
    size_t route_count;
    pthread_t thread;
    bool is_started, has_thread;
    atomic_bool is_done;
} solver;

/* Takes over what `job` points to. The job before must have been collected. */
void solver_start(solver *work, const solver_job *job);

bool solver_is_busy(const solver *work);

/* Waits for the job, if there is one, and gives its failure. After a warm start, `clusterer`
 * remembers the centres for the next. The labels go on with the new routes. */
hm_status solver_collect(solver *work, hm_clusterer *clusterer, hm_error *err);

#endif
