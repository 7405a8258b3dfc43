#include "core/coreset/sensitivity.h"

#include "core/geometry/point.h"

/* How a sample is shared out. The first two are the terms of Cabello and Giannopoulos, which
 * serve every rough cluster alike. The others spend the rest where the weight and the cost are,
 * which steadies estimates. Adding them keeps the sum an upper bound, up to a constant. */
static const double BY_WEIGHT_IN_CLUSTER = 0.2;
static const double BY_COST_IN_CLUSTER = 0.1;
static const double BY_WEIGHT = 0.35;
static const double BY_COST = 0.35;

/* A cluster far tighter than the rest is taken to be this tight, so one of cost 0 has in effect
 * no second term. The bound holds still: its proof needs only the cost of all clusters there. */
static const double LEAST_RELATIVE_SPREAD = 1.0 / 16;

void hm_sensitivity_rates(const double *weights, const hm_match *matches, size_t count,
                          size_t centres, hm_rate *rates)
{
    /* `base` and `slope` first gather each cluster's weight and cost. */
    for (size_t c = 0; c < centres; c++)
        rates[c] = (hm_rate){0, 0, 0};
    double weight = 0, cost = 0, lightest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double own_cost = weights[i] * matches[i].distance2;
        rates[matches[i].centre].base += weights[i];
        rates[matches[i].centre].slope += own_cost;
        weight += weights[i];
        cost += own_cost;
        lightest = hm_min(lightest, weights[i]);
    }
    double mean = cost / weight;
    for (size_t c = 0; c < centres; c++) {
        double own_weight = hm_max(rates[c].base, lightest); /* a centre may have no curves */
        double own_mean = rates[c].slope / own_weight;
        double spread = hm_max(own_mean, LEAST_RELATIVE_SPREAD * mean);
        double even_share = 1 / ((double)centres * own_weight);
        rates[c] = (hm_rate){.base = BY_WEIGHT_IN_CLUSTER * even_share + BY_WEIGHT / weight,
                             .slope = BY_COST_IN_CLUSTER * even_share / spread + BY_COST / cost,
                             .mean_distance2 = own_mean};
    }
}
