/* What coresets say about the whole input. docs/methods/sampling.md gives the reasoning. */
#include "core/base/scalar.h"
#include "core/certificate/certify.h"
#include "core/solve/answer.h"
#include "core/solve/interval.h"
#include "core/solve/quantile.h"

static const double STATISTICAL_EFFORT = 0.5;

static void tally_clusters(const hm_sample *sample, hm_answer *answer)
{
    for (size_t i = 0; i < sample->plane.count; i++) {
        double weight = hm_weight_at(&sample->plane, i);
        hm_tally *tally = &answer->clusters[sample->labels[i]].tally;
        if (hm_sample_is_outlier(sample, i))
            answer->result.outlier_weight += weight;
        else
            *tally =
                (hm_tally){tally->weight + weight, tally->cost + weight * sample->distances2[i]};
    }
}

/* The total weight is known, so the estimates are scaled to add up to it. */
static void scale_tallies(hm_answer *answer, double total_weight)
{
    double weight = answer->result.outlier_weight;
    for (size_t c = 0; c < answer->centres.count; c++)
        weight += answer->clusters[c].tally.weight;
    for (size_t c = 0; c < answer->centres.count; c++) {
        answer->clusters[c].tally.weight *= total_weight / weight;
        answer->clusters[c].tally.cost *= total_weight / weight;
    }
    answer->result.outlier_weight *= total_weight / weight;
}

static void set_cost(const hm_sample *sample, hm_interval interval, hm_result *result)
{
    double margin = sample->margin;
    result->cost = interval.estimate;
    result->cost_low = hm_less_margin(interval.low, margin);
    result->cost_high = interval.high + margin * (2 * sqrt(interval.high) + margin);
    result->outlier_distance = sqrt(sample->cut2);
}

static hm_status bound_coreset(hm_job *job, const hm_answer *answer, const hm_sample *sample,
                               double *bound, hm_error *err)
{
    *bound = 0;
    if (sample->plane.count == 0)
        return HM_OK;
    hm_solution solution = {0};
    hm_certificate certificate = {.multipliers = HM_NEW(double, sample->plane.count)};
    hm_problem problem = hm_job_stage(job, &sample->plane, 0);
    double effort = STATISTICAL_EFFORT / (double)(job->coreset_count - 1);
    hm_status status = certificate.multipliers ? hm_solution_copy(&solution, &answer->solution, err)
                                               : hm_out_of_memory(err);
    if (status == HM_OK)
        status = hm_search(&problem, 0, &solution, err);
    if (status == HM_OK)
        status = hm_certify(&problem, job->options.epsilon, effort, &solution, &certificate, err);
    if (status == HM_OK)
        *bound = hm_less_margin(certificate.lower_bound, sample->margin);
    free(certificate.multipliers);
    hm_batch_free(&solution.centres);
    return status;
}

/* The solved set is left out: it had more effort, so its bound is not one of a kind with these.
 * A bound that was cut short is left out for the same reason. */
static hm_status set_statistical_bound(hm_job *job, hm_answer *answer, hm_sample *sample,
                                       hm_error *err)
{
    size_t count = 0;
    double mean = 0, squares = 0, unit = answer->result.cost > 0 ? answer->result.cost : 1;
    for (size_t i = 0; i < job->coreset_count && !hm_job_is_over(job); i++) {
        if (i == answer->sample_index)
            continue;
        double bound;
        HM_TRY(hm_sample_draw(job, i, sample, err));
        HM_TRY(bound_coreset(job, answer, sample, &bound, err));
        if (hm_job_is_over(job))
            break;
        double step = bound / unit - mean;
        mean += step / (double)++count;
        squares += step * (bound / unit - mean);
    }
    if (count >= 2) {
        double standard_error = sqrt(squares / (double)(count * (count - 1)));
        double reach = hm_student_quantile(job->info.options.delta, count - 1) * standard_error;
        double bound = hm_max((mean - hm_max(reach, 0)) * unit, 0);
        /* Above the cost of centres that exist, the bound or the estimate has failed. */
        answer->result.statistical_lower_bound = bound <= answer->result.cost ? bound : NAN;
    }
    return HM_OK;
}

static hm_status estimate_on(hm_sample *unseen, hm_job *job, hm_answer *answer, hm_error *err)
{
    HM_TRY(hm_sample_draw(job, job->coreset_count - 1, unseen, err));
    HM_TRY(hm_sample_measure(job, unseen, &answer->solution.centres, err));
    /* The last of a draining window may be in the solved set alone. */
    const hm_sample *used = unseen->plane.count > 0 ? unseen : &answer->sample;
    hm_interval interval;
    HM_TRY(hm_cost_interval(used, job->options.trim * job->info.weight, job->info.options.delta,
                            &interval, err));
    set_cost(used, interval, &answer->result);
    tally_clusters(unseen, answer);
    scale_tallies(answer, job->info.weight);
    /* A coreset's trimmed cost is biased upward, so its bound says nothing of the input. */
    bool has_bound = job->options.certify && job->options.trim == 0;
    return has_bound ? set_statistical_bound(job, answer, unseen, err) : HM_OK;
}

hm_status hm_answer_estimate(hm_job *job, hm_answer *answer, hm_error *err)
{
    answer->result.statistical_lower_bound = NAN;
    tally_clusters(&answer->sample, answer);
    if (job->coreset_count == 1) {
        double cost = answer->sample.cost;
        set_cost(&answer->sample, (hm_interval){cost, cost, cost}, &answer->result);
        answer->result.cost_exact = answer->sample.margin == 0;
        return HM_OK;
    }
    hm_sample unseen = {0};
    hm_status status = estimate_on(&unseen, job, answer, err);
    hm_sample_free(&unseen);
    return status;
}
