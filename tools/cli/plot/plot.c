/* The page: a heading, the map, a column for the legend and the sweep, and a caption. */
#include "plot/plot.h"

#include "base/figures.h"
#include "base/wording.h"
#include "plot/parts.h"

#include <math.h>

enum {
    MARGIN = 24,
    HEADING_HEIGHT = 78,
    CAPTION_HEIGHT = 52,
    MAP_WIDTH = 760,
    LOWEST_MAP = 380,
    TALLEST_MAP = 720,
    COLUMN_WIDTH = 332,
    SWEEP_HEIGHT = 230,
    PAGE_WIDTH = 3 * MARGIN + MAP_WIDTH + COLUMN_WIDTH
};

static double map_height(const scene *view)
{
    const hm_result *result = view->result;
    double column = legend_height(result) + (result->cost_count ? MARGIN + SWEEP_HEIGHT : 0);
    double fitting = MAP_WIDTH * (view->high.y - view->low.y) / (view->high.x - view->low.x);
    return round(fmax(column, fmin(fmax(fitting, LOWEST_MAP), TALLEST_MAP)));
}

static void draw_words(output *out, const scene *view)
{
    const hm_result *result = view->result;
    static const char soft[] = " font-size=\"13\" fill=\"" SVG_SOFT_INK "\"";
    svg_text(out, (hm_point){MARGIN, 40}, " font-size=\"21\"" SVG_BOLD,
             wording_headline(result).text);
    svg_text(out, (hm_point){MARGIN, 62}, soft, wording_cost(result).text);

    double below = view->frame.top + view->frame.height;
    char key[sizeof(sentence)];
    snprintf(key, sizeof key,
             "Thick lines are the centres, pointing the way that most of their members run. Thin "
             "lines are %s of the curves.%s",
             view->sample_count == result->curves ? "all" : figure_count(view->sample_count).text,
             result->centres.units == HM_LONLAT ? " Azimuthal equidistant projection." : "");
    svg_text(out, (hm_point){MARGIN, below + 20}, SVG_SMALL, key);
    if (!isnan(result->solved->lower_bound))
        svg_text(out, (hm_point){MARGIN, below + 36}, SVG_SMALL, wording_proof(result).text);
}

static void draw_page(output *out, scene *view)
{
    const hm_result *result = view->result;
    box map = {MARGIN, HEADING_HEIGHT, MAP_WIDTH, map_height(view)};
    box page = {0, 0, PAGE_WIDTH, HEADING_HEIGHT + map.height + CAPTION_HEIGHT};
    box column = {2 * MARGIN + MAP_WIDTH, map.top, COLUMN_WIDTH, map.height};
    scene_place(view, map);
    output_format(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 0 %.0f %.0f\" role=\"img\" fill=\"" SVG_INK "\" "
                  "font-family=\"Helvetica, Arial, sans-serif\">\n<title>%s</title>\n",
                  page.width, page.height, page.width, page.height, wording_headline(result).text);
    svg_rectangle(out, page, "#fff", "none");
    draw_words(out, view);
    draw_map(out, view);
    draw_legend(out, result, column);
    if (result->cost_count > 0)
        draw_sweep(out, result,
                   (box){column.left, column.top + column.height - SWEEP_HEIGHT, column.width,
                         SWEEP_HEIGHT});
    output_string(out, "</svg>\n");
}

hm_status plot_write(output *out, const hm_result *result, hm_error *err)
{
    scene view;
    hm_status status = scene_compose(result, &view, err);
    if (status == HM_OK)
        draw_page(out, &view);
    scene_release(&view);
    return status;
}
