#include "stream/result/wording.h"

#include "stream/text/printer.h"

#include <math.h>

static const double RATIO_STEPS = 1000; /* a ratio is shown to three decimals */
static const double WORST_QUIET_SCALE_ERROR = 0.05;

double hm_clusters_weight(const hm_result *result)
{
    double total = 0;
    for (size_t i = 0; i < result->centres.count; i++)
        total += result->centres.weights[i];
    return total;
}

double hm_heaviest_cluster_weight(const hm_result *result)
{
    double heaviest = 0;
    for (size_t i = 0; i < result->centres.count; i++)
        heaviest = fmax(heaviest, result->centres.weights[i]);
    return heaviest;
}

double hm_cost_height(const hm_result *result, size_t index)
{
    const double *costs = result->costs;
    size_t last = result->cost_count - 1;
    while (last > 0 && costs[last] == 0)
        last--;
    double foot = costs[last] / (last == result->cost_count - 1 ? 1 : 10);
    return costs[index] > foot ? log(costs[index] / foot) / log(costs[0] / foot) : 0;
}

static hm_sentence say_headline(const hm_result *result)
{
    hm_sentence said;
    hm_format_text(said.text, sizeof said.text, "%s in %s",
                   hm_figure_counted(result->centres.count, "route").text,
                   hm_figure_counted(result->curves, "curve").text);
    return said;
}

static hm_sentence say_cost(const hm_result *result)
{
    hm_sentence said;
    hm_units units = result->centres.units;
    const char *unit = units == HM_LONLAT ? " m\u00b2" : "";
    hm_figure rms = hm_figure_distance(sqrt(result->cost / result->weight), units);
    if (result->cost_exact)
        hm_format_text(said.text, sizeof said.text, "The RMS distance is %s and the cost %s%s.",
                       rms.text, hm_figure_amount(result->cost).text, unit);
    else
        hm_format_text(
            said.text, sizeof said.text,
            "The RMS distance is about %s and the cost about %s%s (%s to %s with %.10g%% "
            "confidence).",
            rms.text, hm_figure_amount(result->cost).text, unit,
            hm_figure_amount(result->cost_low).text, hm_figure_amount(result->cost_high).text,
            100 * (1 - result->delta));
    return said;
}

static hm_sentence say_proof(const hm_result *result)
{
    const hm_solved *solved = result->solved;
    char set[2 * sizeof(hm_figure)] = "the whole input";
    if (result->sampled)
        hm_format_text(set, sizeof set, "a coreset of %s",
                       hm_figure_counted(solved->curves.count, "curve").text);
    else if (solved->curves.count != result->curves)
        hm_format_text(set, sizeof set, "the %s not yet forgotten",
                       hm_figure_counted(solved->curves.count, "curve").text);

    hm_sentence said;
    if (isnan(solved->lower_bound))
        hm_format_text(said.text, sizeof said.text,
                       "Nothing was proved: no lower bound was sought.");
    else if (isnan(solved->ratio))
        hm_format_text(said.text, sizeof said.text,
                       "Nothing was proved for %s: no lower bound above 0 was found.", set);
    else /* rounded up, so that it stays true */
        hm_format_text(
            said.text, sizeof said.text,
            "Proved for %s: these centres cost at most %.3f times the optimum, which %s the "
            "target of %.10g.",
            set, ceil(solved->ratio * RATIO_STEPS) / RATIO_STEPS,
            solved->within_epsilon ? "meets" : "misses", 1 + result->epsilon);
    return said;
}

static hm_sentence say_outlook(const hm_result *result)
{
    if (result->interrupted)
        return (hm_sentence){"The solve was interrupted."};
    if (!isnan(result->solved->lower_bound) && !result->solved->within_epsilon)
        return (hm_sentence){"A longer `time_limit` may prove more."};
    return (hm_sentence){""};
}

static hm_sentence say_statistics(const hm_result *result)
{
    hm_sentence said = {""};
    if (result->statistical_lower_bound > 0)
        hm_format_text(said.text, sizeof said.text,
                       "Statistical, not proved: with about %.10g%% confidence the whole input's "
                       "optimum is at least %s.",
                       100 * (1 - result->delta),
                       hm_figure_amount(result->statistical_lower_bound).text);
    return said;
}

static hm_sentence say_choice(const hm_result *result)
{
    hm_sentence said = {""};
    if (result->cost_count > 0)
        hm_format_text(said.text, sizeof said.text, "Chose k = %zu, the elbow: %s.", result->k,
                       HM_ELBOW_RULE);
    return said;
}

hm_sentence hm_result_say(const hm_result *result, hm_topic topic)
{
    switch (topic) {
    case HM_SAY_HEADLINE:
        return say_headline(result);
    case HM_SAY_COST:
        return say_cost(result);
    case HM_SAY_PROOF:
        return say_proof(result);
    case HM_SAY_OUTLOOK:
        return say_outlook(result);
    case HM_SAY_STATISTICS:
        return say_statistics(result);
    case HM_SAY_CHOICE:
        return say_choice(result);
    }
    return (hm_sentence){""};
}

void hm_result_notes(const hm_result *result,
                     void (*note)(void *context, bool warning, const char *text), void *context)
{
    hm_sentence said;
    if (result->centres.count > 0 && result->centres.count < result->k) {
        hm_format_text(said.text, sizeof said.text,
                       "the result has %s, as more would not lower the cost; the input may have "
                       "fewer than %zu distinct curves",
                       hm_figure_counted(result->centres.count, "centre").text, result->k);
        note(context, true, said.text);
    }
    if (result->centres.units == HM_LONLAT && result->mean_scale_error > WORST_QUIET_SCALE_ERROR) {
        hm_format_text(said.text, sizeof said.text,
                       "the curves span much of the globe, so the plane that they are compared in "
                       "has a mean scale error of %s (worst %s); consider a run for each region",
                       hm_figure_percent(result->mean_scale_error).text,
                       hm_figure_percent(result->worst_scale_error).text);
        note(context, true, said.text);
    }
}
