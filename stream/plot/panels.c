/* Small multiples: each cluster on a map of its own, for centres that hide one another. */
#include "stream/plot/parts.h"

enum { MOST_PANELS = 24, TRACE_POINTS = 40, GAP = 12, TITLE_HEIGHT = 26, PANEL_CURVES = 60 };
static const double NEAR_PIXELS = 12;
static const double MOST_HIDDEN_SHARE = 0.3; /* of the centres' length, near another centre */

static double pixels_from_centre(const hm_scene *view, size_t centre, hm_point p)
{
    const hm_curves *centres = &view->result->centres;
    hm_point from = hm_vertex_pixel(view, centres, centres->starts[centre]);
    double least = hm_pixels_apart(p, from);
    for (size_t i = centres->starts[centre] + 1; i < centres->starts[centre + 1]; i++) {
        hm_point to = hm_vertex_pixel(view, centres, i);
        double dx = to.x - from.x, dy = to.y - from.y;
        double along = ((p.x - from.x) * dx + (p.y - from.y) * dy) / (dx * dx + dy * dy);
        along = fmin(fmax(along, 0), 1);
        least =
            fmin(least, hm_pixels_apart(p, (hm_point){from.x + along * dx, from.y + along * dy}));
        from = to;
    }
    return least;
}

size_t hm_panel_count(const hm_scene *view)
{
    size_t count = hm_min_size(view->result->centres.count, MOST_PANELS), hidden = 0;
    for (size_t centre = 0; centre < count; centre++) {
        double length = hm_pixel_length(view, &view->result->centres, centre);
        for (int i = 0; i < TRACE_POINTS; i++) {
            hm_point p = hm_pixel_along(view, centre, length * (i + 0.5) / TRACE_POINTS);
            bool is_hidden = false;
            for (size_t other = 0; other < count && !is_hidden; other++)
                is_hidden = other != centre && pixels_from_centre(view, other, p) < NEAR_PIXELS;
            hidden += is_hidden;
        }
    }
    return (double)hidden > MOST_HIDDEN_SHARE * TRACE_POINTS * (double)count ? count : 0;
}

/* Four to six, whichever leaves the last row fullest. */
static size_t count_columns(size_t count)
{
    size_t best = 6;
    for (size_t columns = 5; columns >= 4; columns--)
        if ((columns - count % columns) % columns < (best - count % best) % best)
            best = columns;
    return best;
}

static hm_box place_panel(size_t count, size_t index, hm_box area)
{
    size_t columns = count_columns(count), row = index / columns;
    double width = (area.width + GAP) / (double)columns - GAP, height = round(0.9 * width);
    return (hm_box){area.left + (double)(index % columns) * (width + GAP),
                    area.top + (double)row * (height + TITLE_HEIGHT + 2 * GAP) + TITLE_HEIGHT,
                    width, height};
}

double hm_panels_height(size_t count, double width)
{
    if (count == 0)
        return 0;
    hm_box last = place_panel(count, count - 1, (hm_box){.width = width});
    return last.top + last.height + 3 * GAP;
}

static void draw_title(hm_printer *out, const hm_result *result, size_t centre, hm_box frame)
{
    char words[4 * sizeof(hm_figure)];
    hm_format_text(
        words, sizeof words, "%s, RMS %s",
        hm_figure_percent(result->centres.weights[centre] / hm_total_weight(result)).text,
        hm_figure_distance(result->rms_distances[centre], result->centres.units).text);
    hm_svg_badge(out, (hm_point){frame.left + 9, frame.top - 13}, result->numbers[centre]);
    hm_svg_text(out, (hm_point){frame.left + 24, frame.top - 9}, " font-size=\"12\"", words);
}

hm_status hm_draw_panels(hm_printer *out, const hm_scene *view, size_t count, hm_box area,
                         hm_error *err)
{
    hm_print(out, "<g id=\"panels\">\n");
    for (uint32_t centre = 0; centre < count; centre++) {
        hm_scene panel;
        hm_status status = hm_scene_of_cluster(view, centre, PANEL_CURVES, &panel, err);
        if (status == HM_OK) {
            hm_scene_place(&panel, place_panel(count, centre, area));
            hm_print(out, "<g>\n");
            draw_title(out, view->result, centre, panel.frame);
            hm_draw_cluster_map(out, &panel, centre, count);
            hm_print(out, "</g>\n");
        }
        hm_scene_release(&panel);
        HM_TRY(status);
    }
    hm_print(out, "</g>\n");
    return HM_OK;
}
