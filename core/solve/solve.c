/* A solve from start to end. answer.h lists its stages. */
#include "core/base/scalar.h"
#include "core/solve/answer.h"

/* Simplification can lower the optimum's root by the margin and raise the cost's by as much. Both
 * come off the bound, so that cost / lower_bound holds for the curves before simplification. */
static void allow_for_margin(hm_solved *solved, double epsilon)
{
    if (solved->margin > 0) {
        double shrink = sqrt(solved->cost) / (sqrt(solved->cost) + solved->margin);
        solved->lower_bound = hm_less_margin(solved->lower_bound, solved->margin) * shrink * shrink;
    }
    if (solved->lower_bound > 0)
        solved->ratio = solved->cost / solved->lower_bound;
    else if (solved->cost == 0 && solved->margin == 0)
        solved->ratio = 1;
    solved->within_epsilon = solved->ratio <= 1 + epsilon;
}

static hm_status fill_solved(const hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_solved *solved = &answer->solved;
    solved->distances = answer->distances = HM_NEW(double, answer->sample.plane.count);
    if (!answer->distances)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < answer->sample.plane.count; i++)
        answer->distances[i] = sqrt(answer->sample.distances2[i]);
    solved->positions = answer->sample.coreset.positions;
    solved->curves = hm_batch_view(&answer->sample.coreset.curves);
    solved->labels = answer->sample.labels;
    solved->cost = answer->sample.cost;
    solved->margin = answer->sample.margin;
    solved->multipliers = answer->multipliers;
    solved->ratio = NAN;
    if (job->options.certify)
        allow_for_margin(solved, job->options.epsilon);
    else
        solved->lower_bound = solved->gain_bound = solved->tau = NAN;
    solved->more_time_helps &= !solved->within_epsilon;
    return HM_OK;
}

static hm_status examine_clusters(const hm_job *job, hm_answer *answer, hm_error *err)
{
    hm_medoids medoids;
    hm_status status = hm_medoids_find(job, &answer->sample, answer->centres.count, &medoids, err);
    for (size_t c = 0; status == HM_OK && c < answer->centres.count; c++)
        answer->clusters[c].medoid = medoids.members[c];
    if (status == HM_OK)
        status = hm_answer_advise(job, answer, &medoids, err);
    hm_medoids_free(&medoids);
    return status;
}

static void fill_settings(const hm_job *job, hm_answer *answer)
{
    hm_result *result = &answer->result;
    result->k = job->options.k;
    result->segments = job->options.segments;
    result->epsilon = job->options.epsilon;
    result->delta = job->info.options.delta;
    result->curves = job->info.curves;
    result->skipped = job->info.skipped;
    result->weight = job->info.weight;
    result->sampled = job->coreset_count > 1;
    result->interrupted = job->interrupted;
    result->solved = &answer->solved;
    result->directed = job->info.directed;
    result->trim = job->options.trim;
    memcpy(result->dropped, job->info.dropped, sizeof result->dropped);
}

static void fill_empty(const hm_job *job, hm_answer *answer)
{
    fill_settings(job, answer);
    answer->solved =
        (hm_solved){.curves.units = job->info.units, .lower_bound = NAN, .ratio = NAN, .tau = NAN};
    hm_result *result = &answer->result;
    result->segments = job->info.options.segments;
    result->weight = 0;
    result->sampled = false;
    result->cost_exact = true;
    result->statistical_lower_bound = NAN;
    result->outlier_distance = INFINITY;
    result->centres.units = result->typical.units = job->info.units;
}

static hm_status run(hm_job *job, hm_answer *answer, hm_error *err)
{
    HM_TRY(hm_answer_search(job, answer, err));
    if (answer->sample.plane.count == 0) {
        fill_empty(job, answer);
        return HM_OK;
    }
    if (job->options.certify)
        HM_TRY(hm_answer_prove(job, answer, err));
    HM_TRY(hm_answer_tidy(job, answer, err));
    HM_TRY(hm_answer_describe(job, answer, err));
    HM_TRY(fill_solved(job, answer, err));
    job->holds_figures = true;
    job->cost = answer->solved.cost;
    job->lower_bound = job->options.certify ? answer->solved.lower_bound : 0;
    HM_TRY(hm_answer_estimate(job, answer, err));
    HM_TRY(hm_answer_settle_costs(job, answer, err));
    fill_settings(job, answer);
    HM_TRY(examine_clusters(job, answer, err));
    HM_TRY(hm_answer_keep_numbers(job, answer, err));
    return hm_answer_publish(answer, NULL, err);
}

hm_status hm_clusterer_solve(const hm_clusterer *clusterer, const hm_solve_options *options,
                             hm_result **out, hm_error *err)
{
    *out = NULL;
    hm_answer *answer = HM_NEW(hm_answer, 1);
    if (!answer)
        return hm_out_of_memory(err);
    hm_job job;
    hm_status status = hm_job_begin(&job, clusterer, options, err);
    if (status == HM_OK)
        status = run(&job, answer, err);
    hm_job_end(&job);
    if (status == HM_OK)
        *out = &answer->result;
    else
        hm_result_destroy(&answer->result);
    return status;
}
