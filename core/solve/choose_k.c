/* Searching each k of a range, every one from the centres of the one before, so that the costs
 * never rise; then keeping the k that a rule chooses. */
#include "core/base/scalar.h"
#include "core/solve/answer.h"
#include "core/solve/k_rules.h"
#include "core/solve/silhouette.h"

enum { AUTO_CURVES = 800 }; /* an automatic k is chosen on a coreset of this size */
static const double RANGE_EFFORT = 1, MOST_EFFORT_FOR_ONE_K = 0.25, AUTO_EFFORT = 0;
static const double CLOSE_SHARE = 0.04; /* of a curve's extent */

typedef struct {
    const hm_curves *plane;
    size_t least, count; /* of the values of k; an interruption lowers the count */
    double effort;
    hm_solution *solutions;
} k_range;

static hm_status search_each_k(hm_job *job, hm_answer *answer, k_range *range, hm_error *err)
{
    size_t done = 0;
    for (; done < range->count && (done == 0 || !job->interrupted); done++) {
        hm_solution *solution = &range->solutions[done];
        if (done > 0)
            HM_TRY(hm_solution_copy(solution, solution - 1, err));
        job->options.k = range->least + done;
        double time_share = range->effort > 0 ? 1 / (double)(range->count - done + 1) : 0;
        HM_TRY(hm_job_search(job, range->plane, range->effort, time_share, solution, err));
        answer->costs[done] = solution->cost;
        hm_problem problem = hm_job_closing_stage(job, range->plane);
        HM_TRY(hm_silhouette(&problem, solution, &answer->silhouettes[done], err));
    }
    range->count = done;
    return HM_OK;
}

static double close_cost(const hm_curves *plane)
{
    double weight = 0, sum = 0;
    for (size_t i = 0; i < plane->count; i++) {
        weight += hm_weight_at(plane, i);
        sum += hm_weight_at(plane, i) * hm_line_extent(hm_line_at(plane, i));
    }
    return weight * (CLOSE_SHARE * sum / weight) * (CLOSE_SHARE * sum / weight);
}

static hm_status choose_in(hm_job *job, hm_answer *answer, k_range *range, hm_error *err)
{
    size_t most = job->options.k;
    HM_TRY(search_each_k(job, answer, range, err));
    hm_result *result = &answer->result;
    result->least_k = range->least;
    result->cost_count = hm_min_size(range->count, most - range->least + 1);
    if (job->options.auto_k) {
        hm_cost_curve curve = {answer->costs, range->count, result->cost_count, range->plane->count,
                               close_cost(range->plane)};
        job->options.k = hm_choose_k(&curve, &result->k_rule);
    } else {
        job->options.k = range->least + hm_find_elbow(answer->costs, range->count);
    }
    return hm_solution_copy(&answer->solution, &range->solutions[job->options.k - range->least],
                            err);
}

static hm_status choose(hm_job *job, hm_answer *answer, k_range range, hm_error *err)
{
    size_t count = range.count;
    range.solutions = HM_NEW(hm_solution, count);
    answer->result.costs = answer->costs = HM_NEW(double, count);
    answer->result.silhouettes = answer->silhouettes = HM_NEW(double, count);
    hm_status status = range.solutions && answer->costs && answer->silhouettes
                           ? choose_in(job, answer, &range, err)
                           : hm_out_of_memory(err);
    for (size_t i = 0; range.solutions && i < count; i++)
        hm_batch_free(&range.solutions[i].centres);
    free(range.solutions);
    return status;
}

hm_status hm_answer_choose_k(hm_job *job, hm_answer *answer, hm_error *err)
{
    const hm_curves *plane = &answer->sample.plane;
    if (!job->options.auto_k) {
        size_t count = job->options.k - job->options.least_k + 1;
        double effort = hm_min(RANGE_EFFORT / (double)count, MOST_EFFORT_FOR_ONE_K);
        return choose(job, answer, (k_range){plane, job->options.least_k, count, effort, NULL},
                      err);
    }
    hm_batch reduced = {0};
    hm_status status = hm_job_reduce(job, plane, AUTO_CURVES, &reduced, err);
    hm_curves view = hm_batch_view(&reduced);
    size_t count = hm_min_size(job->options.k + HM_K_LOOK_AHEAD, view.count);
    if (status == HM_OK)
        status = choose(job, answer, (k_range){&view, 1, count, AUTO_EFFORT, NULL}, err);
    hm_batch_free(&reduced);
    return status;
}

hm_status hm_answer_settle_costs(hm_job *job, hm_answer *answer, hm_error *err)
{
    if (!answer->costs || job->options.auto_k)
        return HM_OK;
    /* The chosen k was searched further, and its centres are allowed for any larger k. */
    size_t chosen = job->options.k - job->options.least_k;
    answer->costs[chosen] = answer->solved.cost;
    for (size_t i = 1; i < answer->result.cost_count; i++)
        answer->costs[i] = hm_min(answer->costs[i], answer->costs[i - 1]);
    hm_problem problem = hm_job_closing_stage(job, &answer->sample.plane);
    answer->solution.cut2 = answer->sample.cut2;
    return hm_silhouette(&problem, &answer->solution, &answer->silhouettes[chosen], err);
}
