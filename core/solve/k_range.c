/* Searching each k of a range, every one from the centres of the one before, so that the costs
 * never rise; then keeping the k at the elbow. */
#include "core/solve/answer.h"
#include "core/solve/choice/k_rules.h"
#include "core/solve/choice/silhouette.h"

static const double RANGE_EFFORT = 2, MOST_EFFORT_FOR_ONE_K = 0.5;

hm_status hm_answer_reserve_costs(hm_answer *answer, size_t count, hm_error *err)
{
    answer->result.costs = answer->costs = HM_NEW(double, count);
    answer->result.silhouettes = answer->silhouettes = HM_NEW(double, count);
    return answer->costs && answer->silhouettes ? HM_OK : hm_out_of_memory(err);
}

static hm_status search_each_k(hm_job *job, hm_answer *answer, hm_solution *solutions, size_t count,
                               hm_error *err)
{
    const hm_curves *plane = &answer->sample.plane;
    double effort = hm_min(RANGE_EFFORT / (double)count, MOST_EFFORT_FOR_ONE_K);
    size_t done = 0;
    for (; done < count && (done == 0 || !job->interrupted); done++) {
        if (done > 0)
            HM_TRY(hm_solution_copy(&solutions[done], &solutions[done - 1], err));
        job->options.k = job->options.least_k + done;
        double time_share = 1 / (double)(count - done + 1);
        HM_TRY(hm_job_search(job, plane, effort, time_share, &solutions[done], err));
        answer->costs[done] = solutions[done].cost;
        hm_problem problem = hm_job_closing_stage(job, plane);
        HM_TRY(hm_silhouette(&problem, &solutions[done], &answer->silhouettes[done], err));
    }
    answer->result.least_k = job->options.least_k;
    answer->result.cost_count = done;
    size_t elbow = hm_find_elbow(answer->costs, done);
    job->options.k = job->options.least_k + elbow;
    return hm_solution_copy(&answer->solution, &solutions[elbow], err);
}

hm_status hm_answer_search_range(hm_job *job, hm_answer *answer, hm_error *err)
{
    size_t count = job->options.k - job->options.least_k + 1;
    HM_TRY(hm_answer_reserve_costs(answer, count, err));
    hm_solution *solutions = HM_NEW(hm_solution, count);
    if (!solutions)
        return hm_out_of_memory(err);
    hm_status status = search_each_k(job, answer, solutions, count, err);
    for (size_t i = 0; i < count; i++)
        hm_batch_free(&solutions[i].centres);
    free(solutions);
    return status;
}

hm_status hm_answer_settle_costs(hm_job *job, hm_answer *answer, hm_error *err)
{
    if (!answer->costs)
        return HM_OK;
    size_t chosen = job->options.k - answer->result.least_k, count = answer->result.cost_count;
    double *costs = answer->costs;
    /* The costs of medoids, or of other segments, only give the shape. */
    if ((job->options.auto_k || job->options.auto_segments) && costs[chosen] > 0) {
        double scale = answer->solved.cost / costs[chosen];
        for (size_t i = 0; i < count; i++)
            costs[i] *= scale;
    }
    /* The chosen k was searched further, and its centres are allowed for any larger k. */
    costs[chosen] = answer->solved.cost;
    for (size_t i = 1; i < count; i++)
        costs[i] = hm_min(costs[i], costs[i - 1]);
    if (job->options.auto_k)
        return HM_OK;
    hm_problem problem = hm_job_closing_stage(job, &answer->sample.plane);
    answer->solution.cut2 = answer->sample.cut2;
    return hm_silhouette(&problem, &answer->solution, &answer->silhouettes[chosen], err);
}
