#include "core/solve/exact.h"

#include "core/solve/answer.h"

static const double SUMMING_TOLERANCE = 1e-4;

static hm_status check_weight(const hm_result *result, const hm_tally *tallies,
                              double outlier_weight, hm_error *err)
{
    double weight = outlier_weight;
    for (size_t c = 0; c < result->centres.count; c++)
        weight += tallies[c].weight;
    if (fabs(weight - result->weight) > SUMMING_TOLERANCE * result->weight)
        return hm_fail(err, HM_ERR_DATA,
                       "the labelled curves weigh %.10g but the clustered ones %.10g, so they are "
                       "not the same input",
                       weight, result->weight);
    return HM_OK;
}

static hm_status set_tallies(hm_result *result, const hm_tally *tallies, double outlier_weight,
                             uint32_t *moved_to, hm_error *err)
{
    hm_answer *answer = (hm_answer *)result;
    HM_TRY(check_weight(result, tallies, outlier_weight, err));
    for (size_t c = 0; c < answer->centres.count; c++)
        answer->clusters[c].tally = tallies[c];
    result->outlier_weight = outlier_weight;
    return hm_answer_publish(answer, moved_to, err);
}

hm_status hm_result_set_sums(hm_result *result, const hm_tally *tallies, double outlier_distance,
                             double outlier_weight, uint32_t *moved_to, hm_error *err)
{
    HM_TRY(set_tallies(result, tallies, outlier_weight, moved_to, err));
    double cost = 0, left_to_trim = result->trim * result->weight - outlier_weight;
    for (size_t c = 0; c < result->centres.count; c++)
        cost += tallies[c].cost;
    if (left_to_trim > 0 && isfinite(outlier_distance))
        cost = hm_max(cost - left_to_trim * outlier_distance * outlier_distance, 0);
    result->cost = result->cost_low = result->cost_high = cost;
    result->cost_exact = true;
    result->outlier_distance = outlier_distance;
    /* These centres refute the bound. */
    if (result->statistical_lower_bound > cost)
        result->statistical_lower_bound = NAN;
    return HM_OK;
}

hm_status hm_result_make_exact(hm_result *result, const hm_labeller *labeller, uint32_t *moved_to,
                               hm_error *err)
{
    size_t count;
    const hm_tally *tallies = hm_labeller_tallies(labeller, &count);
    if (count != result->centres.count)
        return hm_fail(err, HM_ERR_ARGUMENT, "the labeller has %zu centres and the result %zu",
                       count, result->centres.count);
    const hm_labeller_options *settings = hm_labeller_settings(labeller);
    if (settings->directed != result->directed ||
        settings->outlier_distance != result->outlier_distance)
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "the labeller must have the result's direction and outlier distance");
    double outlier_weight = hm_labeller_outliers(labeller).weight;
    if (result->trim > 0)
        return set_tallies(result, tallies, outlier_weight, moved_to, err);
    return hm_result_set_sums(result, tallies, INFINITY, 0, moved_to, err);
}
