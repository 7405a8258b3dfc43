#include "stream/result/wording.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"
#include "stream/text/printer.h"

#include <inttypes.h>

static const double RATIO_STEPS = 1000; /* a ratio is shown to three decimals */

const struct hm_drop_words hm_drop_words[] = {
    [HM_DROP_SPIKES] = {"spikes", "point", "in spikes"},
    [HM_DROP_TOO_FAST] = {"too_fast", "point", "reached too fast"},
    [HM_DROP_STOPPED] = {"stopped", "point", "in stops"},
    [HM_DROP_TOO_SMALL] = {"too_small", "curve", "of too small an extent"}};

/* Writes on at the end of a sentence. */
#define APPEND(said, ...)                                                                      \
    hm_format_text((said).text + strlen((said).text), sizeof(said).text - strlen((said).text), \
                   __VA_ARGS__)

hm_sentence hm_say_dropped(const uint64_t *dropped)
{
    hm_sentence said = {""};
    for (size_t i = 0; i < HM_COUNT_OF(hm_drop_words); i++)
        if (dropped[i] > 0)
            APPEND(said, "%s %s %s", *said.text ? "," : "dropped",
                   hm_figure_counted(dropped[i], hm_drop_words[i].noun).text,
                   hm_drop_words[i].cause);
    return said;
}

hm_text hm_id_or_position(const hm_curves *curves, const uint64_t *positions, size_t index,
                          char room[HM_NUMBER_SIZE])
{
    hm_text id = hm_id_at(curves, index);
    if (id.size > 0)
        return id;
    hm_format_text(room, HM_NUMBER_SIZE, "%" PRIu64, positions[index]);
    return hm_text_of(room);
}

double hm_rms_distance(const hm_result *result)
{
    return sqrt(result->cost / (result->weight * (1 - result->trim)));
}

double hm_total_weight(const hm_result *result)
{
    double total = result->outlier_weight;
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
    hm_sentence said = {""};
    if (result->centres.count == 0)
        return said;
    hm_units units = result->centres.units;
    const char *unit = units == HM_LONLAT ? " m\u00b2" : "";
    hm_figure rms = hm_figure_distance(hm_rms_distance(result), units);
    if (result->trim > 0)
        APPEND(said, "Without the farthest %.10g%%, beyond %s, the", 100 * result->trim,
               hm_figure_distance(result->outlier_distance, units).text);
    else
        APPEND(said, "The");
    if (result->cost_exact)
        APPEND(said, " RMS distance is %s and the cost %s%s.", rms.text,
               hm_figure_amount(result->cost).text, unit);
    else
        APPEND(said,
               " RMS distance is about %s and the cost about %s%s (%s to %s with %.10g%% "
               "confidence).",
               rms.text, hm_figure_amount(result->cost).text, unit,
               hm_figure_amount(result->cost_low).text, hm_figure_amount(result->cost_high).text,
               100 * (1 - result->delta));
    return said;
}

/* No centres cost less than cost / ratio, so none save more than 1 - 1 / ratio of the cost. Both
 * figures are rounded up, so that they stay true. */
static void append_gap(hm_sentence *said, const hm_result *result)
{
    double ratio = result->solved->ratio, saving = 100 * (1 - 1 / ratio);
    bool is_one = result->k == 1, is_straight = result->segments == 1;
    APPEND(*said, "no %s%s%sroute%s", is_one ? "" : hm_figure_count(result->k).text,
           is_one ? "" : " ", is_straight ? "straight " : "", is_one ? "" : "s");
    if (!is_straight)
        APPEND(*said, " of up to %zu segments", result->segments);
    APPEND(*said, " %s these curves", is_one ? "fits" : "fit");
    if (ratio <= 1)
        APPEND(*said, " better.");
    else
        APPEND(*said,
               " more than %.10g%% better (the cost is at most %.3f times the least possible).",
               saving < 1 || saving > 99 ? ceil(saving * 10) / 10 : ceil(saving),
               ceil(ratio * RATIO_STEPS) / RATIO_STEPS);
}

static hm_sentence say_proof(const hm_result *result)
{
    const hm_solved *solved = result->solved;
    hm_figure count = hm_figure_counted(solved->curves.count, "curve");
    hm_sentence said = {""};
    if (isnan(solved->lower_bound))
        return (hm_sentence){"Nothing was proved: no lower bound was sought."};
    if (isnan(solved->ratio))
        return (hm_sentence){"Nothing was proved: no lower bound above 0 was found."};
    if (result->sampled)
        APPEND(said, "Proved for a weighted sample of %s: ", count.text);
    else if (solved->curves.count != result->curves)
        APPEND(said, "Proved for the %s not yet forgotten: ", count.text);
    else
        APPEND(said, "Proved for the whole input: ");
    append_gap(&said, result);
    return said;
}

static hm_sentence say_outlook(const hm_result *result)
{
    const hm_solved *solved = result->solved;
    if (result->interrupted)
        return (hm_sentence){"The solve was interrupted."};
    if (!isnan(solved->lower_bound) && !solved->within_epsilon && solved->more_time_helps)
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
    if (result->k_rule)
        APPEND(said, "Chose k = %zu: %s.", result->k, result->k_rule);
    else if (result->cost_count > 0)
        APPEND(said, "Chose k = %zu, the elbow: %s.", result->k, HM_ELBOW_RULE);
    if (result->segments_rule)
        APPEND(said, "%sChose %s: %s.", *said.text ? " " : "",
               hm_figure_counted(result->segments, "segment").text, result->segments_rule);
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
