#include "result/terminal.h"

#include "base/figures.h"
#include "base/messages.h"
#include "base/text.h"
#include "base/wording.h"

#include <math.h>

enum { MOST_ROWS = 20, ID_SIZE = 28, BAR_WIDTH = 30 };

static void show_sweep(const hm_result *result)
{
    static const char bar[BAR_WIDTH + 1] = "##############################";
    if (result->cost_count == 0)
        return;
    fprintf(stderr, "%7s  %12s  %s\n", "k", "cost", "log cost");
    for (size_t i = 0; i < result->cost_count; i++) {
        int length = 1 + (int)round(sweep_height(result, i) * (BAR_WIDTH - 1));
        size_t k = result->least_k + i;
        fprintf(stderr, "%7zu  %12s  %.*s%s\n", k, figure_amount(result->costs[i]).text, length,
                bar, k == result->k ? "  <- elbow" : "");
    }
    char choice[sizeof(sentence)];
    snprintf(choice, sizeof choice, "Chose k = %zu, the elbow: %s.", result->k, WORDING_ELBOW);
    say_paragraph(choice);
    fputc('\n', stderr);
}

static void show_clusters(const hm_result *result)
{
    const hm_curves *centres = &result->centres;
    double total_weight = clusters_weight(result);
    fprintf(stderr, "%7s  %12s  %6s  %12s  %7s  %s\n", "cluster", "weight", "share", "RMS distance",
            "forward", "typical id");
    for (size_t i = 0; i < centres->count && i < MOST_ROWS; i++) {
        char id[ID_SIZE];
        fprintf(stderr, "%7u  %12s  %6s  %12s  %6.0f%%  %s\n", (unsigned)result->numbers[i],
                figure_amount(centres->weights[i]).text,
                figure_percent(centres->weights[i] / total_weight).text,
                figure_distance(result->rms_distances[i], centres->units).text,
                100 * result->forward_shares[i],
                text_make_visible(text_of_id(centres, i), id, sizeof id));
    }
    if (centres->count > MOST_ROWS)
        fprintf(stderr, "    and %zu more\n", centres->count - MOST_ROWS);
}

static void show_evidence(const hm_result *result)
{
    char line[3 * sizeof(sentence)];
    snprintf(line, sizeof line, "%s. %s", wording_headline(result).text, wording_cost(result).text);
    say_paragraph(line);
    const char *advice = "";
    if (result->interrupted)
        advice = " The solve was interrupted.";
    else if (!isnan(result->solved->lower_bound) && !result->solved->within_epsilon)
        advice = " A longer --time-limit may prove more.";
    snprintf(line, sizeof line, "%s%s", wording_proof(result).text, advice);
    say_paragraph(line);
    if (!(result->statistical_lower_bound > 0))
        return;
    snprintf(line, sizeof line,
             "Statistical, not proved: with about %.10g%% confidence the whole input's optimum is "
             "at least %s.",
             100 * (1 - result->delta), figure_amount(result->statistical_lower_bound).text);
    say_paragraph(line);
}

void terminal_show_result(const hm_result *result)
{
    if (!messages_are_watched())
        return;
    status_erase();
    show_sweep(result);
    show_clusters(result);
    fputc('\n', stderr);
    show_evidence(result);
}
