/* Sensitivity bounds from a bicriteria solution of K centres. A curve of weight w and excess x, in
 * a cluster of weight Wi and cost Ci out of totals W and C, has
 *
 *     s = 0.2 w / (K Wi) + 0.1 w x^2 / (K Ci) + 0.35 w / W + 0.35 w x^2 / C
 */
#include "core/coreset/sampling/sensitivity.h"

#include "core/base/scalar.h"

/* How a sample is shared out. The first two are the terms of Cabello and Giannopoulos, which
 * serve every bicriteria cluster alike. The others spend the rest where the weight and the cost
 * are, which steadies estimates. Adding them keeps the sum an upper bound, up to a constant. */
static const double BY_WEIGHT_IN_CLUSTER = 0.2;
static const double BY_COST_IN_CLUSTER = 0.1;
static const double BY_WEIGHT = 0.35;
static const double BY_COST = 0.35;

/* A cluster far tighter than the rest is taken to be this tight, so one of cost 0 has in effect
 * no second term. The bound holds still: its proof needs only the cost of all clusters there. */
static const double LEAST_RELATIVE_SPREAD = 1.0 / 16;

/* Leaves each cluster's weight in `base`, and returns the sum. */
static double find_usual_errors(const double *weights, const hm_match *matches, size_t count,
                                size_t centres, hm_rate *rates)
{
    for (size_t c = 0; c < centres; c++)
        rates[c] = (hm_rate){0};
    double weight = 0, lightest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        rates[matches[i].centre].base += weights[i];
        rates[matches[i].centre].usual_error += weights[i] * matches[i].error;
        lightest = hm_min(lightest, weights[i]);
    }
    for (size_t c = 0; c < centres; c++) {
        weight += rates[c].base;
        rates[c].base = hm_max(rates[c].base, lightest); /* a centre may have no curves */
        rates[c].usual_error /= rates[c].base;
    }
    return weight;
}

void hm_sensitivity_rates(const double *weights, const hm_match *matches, size_t count,
                          size_t centres, hm_rate *rates)
{
    double weight = find_usual_errors(weights, matches, count, centres, rates), cost = 0;
    for (size_t i = 0; i < count; i++) {
        hm_rate *rate = &rates[matches[i].centre];
        double own_cost = weights[i] * hm_excess2(rate, matches[i]);
        rate->mean_excess2 += own_cost;
        cost += own_cost;
    }
    for (hm_rate *rate = rates; rate < rates + centres; rate++) {
        double own_weight = rate->base, even_share = 1 / ((double)centres * own_weight);
        rate->mean_excess2 /= own_weight;
        double spread = hm_max(rate->mean_excess2, LEAST_RELATIVE_SPREAD * cost / weight);
        rate->base = BY_WEIGHT_IN_CLUSTER * even_share + BY_WEIGHT / weight;
        rate->slope = BY_COST_IN_CLUSTER * even_share / spread + BY_COST / cost;
    }
}
