/* The SVG figure: a heading, the map, a column for the legend and the cost chart, a caption, and
 * perhaps a panel for each cluster. */
#include "stream/plot/parts.h"

#include <math.h>

enum {
    MARGIN = 24,
    HEADING_HEIGHT = 78,
    CAPTION_HEIGHT = 52,
    MAP_WIDTH = 760,
    LOWEST_MAP = 380,
    TALLEST_MAP = 720,
    COLUMN_WIDTH = 332,
    CHART_HEIGHT = 230,
    PAGE_WIDTH = 3 * MARGIN + MAP_WIDTH + COLUMN_WIDTH
};

static double map_height(const hm_scene *view)
{
    const hm_result *result = view->result;
    double column = hm_legend_height(result) + (result->cost_count ? MARGIN + CHART_HEIGHT : 0);
    double fitting = MAP_WIDTH * (view->high.y - view->low.y) / (view->high.x - view->low.x);
    return round(fmax(column, fmin(fmax(fitting, LOWEST_MAP), TALLEST_MAP)));
}

static void draw_words(hm_printer *out, const hm_scene *view)
{
    const hm_result *result = view->result;
    static const char soft[] = " font-size=\"13\" fill=\"" SVG_SOFT_INK "\"";
    hm_svg_text(out, (hm_point){MARGIN, 40}, " font-size=\"21\"" SVG_BOLD,
                hm_result_say(result, HM_SAY_HEADLINE).text);
    hm_svg_text(out, (hm_point){MARGIN, 62}, soft, hm_result_say(result, HM_SAY_COST).text);

    double below = view->frame.top + view->frame.height;
    char key[2 * sizeof(hm_sentence)];
    hm_format_text(key, sizeof key, "%s%s", hm_scene_key(view).text,
                   result->centres.units == HM_LONLAT ? " Azimuthal equidistant projection." : "");
    hm_svg_text(out, (hm_point){MARGIN, below + 20}, SVG_SMALL, key);
    if (!isnan(result->solved->lower_bound))
        hm_svg_text(out, (hm_point){MARGIN, below + 36}, SVG_SMALL,
                    hm_result_say(result, HM_SAY_PROOF).text);
}

static hm_status draw_parts(hm_printer *out, hm_scene *view, hm_error *err)
{
    const hm_result *result = view->result;
    hm_box map = {MARGIN, HEADING_HEIGHT, MAP_WIDTH, map_height(view)};
    hm_box column = {2 * MARGIN + MAP_WIDTH, map.top, COLUMN_WIDTH, map.height};
    hm_scene_place(view, map);
    size_t panel_count = hm_panel_count(view);
    hm_box panels = {MARGIN, map.top + map.height + CAPTION_HEIGHT, PAGE_WIDTH - 2 * MARGIN, 0};
    hm_box page = {0, 0, PAGE_WIDTH,
                   round(panels.top + hm_panels_height(panel_count, panels.width))};
    hm_print_format(out,
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                    "viewBox=\"0 0 %.0f %.0f\" role=\"img\" fill=\"" SVG_INK "\" "
                    "font-family=\"Helvetica, Arial, sans-serif\">\n<title>%s</title>\n",
                    page.width, page.height, page.width, page.height,
                    hm_result_say(result, HM_SAY_HEADLINE).text);
    /* Opened by itself it fills the window's width. Embedded, it has the size above. */
    hm_print(out, "<style>svg:root { width: 100%; height: auto }</style>\n");
    hm_svg_rectangle(out, page, "#fff", "none");
    draw_words(out, view);
    hm_draw_map(out, view, panel_count);
    hm_draw_legend(out, result, column);
    if (result->cost_count > 0)
        hm_draw_cost_chart(out, result,
                           (hm_box){column.left, column.top + column.height - CHART_HEIGHT,
                                    column.width, CHART_HEIGHT});
    if (panel_count > 0)
        HM_TRY(hm_draw_panels(out, view, panel_count, panels, err));
    hm_print(out, "</svg>\n");
    return HM_OK;
}

hm_status hm_draw_figure(hm_printer *out, const hm_result *result, hm_error *err)
{
    hm_scene view;
    hm_status status = hm_scene_compose(result, HM_FIGURE_CURVES, &view, err);
    if (status == HM_OK)
        status = draw_parts(out, &view, err);
    hm_scene_release(&view);
    return status;
}
