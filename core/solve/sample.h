/* A coreset in the job's plane, and how well some centres serve it. */
#ifndef HM_SOLVE_SAMPLE_H
#define HM_SOLVE_SAMPLE_H

#include "core/coreset/coreset.h"
#include "core/geometry/point.h"
#include "core/solve/job.h"

/* All zeros is no sample. */
typedef struct {
    hm_coreset coreset;
    hm_batch projected; /* for degrees only */
    hm_curves plane;
    double margin; /* simplification moves the root of any cost by at most this */

    /* From the last hm_sample_measure: */
    uint32_t *labels;
    double *distances2;
    double cost, cut2; /* as in hm_solution */
} hm_sample;

static inline bool hm_sample_is_outlier(const hm_sample *sample, size_t i)
{
    return sample->distances2[i] > sample->cut2;
}

/* The diagonal of the bounding box. */
static inline double hm_line_extent(hm_line line)
{
    hm_box box = hm_line_box(line);
    return sqrt(hm_distance2(box.low, box.high));
}

/* Replaces `sample` by the clusterer's coreset `index`, which may be empty. */
hm_status hm_sample_draw(hm_job *job, size_t index, hm_sample *sample, hm_error *err);

/* Turns coreset 0, which has not been measured, into the mean of the first `count` coresets. */
hm_status hm_sample_pool(hm_job *job, size_t count, hm_sample *sample, hm_error *err);

/* `centres` are in the plane. */
hm_status hm_sample_measure(const hm_job *job, hm_sample *sample, const hm_batch *centres,
                            hm_error *err);

void hm_sample_free(hm_sample *sample);

/* Replaces `plane` by `curves`, which are in the input's units. */
hm_status hm_job_project(const hm_job *job, const hm_curves *curves, hm_batch *plane,
                         hm_error *err);

/* Replaces `reduced` by a coreset of `plane` with about `size` curves, or by all if it has fewer.
 */
hm_status hm_job_reduce(const hm_job *job, const hm_curves *plane, size_t size, hm_batch *reduced,
                        hm_error *err);

#endif
