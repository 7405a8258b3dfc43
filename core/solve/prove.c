/* Running the certificate on the solved set, and spending what room it leaves. */
#include "core/base/scalar.h"
#include "core/certificate/certify.h"
#include "core/search/tidy.h"
#include "core/solve/answer.h"

/* With sampled input, the rest of the budget goes to the statistical bound. */
static const double SAMPLED_EFFORT = 0.5, SAMPLED_TIME_SHARE = 0.8;

/* Polyline centres for this many curves have deep local optima and seldom a close bound. So under
 * a time limit, if a short try at the proof fails, the search gets a share of the time. */
enum { MANY_CURVES = 100 };
static const double SHORT_TRY_EFFORT = 0.25, SEARCH_TIME_SHARE = 0.3;

/* The epsilon to prove on the simplified curves, so that the job's holds after the margin. It also
 * leaves a little for rounding the centres to degrees. */
static double epsilon_to_prove(const hm_job *job, const hm_answer *answer)
{
    double epsilon = job->options.epsilon * (1 - 1e-4), margin = answer->sample.margin;
    if (margin == 0)
        return epsilon;
    double root_needed = (sqrt(answer->solution.cost) + margin) / sqrt(1 + epsilon) + margin;
    return hm_max(answer->solution.cost / (root_needed * root_needed) - 1, epsilon / 4);
}

/* Keeps the better of this certificate and any before. */
static hm_status certify(hm_job *job, hm_answer *answer, double effort, double time_share,
                         hm_error *err)
{
    const hm_curves *plane = &answer->sample.plane;
    hm_certificate fresh = {.multipliers = HM_NEW(double, plane->count)};
    if (!fresh.multipliers)
        return hm_out_of_memory(err);
    hm_problem problem = hm_job_stage(job, plane, time_share);
    hm_status status =
        hm_certify(&problem, epsilon_to_prove(job, answer), effort, &answer->solution, &fresh, err);
    answer->solved.more_time_helps = fresh.more_time_helps;
    if (status != HM_OK ||
        (answer->multipliers && fresh.lower_bound <= answer->solved.lower_bound)) {
        free(fresh.multipliers);
        return status;
    }
    free(answer->multipliers);
    answer->multipliers = fresh.multipliers;
    answer->solved.tau = fresh.tau;
    answer->solved.gain_bound = fresh.gain_bound;
    answer->solved.lower_bound = fresh.lower_bound;
    return HM_OK;
}

static bool is_proved(const hm_job *job, const hm_answer *answer)
{
    return answer->solution.cost <=
           (1 + epsilon_to_prove(job, answer)) * answer->solved.lower_bound;
}

hm_status hm_answer_prove(hm_job *job, hm_answer *answer, hm_error *err)
{
    const hm_curves *plane = &answer->sample.plane;
    if (job->deadline > 0 && job->options.segments > 1 && plane->count >= MANY_CURVES) {
        HM_TRY(certify(job, answer, SHORT_TRY_EFFORT, 0, err));
        if (is_proved(job, answer) || hm_job_is_over(job))
            return HM_OK;
        hm_problem problem = hm_job_stage(job, plane, SEARCH_TIME_SHARE);
        HM_TRY(hm_search(&problem, 1, &answer->solution, err));
    }
    bool sampled = job->coreset_count > 1;
    return certify(job, answer, sampled ? SAMPLED_EFFORT : 1, sampled ? SAMPLED_TIME_SHARE : 1,
                   err);
}

hm_status hm_answer_tidy(hm_job *job, hm_answer *answer, hm_error *err)
{
    if (job->options.tidy == 0 || job->interrupted)
        return HM_OK;
    double most_cost = (1 + job->options.tidy) * answer->solution.cost;
    if (job->options.certify && is_proved(job, answer))
        most_cost =
            hm_min(most_cost, (1 + epsilon_to_prove(job, answer)) * answer->solved.lower_bound);
    if (job->options.least_k > 0 && job->options.k > job->options.least_k &&
        !job->options.auto_segments)
        most_cost = hm_min(most_cost, answer->costs[job->options.k - job->options.least_k - 1]);
    hm_problem problem = hm_job_closing_stage(job, &answer->sample.plane);
    return hm_tidy_centres(&problem, most_cost, answer->effort, &answer->solution, err);
}
