/* One solve: its settings, its plane and its clock. */
#ifndef HM_SOLVE_JOB_H
#define HM_SOLVE_JOB_H

#include "core/coreset/coreset.h"
#include "core/search/search.h"

typedef struct {
    const hm_clusterer *clusterer;
    hm_clusterer_info info;
    hm_solve_options options; /* with every default resolved */
    hm_last_centres last;     /* to start from; without `numbers` each has its index */
    size_t coreset_count;
    hm_pool *pool;
    bool has_plane; /* the first sample in degrees sets the origin */
    hm_point origin;

    double deadline; /* 0: none */
    bool interrupted;
    bool holds_figures; /* while a stage works on another set, progress repeats these: */
    double cost, lower_bound;
    hm_watch watch;
} hm_job;

/* The job must then stay in place. Release it with hm_job_end, after a failure too. */
hm_status hm_job_begin(hm_job *job, const hm_clusterer *clusterer, const hm_solve_options *options,
                       hm_error *err);
void hm_job_end(hm_job *job);

/* The problem for the next stage. Under a time limit, a `time_share` above 0 gives the stage that
 * part of the time left, in place of a work budget. The limit itself ends any stage. */
hm_problem hm_job_stage(hm_job *job, const hm_curves *plane, double time_share);

/* The same for a short stage that the time limit has left room for. Only an interruption ends it.
 */
hm_problem hm_job_closing_stage(hm_job *job, const hm_curves *plane);

/* hm_search as a stage. It gets its `time_share` only where there is no proof to find. */
hm_status hm_job_search(hm_job *job, const hm_curves *plane, double effort, double time_share,
                        hm_solution *solution, hm_error *err);

/* Whether the job was interrupted or is out of time. */
bool hm_job_is_over(const hm_job *job);

#endif
