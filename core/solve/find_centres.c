/* Running the search: on each fitting coreset, or from the last centres. */
#include "core/base/scalar.h"
#include "core/solve/answer.h"

enum { HELD_OUT_CORESETS = 2, FEW_CURVES = 1000 };

/* A coreset's own error is far above what a longer search would gain. */
static const double WARM_EFFORT = 0.1, FIRST_CORESET_EFFORT = 0.2, FURTHER_CORESET_EFFORT = 0.05;
/* Under a time limit: the first coreset's share, and the last descent's time against a coreset's.
 */
static const double FIRST_CORESET_TIME = 0.5, POOLED_TIME = 0.3;

/* Remembered centres are a start only while they are still allowed. */
static bool can_start_from(const hm_job *job, const hm_curves *last)
{
    return last->count > 0 && (!job->options.auto_k || last->count == job->options.k) &&
           hm_centres_are_allowed(last, job->options.k, job->options.segments);
}

typedef struct {
    hm_sample validation; /* the coreset that chooses */
    double least_cost;
    hm_sample sample;
    hm_solution solution;
    hm_batch pooled; /* every fitting coreset so far */
} selection;

/* Searches `plane` from the best centres so far, and keeps the outcome if it costs less on the
 * validation coreset. */
static hm_status try_search(hm_job *job, hm_answer *answer, selection *c, const hm_curves *plane,
                            double effort, double time_share, bool *won, hm_error *err)
{
    HM_TRY(hm_solution_copy(&c->solution, &answer->solution, err));
    HM_TRY(hm_job_search(job, plane, effort, time_share, &c->solution, err));
    HM_TRY(hm_sample_measure(job, &c->validation, &c->solution.centres, err));
    *won = c->least_cost == INFINITY || c->validation.cost < c->least_cost;
    if (!*won)
        return HM_OK;
    c->least_cost = c->validation.cost;
    return hm_solution_copy(&answer->solution, &c->solution, err);
}

/* A last descent on all the fitting coresets together sheds most of one coreset's overfit. */
static hm_status refit_on_pool(hm_job *job, hm_answer *answer, selection *c, hm_error *err)
{
    hm_curves pooled = hm_batch_view(&c->pooled);
    bool won;
    job->holds_figures = true;
    HM_TRY(try_search(job, answer, c, &pooled, 0, 0, &won, err));
    job->holds_figures = false;
    HM_TRY(hm_sample_measure(job, &answer->sample, &answer->solution.centres, err));
    answer->solution.cost = answer->sample.cost;
    return HM_OK;
}

/* Another search guards against a first coreset that misled. If an independent one puts the same
 * cost on the centres, it has not. A time limit is spent on searching in any case. */
static hm_status confirm(hm_job *job, const hm_answer *answer, hm_sample *other, bool *is_confirmed,
                         hm_error *err)
{
    *is_confirmed = false;
    if (job->deadline > 0)
        return HM_OK;
    HM_TRY(hm_sample_measure(job, other, &answer->solution.centres, err));
    *is_confirmed = other->cost <= (1 + job->options.epsilon / 2) * answer->solution.cost;
    return HM_OK;
}

static hm_status select_among_coresets(hm_job *job, hm_answer *answer, selection *c, hm_error *err)
{
    size_t fits = job->coreset_count - HELD_OUT_CORESETS;
    bool won, is_timed = job->deadline > 0;
    double first_effort = answer->effort = is_timed ? 1 : FIRST_CORESET_EFFORT;
    HM_TRY(hm_sample_draw(job, fits, &c->validation, err));
    HM_TRY(try_search(job, answer, c, &answer->sample.plane, first_effort, FIRST_CORESET_TIME, &won,
                      err));
    HM_TRY(hm_batch_add_all(&c->pooled, &answer->sample.plane, err));
    double effort = is_timed ? 1 : FURTHER_CORESET_EFFORT;
    for (size_t i = 1; i < fits && !hm_job_is_over(job); i++) {
        HM_TRY(hm_sample_draw(job, i, &c->sample, err));
        if (c->sample.plane.count == 0)
            continue;
        HM_TRY(hm_batch_add_all(&c->pooled, &c->sample.plane, err));
        bool is_confirmed;
        HM_TRY(confirm(job, answer, &c->sample, &is_confirmed, err));
        if (is_confirmed)
            continue;
        double time_share = 1 / ((double)(fits - i) + POOLED_TIME);
        HM_TRY(try_search(job, answer, c, &c->sample.plane, effort, time_share, &won, err));
        if (won) {
            hm_sample previous = answer->sample;
            answer->sample = c->sample;
            answer->sample_index = i;
            c->sample = previous;
        }
    }
    hm_sample_free(&c->sample);
    return hm_job_is_over(job) ? HM_OK : refit_on_pool(job, answer, c, err);
}

static hm_status choose_among_coresets(hm_job *job, hm_answer *answer, hm_error *err)
{
    selection c = {.least_cost = INFINITY};
    hm_status status = select_among_coresets(job, answer, &c, err);
    hm_sample_free(&c.validation);
    hm_sample_free(&c.sample);
    hm_batch_free(&c.solution.centres);
    hm_batch_free(&c.pooled);
    return status;
}

/* As a sampled window drains, some coresets run out before others. */
static hm_status draw_first_with_curves(hm_job *job, hm_answer *answer, hm_error *err)
{
    for (size_t i = 0; i < job->coreset_count; i++) {
        HM_TRY(hm_sample_draw(job, i, &answer->sample, err));
        answer->sample_index = i;
        if (answer->sample.plane.count > 0)
            return HM_OK;
    }
    if (job->options.allow_empty)
        return HM_OK;
    return hm_fail(err, HM_ERR_DATA, "there are no curves to cluster%s",
                   job->info.curves > 0 ? ": all have left the window" : "");
}

hm_status hm_answer_search(hm_job *job, hm_answer *answer, hm_error *err)
{
    HM_TRY(draw_first_with_curves(job, answer, err));
    if (answer->sample.plane.count == 0)
        return HM_OK;
    /* The memory bound leaves long curves small coresets, which a search would overfit. */
    bool is_one_of_many = job->coreset_count > 1 && answer->sample_index == 0;
    size_t held = answer->sample.plane.count, pooled = job->coreset_count - 1;
    if (is_one_of_many && held < FEW_CURVES && held * pooled <= job->info.coreset_size) {
        HM_TRY(hm_sample_pool(job, pooled, &answer->sample, err));
        is_one_of_many = false;
    }
    if (job->options.least_k > 0)
        HM_TRY(hm_answer_search_range(job, answer, err));
    if (job->options.auto_k)
        HM_TRY(hm_answer_choose_k(job, answer, err));
    if (job->options.auto_segments)
        HM_TRY(hm_answer_choose_segments(job, answer, err));
    job->cost = INFINITY;
    answer->effort = 1;
    if (job->options.least_k > 0)
        return hm_job_search(job, &answer->sample.plane, 1, 1, &answer->solution, err);
    hm_curves last = job->last.centres;
    if (can_start_from(job, &last)) {
        HM_TRY(hm_job_project(job, &last, &answer->solution.centres, err));
        answer->effort = WARM_EFFORT;
        return hm_job_search(job, &answer->sample.plane, WARM_EFFORT, 1, &answer->solution, err);
    }
    if (is_one_of_many)
        return choose_among_coresets(job, answer, err);
    return hm_job_search(job, &answer->sample.plane, 1, 1, &answer->solution, err);
}
