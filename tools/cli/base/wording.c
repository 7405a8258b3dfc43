#include "base/wording.h"

#include "base/figures.h"

#include <math.h>
#include <stdio.h>

static const double RATIO_STEPS = 1000; /* a ratio is shown to three decimals */

double clusters_weight(const hm_result *result)
{
    double total = 0;
    for (size_t i = 0; i < result->centres.count; i++)
        total += result->centres.weights[i];
    return total;
}

double heaviest_cluster_weight(const hm_result *result)
{
    double heaviest = 0;
    for (size_t i = 0; i < result->centres.count; i++)
        heaviest = fmax(heaviest, result->centres.weights[i]);
    return heaviest;
}

double sweep_height(const hm_result *result, size_t index)
{
    const double *costs = result->costs;
    size_t last = result->cost_count - 1;
    while (last > 0 && costs[last] == 0)
        last--;
    double foot = costs[last] / (last == result->cost_count - 1 ? 1 : 10);
    return costs[index] > foot ? log(costs[index] / foot) / log(costs[0] / foot) : 0;
}

sentence wording_headline(const hm_result *result)
{
    sentence said;
    snprintf(said.text, sizeof said.text, "%s in %s",
             figure_counted(result->centres.count, "route").text,
             figure_counted(result->curves, "curve").text);
    return said;
}

sentence wording_cost(const hm_result *result)
{
    sentence said;
    hm_units units = result->centres.units;
    const char *unit = units == HM_LONLAT ? " m\u00b2" : "";
    figure rms = figure_distance(sqrt(result->cost / result->weight), units);
    if (result->cost_exact)
        snprintf(said.text, sizeof said.text, "The RMS distance is %s and the cost %s%s.", rms.text,
                 figure_amount(result->cost).text, unit);
    else
        snprintf(said.text, sizeof said.text,
                 "The RMS distance is about %s and the cost about %s%s (%s to %s with %.10g%% "
                 "confidence).",
                 rms.text, figure_amount(result->cost).text, unit,
                 figure_amount(result->cost_low).text, figure_amount(result->cost_high).text,
                 100 * (1 - result->delta));
    return said;
}

sentence wording_proof(const hm_result *result)
{
    const hm_solved *solved = result->solved;
    char set[2 * sizeof(figure)] = "the whole input";
    if (result->sampled)
        snprintf(set, sizeof set, "a coreset of %s",
                 figure_counted(solved->curves.count, "curve").text);
    else if (solved->curves.count != result->curves)
        snprintf(set, sizeof set, "the %s not yet forgotten",
                 figure_counted(solved->curves.count, "curve").text);

    sentence said;
    if (isnan(solved->lower_bound))
        snprintf(said.text, sizeof said.text, "Nothing was proved: no lower bound was sought.");
    else if (isnan(solved->ratio))
        snprintf(said.text, sizeof said.text,
                 "Nothing was proved for %s: no lower bound above 0 was found.", set);
    else /* rounded up, so that it stays true */
        snprintf(said.text, sizeof said.text,
                 "Proved for %s: these centres cost at most %.3f times the optimum, which %s the "
                 "target of %.10g.",
                 set, ceil(solved->ratio * RATIO_STEPS) / RATIO_STEPS,
                 solved->within_epsilon ? "meets" : "misses", 1 + result->epsilon);
    return said;
}
