#include "live/solver.h"

#include "base/clock.h"
#include "base/signals.h"

#include <math.h>
#include <stdlib.h>

static bool keep_solving(void *context, double cost, double lower_bound)
{
    (void)context, (void)cost, (void)lower_bound;
    return !signals_stop_requested();
}

/* Silence ages only a copy: the curves that come next tell the time again, and they may be from a
 * recording that had paused. */
static hm_status age_a_copy(const solver_job *job, hm_clusterer **aged, hm_error *err)
{
    if (isnan(job->quiet_until))
        return HM_OK;
    if (job->checkpoint)
        TRY(hm_clusterer_copy(job->clusterer,
                              hm_clusterer_describe(job->clusterer)->options.threads, aged, err));
    return hm_clusterer_advance(*aged ? *aged : job->clusterer, job->quiet_until, err);
}

/* An empty window leaves the last centres to start from. */
static bool is_start_for_next(const solver *work)
{
    return work->job.options.warm_start && work->result && work->result->centres.count > 0;
}

static hm_status solve(solver *work, const hm_clusterer *present, hm_error *err)
{
    solver_job *job = &work->job;
    /* A solve within the work budget ends soon, and only a whole one can be repeated exactly. */
    if (job->options.time_limit > 0)
        job->options.progress = keep_solving;
    TRY(hm_clusterer_solve(present, &job->options, &work->result, err));
    return is_start_for_next(work) ? hm_clusterer_remember(job->clusterer, work->result, err)
                                   : HM_OK;
}

/* A curve has its label before a state holds it, so a crash can repeat labels but lose none. */
static hm_status pass_routes_on(solver *work, hm_error *err)
{
    routes *found = &work->routes;
    TRY(routes_from_result(work->result, found, err));
    if (work->job.checkpoint && found->size > 0 && found->size <= HM_MAX_ATTACHMENT_BYTES)
        TRY(hm_checkpoint_attach(work->job.checkpoint, found->bytes, found->size, err));
    if (!work->job.labels_wait)
        return HM_OK;
    TRY(feed_labels_set_routes(work->labels, found->bytes, found->size, err));
    return feed_labels_flush(work->labels, work->job.checkpoint, err);
}

static hm_status do_job(solver *work, hm_clusterer **aged, hm_error *err)
{
    const solver_job *job = &work->job;
    TRY(age_a_copy(job, aged, err));
    const hm_clusterer *present = *aged ? *aged : job->clusterer;
    if (!job->only_saves && hm_clusterer_describe(present)->curves > 0)
        TRY(solve(work, present, err));
    if (work->result && work->labels)
        TRY(pass_routes_on(work, err));
    if (job->checkpoint)
        TRY(state_save(work->state, job->checkpoint, job->clusterer, job->facts.health.open_tracks,
                       err));
    return work->result ? results_write(work->results, work->result, job->facts, false, err)
                        : HM_OK;
}

static void *run(void *context)
{
    solver *work = context;
    hm_clusterer *aged = NULL;
    work->failure.status = do_job(work, &aged, &work->failure);
    hm_clusterer_destroy(aged);
    hm_clusterer_destroy(work->job.clusterer);
    hm_checkpoint_destroy(work->job.checkpoint);
    work->is_done = true;
    return NULL;
}

void solver_start(solver *work, const solver_job *job)
{
    work->job = *job;
    work->is_started = true;
    work->is_done = false;
    work->has_thread = pthread_create(&work->thread, NULL, run, work) == 0;
    if (!work->has_thread)
        run(work);
}

bool solver_is_busy(const solver *work)
{
    return work->is_started && !work->is_done;
}

hm_status solver_collect(solver *work, hm_clusterer *clusterer, hm_error *err)
{
    if (!work->is_started)
        return HM_OK;
    if (work->has_thread)
        pthread_join(work->thread, NULL);
    work->is_started = false;
    hm_status status = work->failure.status;
    if (status != HM_OK)
        *err = work->failure;
    else if (is_start_for_next(work))
        status = hm_clusterer_remember(clusterer, work->result, err);
    if (status == HM_OK && !work->job.labels_wait)
        status = feed_labels_set_routes(work->labels, work->routes.bytes, work->routes.size, err);
    if (work->result) {
        work->last_result = clock_seconds();
        work->route_count = work->result->centres.count;
    }
    free(work->routes.bytes);
    work->routes = (routes){0};
    hm_result_destroy(work->result);
    work->result = NULL;
    return status;
}
