#include "stream/plot/parts.h"

#include <math.h>

enum { MOST_ROWS = 20, ROW_HEIGHT = 26, HEADER_HEIGHT = 20 };
/* Columns, from the left of the legend. */
enum {
    BADGE_AT = 10,
    BAR_AT = 28,
    BAR_WIDTH = 44,
    SHARE_END = 116,
    RMS_END = 182,
    ID_AT = 196,
    ID_WIDTH = 150
};

double hm_legend_height(const hm_result *result)
{
    size_t rows = result->centres.count > MOST_ROWS ? MOST_ROWS + 1 : result->centres.count;
    return HEADER_HEIGHT + (double)(rows + (result->trim > 0)) * ROW_HEIGHT;
}

static void draw_row(hm_printer *out, const hm_result *result, size_t index, hm_point corner,
                     double heaviest)
{
    const hm_curves *centres = &result->centres;
    double middle = corner.y + ROW_HEIGHT / 2.0;
    double baseline = middle + 4;
    hm_box bar = {corner.x + BAR_AT, middle - 4,
                  fmax(1, BAR_WIDTH * centres->weights[index] / heaviest), 8};
    char position[HM_NUMBER_SIZE];
    hm_svg_badge(out, (hm_point){corner.x + BADGE_AT, middle}, result->numbers[index]);
    hm_svg_rectangle(out, bar, hm_svg_colour(result->numbers[index]), "none");
    hm_svg_text(out, (hm_point){corner.x + SHARE_END, baseline}, SVG_END,
                hm_figure_percent(centres->weights[index] / hm_total_weight(result)).text);
    hm_svg_text(out, (hm_point){corner.x + RMS_END, baseline}, SVG_END,
                hm_figure_distance(result->rms_distances[index], centres->units).text);
    hm_svg_fitted_text(
        out, (hm_point){corner.x + ID_AT, baseline}, ID_WIDTH,
        hm_id_or_position(&result->typical, result->typical_positions, index, position));
}

static void draw_outlier_row(hm_printer *out, const hm_result *result, hm_point corner)
{
    double middle = corner.y + ROW_HEIGHT / 2.0;
    char words[2 * sizeof(hm_figure)];
    hm_format_text(words, sizeof words, "outliers, beyond %s",
                   hm_figure_distance(result->outlier_distance, result->centres.units).text);
    hm_svg_line(out, (hm_point){corner.x + BAR_AT, middle},
                (hm_point){corner.x + BAR_AT + BAR_WIDTH, middle}, SVG_OUTLIER);
    hm_svg_text(out, (hm_point){corner.x + BADGE_AT, middle + 4}, SVG_MIDDLE, "\u22121");
    hm_svg_text(out, (hm_point){corner.x + SHARE_END, middle + 4}, SVG_END,
                hm_figure_percent(result->outlier_weight / hm_total_weight(result)).text);
    hm_svg_text(out, (hm_point){corner.x + ID_AT, middle + 4}, SVG_SMALL, words);
}

void hm_draw_legend(hm_printer *out, const hm_result *result, hm_box frame)
{
    const hm_curves *centres = &result->centres;
    double heaviest = hm_heaviest_cluster_weight(result);
    double baseline = frame.top + 11;
    hm_print(out, "<g id=\"legend\" font-size=\"12\">\n");
    hm_svg_text(out, (hm_point){frame.left, baseline}, SVG_SMALL, "cluster");
    hm_svg_text(out, (hm_point){frame.left + SHARE_END, baseline}, SVG_SMALL SVG_END, "share");
    hm_svg_text(out, (hm_point){frame.left + RMS_END, baseline}, SVG_SMALL SVG_END, "RMS");
    hm_svg_text(out, (hm_point){frame.left + ID_AT, baseline}, SVG_SMALL, "typical id");
    hm_point corner = {frame.left, frame.top + HEADER_HEIGHT};
    for (size_t i = 0; i < centres->count && i < MOST_ROWS; i++) {
        hm_svg_line(out, corner, (hm_point){frame.left + frame.width, corner.y},
                    i ? SVG_FAINT_RULE : SVG_RULE);
        draw_row(out, result, i, corner, heaviest);
        corner.y += ROW_HEIGHT;
    }
    if (centres->count > MOST_ROWS) {
        char more[2 * HM_NUMBER_SIZE];
        hm_format_text(more, sizeof more, "and %zu more", centres->count - MOST_ROWS);
        hm_svg_text(out, (hm_point){frame.left + BAR_AT, corner.y + 16}, SVG_SMALL, more);
        corner.y += ROW_HEIGHT;
    }
    if (result->trim > 0) {
        hm_svg_line(out, corner, (hm_point){frame.left + frame.width, corner.y}, SVG_RULE);
        draw_outlier_row(out, result, corner);
    }
    hm_print(out, "</g>\n");
}
