/* A result's clusters and costs in aligned columns, for a terminal. */
#include "stream/result/wording.h"
#include "stream/text/printer.h"

enum { MOST_ROWS = 20, ID_SIZE = 28, BAR_WIDTH = 30, NEIGHBOURS = 4 };

static void print_costs(hm_printer *out, const hm_result *result)
{
    static const char bar[BAR_WIDTH + 1] = "##############################";
    if (result->cost_count == 0)
        return;
    hm_print_format(out, "%7s  %12s  %10s  %s\n", "k", "cost", "silhouette", "log cost");
    /* Nobody asked for the range of an automatic k, so only the neighbourhood of the choice shows.
     */
    size_t chosen = result->k - result->least_k, reach = result->k_rule ? NEIGHBOURS : HM_MAX_K;
    for (size_t i = chosen > reach ? chosen - reach : 0;
         i < result->cost_count && i <= chosen + reach; i++) {
        int length = 1 + (int)round(hm_cost_height(result, i) * (BAR_WIDTH - 1));
        char silhouette[HM_NUMBER_SIZE] = "";
        if (result->silhouettes && !isnan(result->silhouettes[i]))
            hm_format_text(silhouette, sizeof silhouette, "%.3f", result->silhouettes[i]);
        const char *mark = result->k_rule ? "  <- chosen" : "  <- elbow";
        hm_print_format(out, "%7zu  %12s  %10s  %.*s%s\n", result->least_k + i,
                        hm_figure_amount(result->costs[i]).text, silhouette, length, bar,
                        i == chosen ? mark : "");
    }
}

static void print_clusters(hm_printer *out, const hm_result *result)
{
    const hm_curves *centres = &result->centres;
    double total_weight = hm_total_weight(result);
    hm_print_format(out, "%7s  %12s  %6s  %12s  %7s  %s\n", "cluster", "weight", "share",
                    "RMS distance", "forward", "typical id");
    for (size_t i = 0; i < centres->count && i < MOST_ROWS; i++) {
        char position[HM_NUMBER_SIZE], id[ID_SIZE];
        hm_text typical =
            hm_id_or_position(&result->typical, result->typical_positions, i, position);
        hm_print_format(out, "%7u  %12s  %6s  %12s  %6.0f%%  %s\n", (unsigned)result->numbers[i],
                        hm_figure_amount(centres->weights[i]).text,
                        hm_figure_percent(centres->weights[i] / total_weight).text,
                        hm_figure_distance(result->rms_distances[i], centres->units).text,
                        100 * result->forward_shares[i],
                        hm_text_show(typical.data, typical.size, id, sizeof id));
    }
    if (centres->count > MOST_ROWS)
        hm_print_format(out, "    and %zu more\n", centres->count - MOST_ROWS);
    if (result->trim > 0)
        hm_print_format(out, "%7d  %12s  %6s  outliers\n", -1,
                        hm_figure_amount(result->outlier_weight).text,
                        hm_figure_percent(result->outlier_weight / total_weight).text);
}

hm_status hm_result_write_table(const hm_result *result, hm_table table, const hm_output *output,
                                hm_error *err)
{
    hm_printer out;
    hm_printer_start(&out, output);
    if (table == HM_TABLE_COSTS)
        print_costs(&out, result);
    else
        print_clusters(&out, result);
    return hm_printer_flush(&out, err);
}
