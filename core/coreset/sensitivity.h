/* Sensitivity bounds: how large a share of any solution's cost one curve can have. */
#ifndef HM_CORESET_SENSITIVITY_H
#define HM_CORESET_SENSITIVITY_H

#include "core/coreset/sketch.h"

enum { HM_BANDS = 4 }; /* strata in a rough cluster, by distance from its centre */

/* In one rough cluster, a curve's sensitivity is weight * (base + slope * distance2). */
typedef struct {
    double base, slope;
    double mean_distance2;
} hm_rate;

/* Writes a rate for each of `centres` rough clusters, from the weights and matches of `count`
 * curves, whose sensitivities then sum to at most 1. */
void hm_sensitivity_rates(const double *weights, const hm_match *matches, size_t count,
                          size_t centres, hm_rate *rates);

static inline double hm_sensitivity(const hm_rate *rates, hm_match match, double weight)
{
    const hm_rate *rate = &rates[match.centre];
    return weight * (rate->base + rate->slope * match.distance2);
}

/* Below HM_BANDS times the number of centres. */
static inline size_t hm_stratum(const hm_rate *rates, hm_match match)
{
    double mean = rates[match.centre].mean_distance2, distance2 = match.distance2;
    return (size_t)match.centre * HM_BANDS + (distance2 > 0.6 * mean) + (distance2 > mean) +
           (distance2 > 1.6 * mean);
}

#endif
