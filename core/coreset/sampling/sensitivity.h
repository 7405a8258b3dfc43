/* Sensitivity bounds: how large a share of any solution's cost one curve can have. */
#ifndef HM_CORESET_SENSITIVITY_H
#define HM_CORESET_SENSITIVITY_H

#include "core/coreset/sketch/sketch.h"

enum { HM_BANDS = 4 }; /* strata in a bicriteria cluster, by distance from its centre */

/* In one bicriteria cluster, a curve's sensitivity is weight * (base + slope * excess2). */
typedef struct {
    double base, slope;
    double usual_error; /* the mean of its curves' sketch errors */
    double mean_excess2;
} hm_rate;

/* Writes a rate for each of `centres` bicriteria clusters, from the weights and matches of `count`
 * curves, whose sensitivities then sum to at most 1. */
void hm_sensitivity_rates(const double *weights, const hm_match *matches, size_t count,
                          size_t centres, hm_rate *rates);

/* The squared bound on a curve's distance, less the error that its whole cluster has. Sketches cut
 * the corners of common and rare shapes alike, which must not drown what tells them apart; `base`
 * covers that part. It is above 0, so that any difference stands out among identical curves. */
static inline double hm_excess2(const hm_rate *rate, hm_match match)
{
    const double least_excess = 1e-15;
    double unusual = match.error - rate->usual_error;
    double excess = match.gap + (unusual + fabs(unusual)) / 2 + least_excess;
    return excess * excess;
}

static inline double hm_sensitivity(const hm_rate *rates, hm_match match, double weight)
{
    const hm_rate *rate = &rates[match.centre];
    return weight * (rate->base + rate->slope * hm_excess2(rate, match));
}

/* Below HM_BANDS times the number of centres. */
static inline size_t hm_stratum(const hm_rate *rates, hm_match match)
{
    const hm_rate *rate = &rates[match.centre];
    double mean = rate->mean_excess2, own = hm_excess2(rate, match);
    return (size_t)match.centre * HM_BANDS + (own > 0.6 * mean) + (own > mean) + (own > 1.6 * mean);
}

#endif
