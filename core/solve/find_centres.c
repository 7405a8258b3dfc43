/* Running the search: on each fitting coreset, from the last centres, or for each k of a range. */
#include "core/base/scalar.h"
#include "core/solve/answer.h"

enum { HELD_OUT_CORESETS = 2 };

static const double WARM_EFFORT = 0.1, FIRST_CORESET_EFFORT = 0.5;
static const double POOLED_TIME = 0.3; /* the last descent's time, against one coreset's */
static const double RANGE_EFFORT = 2, MOST_EFFORT_FOR_ONE_K = 0.5;

/* Without a proof to find, the search gets all of a time limit. */
static hm_status search(hm_job *job, const hm_curves *plane, double effort, double time_share,
                        hm_solution *solution, hm_error *err)
{
    hm_problem problem = hm_job_stage(job, plane, job->options.certify ? 0 : time_share);
    return hm_search(&problem, effort, solution, err);
}

/* The k whose log cost is farthest below the line between the ends, as an index. If none is below
 * it, further centres still pay as well as ever, and the last is taken. */
static size_t find_elbow(const double *costs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (costs[i] == 0)
            return i;
    size_t elbow = count - 1;
    double deepest = 0, whole_fall = log(costs[0] / costs[count - 1]);
    for (size_t i = 1; i + 1 < count; i++) {
        double depth = log(costs[0] / costs[i]) - whole_fall * (double)i / (double)(count - 1);
        if (depth > deepest) {
            deepest = depth;
            elbow = i;
        }
    }
    return elbow;
}

/* Each k starts from the centres of the one before, so the costs never rise. */
static hm_status search_each_k(hm_job *job, hm_answer *answer, hm_solution *solutions, size_t count,
                               hm_error *err)
{
    double effort = hm_min(RANGE_EFFORT / (double)count, MOST_EFFORT_FOR_ONE_K);
    size_t done = 0;
    for (; done < count && (done == 0 || !job->interrupted); done++) {
        if (done > 0)
            HM_TRY(hm_solution_copy(&solutions[done], &solutions[done - 1], err));
        job->options.k = job->options.least_k + done;
        double time_share = 1 / (double)(count - done + 1);
        HM_TRY(search(job, &answer->sample.plane, effort, time_share, &solutions[done], err));
        answer->costs[done] = solutions[done].cost;
    }
    answer->result.cost_count = done;
    size_t elbow = find_elbow(answer->costs, done);
    job->options.k = job->options.least_k + elbow;
    HM_TRY(hm_solution_copy(&answer->solution, &solutions[elbow], err));
    return search(job, &answer->sample.plane, 1, 1, &answer->solution, err);
}

static hm_status search_range(hm_job *job, hm_answer *answer, hm_error *err)
{
    size_t count = job->options.k - job->options.least_k + 1;
    hm_solution *solutions = HM_NEW(hm_solution, count);
    answer->costs = HM_NEW(double, count);
    hm_status status = solutions && answer->costs
                           ? search_each_k(job, answer, solutions, count, err)
                           : hm_out_of_memory(err);
    for (size_t i = 0; solutions && i < count; i++)
        hm_batch_free(&solutions[i].centres);
    free(solutions);
    return status;
}

/* Remembered centres are a start only while they are still allowed. */
static bool can_start_from(const hm_job *job, const hm_curves *last)
{
    return last->count > 0 && hm_centres_are_allowed(last, job->options.k, job->options.segments);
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
    HM_TRY(search(job, plane, effort, time_share, &c->solution, err));
    HM_TRY(hm_sample_measure(job, &c->validation, &c->solution.centres, err));
    *won = answer->solution.centres.count == 0 || c->validation.cost < c->least_cost;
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
    bool won;
    HM_TRY(hm_sample_draw(job, fits, &c->validation, err));
    HM_TRY(try_search(job, answer, c, &answer->sample.plane, FIRST_CORESET_EFFORT,
                      FIRST_CORESET_EFFORT, &won, err));
    HM_TRY(hm_batch_add_all(&c->pooled, &answer->sample.plane, err));
    double effort = (1 - FIRST_CORESET_EFFORT) / (double)(fits - 1);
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
    selection c = {0};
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
    if (job->options.least_k > 0)
        return search_range(job, answer, err);
    hm_curves last = job->last.centres;
    if (can_start_from(job, &last)) {
        HM_TRY(hm_job_project(job, &last, &answer->solution.centres, err));
        return search(job, &answer->sample.plane, WARM_EFFORT, 1, &answer->solution, err);
    }
    if (job->coreset_count > 1 && answer->sample_index == 0)
        return choose_among_coresets(job, answer, err);
    return search(job, &answer->sample.plane, 1, 1, &answer->solution, err);
}
