#include "stream/plot/parts.h"

#include <math.h>

enum { TITLE_HEIGHT = 30, AXIS_WIDTH = 58, AXIS_HEIGHT = 20, INSET = 10, MOST_TICKS = 15 };

typedef struct {
    const hm_result *result;
    hm_box area;
} chart;

static hm_point place_of(const chart *panel, size_t index)
{
    double across = (double)index / fmax(1, (double)panel->result->cost_count - 1);
    double down = 1 - hm_cost_height(panel->result, index);
    return (hm_point){panel->area.left + across * panel->area.width,
                      panel->area.top + down * panel->area.height};
}

static void draw_axes(hm_printer *out, const chart *panel)
{
    const hm_result *result = panel->result;
    const size_t marked[] = {0, result->k - result->least_k, result->cost_count - 1};
    double last_y = -INFINITY;
    for (size_t i = 0; i < HM_COUNT_OF(marked); i++) {
        double y = place_of(panel, marked[i]).y;
        if (y - last_y < 12) /* the labels would overlap */
            continue;
        last_y = y;
        hm_svg_line(out, (hm_point){panel->area.left - INSET / 2.0, y},
                    (hm_point){panel->area.left + panel->area.width + INSET, y}, SVG_FAINT_RULE);
        char cost[HM_NUMBER_SIZE];
        hm_format_text(cost, sizeof cost, "%.3g", result->costs[marked[i]]);
        hm_svg_text(out, (hm_point){panel->area.left - INSET, y + 4}, SVG_SMALL SVG_END, cost);
    }
    size_t most = result->least_k + result->cost_count > 100 ? MOST_TICKS / 2 : MOST_TICKS;
    size_t stride = (result->cost_count + most - 1) / most;
    double baseline = panel->area.top + panel->area.height + INSET + AXIS_HEIGHT / 2.0;
    for (size_t i = marked[1] % stride; i < result->cost_count; i += stride)
        hm_svg_text(out, (hm_point){place_of(panel, i).x, baseline},
                    i == marked[1] ? " font-size=\"11\"" SVG_MIDDLE SVG_BOLD : SVG_SMALL SVG_MIDDLE,
                    hm_figure_count(result->least_k + i).text);
}

void hm_draw_cost_chart(hm_printer *out, const hm_result *result, hm_box frame)
{
    chart panel = {result,
                   {frame.left + AXIS_WIDTH + INSET, frame.top + TITLE_HEIGHT,
                    frame.width - AXIS_WIDTH - 2 * INSET,
                    frame.height - TITLE_HEIGHT - AXIS_HEIGHT - INSET}};
    char title[4 * HM_NUMBER_SIZE];
    hm_format_text(title, sizeof title,
                   result->k_rule ? "Cost by k (log scale): %zu was chosen"
                                  : "Cost by k (log scale): the elbow is at %zu",
                   result->k);
    hm_print(out, "<g id=\"sweep\">\n");
    hm_svg_text(out, (hm_point){frame.left, frame.top + 12}, " font-size=\"12\"" SVG_BOLD, title);
    draw_axes(out, &panel);
    if (!result->k_rule) {
        hm_print(out, "<g stroke-dasharray=\"3 4\">");
        hm_svg_line(out, place_of(&panel, 0), place_of(&panel, result->cost_count - 1), "#9aa5b1");
        hm_print(out, "</g>\n");
    }
    hm_print(out, "<path fill=\"none\" stroke=\"" SVG_INK "\" stroke-width=\"1.5\" d=\"");
    for (size_t i = 0; i < result->cost_count; i++)
        hm_print_format(out, "%c%.1f %.1f", i ? 'L' : 'M', place_of(&panel, i).x,
                        place_of(&panel, i).y);
    hm_print(out, "\"/>\n");
    for (size_t i = 0; i < result->cost_count; i++) {
        bool chosen = result->least_k + i == result->k;
        hm_print_format(out,
                        "<circle cx=\"%.1f\" cy=\"%.1f\" %s><title>k = %zu: cost %s</title>"
                        "</circle>\n",
                        place_of(&panel, i).x, place_of(&panel, i).y,
                        chosen ? "r=\"5\" fill=\"#fff\" stroke=\"" SVG_INK "\" stroke-width=\"2.5\""
                               : "r=\"2.5\"",
                        result->least_k + i, hm_figure_amount(result->costs[i]).text);
    }
    hm_print(out, "</g>\n");
}
