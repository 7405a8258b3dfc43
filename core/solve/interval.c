/* Horvitz and Thompson's estimate and variance, in the normal approximation. With t the trimmed
 * weight, the trimmed cost is the maximum over tau of
 *
 *     T(tau) = sum of w * min(d^2, tau) - t * tau,
 *
 * and for a fixed tau the sum is unbiased. The maximum lies at the true cut, so any tau gives a low
 * end, and the high end is the greatest over all the cuts that the coreset cannot rule out. */
#include "core/solve/interval.h"

#include "core/base/scalar.h"
#include "core/solve/quantile.h"

typedef struct {
    double distance2; /* over the greatest, so that squares cannot overflow; likewise: */
    double weight;
    double variance;            /* of its weight: w^2 * (1 - inclusion) */
    double cost, cost_variance; /* sums over this curve and all nearer ones */
} term;

static int by_falling_distance(const void *first, const void *second)
{
    const term *a = first, *b = second;
    if (a->distance2 != b->distance2)
        return a->distance2 < b->distance2 ? 1 : -1;
    if (a->weight != b->weight)
        return a->weight < b->weight ? 1 : -1;
    return (a->variance < b->variance) - (a->variance > b->variance);
}

static void add_up_from_nearest(term *terms, size_t count)
{
    double cost = 0, variance = 0;
    for (size_t i = count; i-- > 0;) {
        terms[i].cost = cost += terms[i].weight * terms[i].distance2;
        terms[i].cost_variance = variance +=
            terms[i].variance * terms[i].distance2 * terms[i].distance2;
    }
}

/* Lowers tau from curve to curve. The estimate is taken at the lowest likely cut: T is flat about
 * its maximum, while a cut that is too high may land among far outliers. */
static hm_interval scan_cuts(const term *terms, size_t count, double trimmed, double z)
{
    hm_interval interval = {0, 0, 0};
    double beyond = 0, variance = 0; /* of the weight beyond tau */
    for (size_t i = 0; i < count; i++) {
        double tau = terms[i].distance2, value = terms[i].cost + (beyond - trimmed) * tau;
        double reach = z * sqrt(terms[i].cost_variance + variance * tau * tau);
        beyond += terms[i].weight;
        variance += terms[i].variance;
        double doubt = z * sqrt(variance);
        interval.estimate = hm_max(value, 0);
        interval.low = hm_max(value - reach, 0);
        if (beyond + doubt >= trimmed || i + 1 == count)
            interval.high = hm_max(interval.high, value + reach);
        if (trimmed == 0 || beyond - doubt > trimmed)
            break;
    }
    return interval;
}

hm_status hm_cost_interval(const hm_sample *sample, double trimmed_weight, double delta,
                           hm_interval *out, hm_error *err)
{
    size_t count = sample->plane.count;
    double farthest2 = 0, heaviest = 0;
    for (size_t i = 0; i < count; i++) {
        farthest2 = hm_max(farthest2, sample->distances2[i]);
        heaviest = hm_max(heaviest, hm_weight_at(&sample->plane, i));
    }
    *out = (hm_interval){0, 0, 0};
    if (farthest2 == 0)
        return HM_OK;
    term *terms = HM_NEW(term, count);
    if (!terms)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < count; i++) {
        double weight = hm_weight_at(&sample->plane, i) / heaviest;
        terms[i] =
            (term){.distance2 = sample->distances2[i] / farthest2,
                   .weight = weight,
                   .variance = weight * weight * hm_max(1 - sample->coreset.inclusions[i], 0)};
    }
    qsort(terms, count, sizeof *terms, by_falling_distance);
    add_up_from_nearest(terms, count);
    hm_interval scaled =
        scan_cuts(terms, count, trimmed_weight / heaviest, hm_normal_quantile(delta / 2));
    free(terms);
    double unit = farthest2 * heaviest;
    *out = (hm_interval){scaled.estimate * unit, scaled.low * unit, scaled.high * unit};
    return HM_OK;
}
