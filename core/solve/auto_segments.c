/* Choosing l: raise it step by step, each from the centres before, until more gain little. */
#include "core/solve/answer.h"
#include "core/solve/medoid.h"

enum { AUTO_CURVES = 800, STEPS_WITHOUT_GAIN = 2 };
static const size_t STEPS[] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, HM_MOST_AUTO_SEGMENTS};
static const double STEP_EFFORT = 0.05, LITTLE_GAIN = 0.03;

/* A winding road gains nothing from more segments until they suffice for all of its bends. */
static hm_status check_limit(const hm_job *job, hm_sample *sample, const hm_solution *solution,
                             bool *is_limited, hm_error *err)
{
    HM_TRY(hm_sample_measure(job, sample, &solution->centres, err));
    hm_medoids medoids;
    hm_status status = hm_medoids_find(job, sample, solution->centres.count, &medoids, err);
    *is_limited = status == HM_OK && hm_medoids_beat_centres(&medoids);
    hm_medoids_free(&medoids);
    return status;
}

static hm_status raise_segments(hm_job *job, hm_answer *answer, hm_sample *sample,
                                hm_solution *trial, hm_error *err)
{
    size_t chosen = 0;
    for (size_t step = 0; step < HM_COUNT_OF(STEPS); step++) {
        job->options.segments = STEPS[step];
        HM_TRY(hm_job_search(job, &sample->plane, STEP_EFFORT, 0, trial, err));
        if (step == 0 || trial->cost < (1 - LITTLE_GAIN) * answer->solution.cost) {
            HM_TRY(hm_solution_copy(&answer->solution, trial, err));
            chosen = step;
        }
        bool goes_on = trial->cost > 0 && !hm_job_is_over(job) && !job->info.only_segments;
        if (goes_on && step >= chosen + STEPS_WITHOUT_GAIN)
            HM_TRY(check_limit(job, sample, trial, &goes_on, err));
        if (!goes_on)
            break;
    }
    job->options.segments = STEPS[chosen];
    answer->result.segments_rule = "the fewest segments after which more save under 3% of the cost";
    return HM_OK;
}

hm_status hm_answer_choose_segments(hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_sample sample = {0};
    hm_solution trial = {0};
    hm_status status =
        hm_job_reduce(job, &answer->sample.plane, AUTO_CURVES, &sample.projected, err);
    sample.plane = hm_batch_view(&sample.projected);
    if (status == HM_OK)
        status = raise_segments(job, answer, &sample, &trial, err);
    hm_sample_free(&sample);
    hm_batch_free(&trial.centres);
    return status;
}
