#include "stream/plot/parts.h"

#include <math.h>

enum { MOST_STEPS_IN_ALL = 150000, SCALE_BAR_INSET = 16, SCALE_BAR_BELOW = 12 };
static const double SHORTEST_STEP = 1.5; /* of a sampled curve; closer vertices are left out */
static const double ARROW_LENGTH = 12;
static const char BEGIN_LINES[] =
    "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n";

/* Writes relative steps in tenths of a pixel, which keeps the file small. Returns false for a
 * curve that stays on one spot. */
static bool write_steps(hm_printer *out, const hm_scene *view, const hm_curves *curves,
                        size_t index, double shortest)
{
    size_t last = curves->starts[index + 1] - 1;
    hm_point pen = {0};
    bool moved = false;
    for (size_t i = curves->starts[index]; i <= last; i++) {
        hm_point p = hm_vertex_pixel(view, curves, i);
        p = (hm_point){round(p.x * 10) / 10, round(p.y * 10) / 10};
        if (i == curves->starts[index]) {
            hm_print_format(out, "M%.8g %.8g", p.x, p.y);
        } else if (hm_pixels_apart(p, pen) >= (i == last && moved ? 0 : shortest)) {
            hm_print_format(out, "%c%.7g %.7g", moved ? ' ' : 'l', round((p.x - pen.x) * 10) / 10,
                            round((p.y - pen.y) * 10) / 10);
            moved = true;
        } else {
            continue;
        }
        pen = p;
    }
    if (!moved)
        hm_print(out, "h0");
    return moved;
}

static void draw_curve(hm_printer *out, const hm_scene *view, const hm_curves *curves, size_t index,
                       double most_steps)
{
    double length = fmin(hm_pixel_length(view, curves, index), 4 * view->frame.width);
    hm_print(out, "<path d=\"");
    bool moved = write_steps(out, view, curves, index, fmax(SHORTEST_STEP, length / most_steps));
    hm_print(out, moved ? "\"/>\n" : "\" stroke-width=\"4\"/>\n");
}

static void draw_sample(hm_printer *out, const hm_scene *view, const char *attributes,
                        double opacity)
{
    const hm_solved *solved = view->result->solved;
    double most_steps =
        MOST_STEPS_IN_ALL / (double)hm_max_size(view->sample_count, HM_FIGURE_CURVES / 4);
    hm_print_format(out, "<g%s stroke-opacity=\"%.2f\" stroke-width=\"0.9\">\n", attributes,
                    opacity);
    for (size_t i = 0; i < view->sample_count; i++) {
        uint32_t centre = solved->labels[view->sample[i]];
        if (i == 0 || centre != solved->labels[view->sample[i - 1]])
            hm_print_format(out, "%s<g stroke=\"%s\">\n", i ? "</g>\n" : "",
                            hm_svg_colour(view->result->numbers[centre]));
        draw_curve(out, view, &solved->curves, view->sample[i], most_steps);
    }
    hm_print(out, view->sample_count ? "</g>\n</g>\n" : "</g>\n");
}

static void draw_outliers(hm_printer *out, const hm_scene *view)
{
    if (view->outlier_count == 0)
        return;
    hm_print(out, "<g id=\"outliers\" stroke=\"" SVG_OUTLIER "\" stroke-opacity=\"0.45\" "
                  "stroke-width=\"0.8\">\n");
    for (size_t i = 0; i < view->outlier_count; i++)
        draw_curve(out, view, &view->result->solved->curves, view->sample[view->sample_count + i],
                   (double)MOST_STEPS_IN_ALL / HM_FIGURE_CURVES);
    hm_print(out, "</g>\n");
}

static void draw_typical(hm_printer *out, const hm_scene *view, size_t centre)
{
    const hm_result *result = view->result;
    char position[HM_NUMBER_SIZE];
    hm_print_format(out, "<g stroke=\"%s\" stroke-width=\"1.3\"><title>typical of cluster %u: ",
                    hm_svg_dark_colour(result->numbers[centre]).text,
                    (unsigned)result->numbers[centre]);
    hm_svg_escape(out,
                  hm_id_or_position(&result->typical, result->typical_positions, centre, position));
    hm_print(out, "</title>\n");
    draw_curve(out, view, &result->typical, centre,
               MOST_STEPS_IN_ALL / 4.0 / (double)result->centres.count);
    hm_print(out, "</g>\n");
}

static void draw_arrow(hm_printer *out, const hm_scene *view, size_t centre)
{
    double length = hm_pixel_length(view, &view->result->centres, centre);
    hm_point tip = hm_pixel_along(view, centre, length);
    hm_point tail = hm_pixel_along(view, centre, fmax(0, length - ARROW_LENGTH));
    if (length < 2 * ARROW_LENGTH)
        return;
    hm_print_format(out,
                    "<path d=\"M5 0l-13 6l3-6l-3-6z\" transform=\"translate(%.1f %.1f) "
                    "rotate(%.0f)\" fill=\"%s\" stroke=\"#fff\" stroke-width=\"2\" "
                    "paint-order=\"stroke\"/>\n",
                    tip.x, tip.y, atan2(tip.y - tail.y, tip.x - tail.x) * 180 / M_PI,
                    hm_svg_colour(view->result->numbers[centre]));
}

static void draw_centre(hm_printer *out, const hm_scene *view, size_t centre, double width)
{
    const hm_result *result = view->result;
    hm_print_format(out, "<g><title>cluster %u: weight %s</title>\n",
                    (unsigned)result->numbers[centre],
                    hm_figure_amount(result->centres.weights[centre]).text);
    const char *strokes[] = {"#fff", hm_svg_colour(result->numbers[centre])};
    for (size_t layer = 0; layer < HM_COUNT_OF(strokes); layer++) {
        hm_print_format(out, "<path stroke=\"%s\" stroke-width=\"%.1f\" d=\"", strokes[layer],
                        layer == 0 ? width + 3 : width);
        write_steps(out, view, &result->centres, centre, 0);
        hm_print(out, "\"/>\n");
    }
    draw_arrow(out, view, centre);
    hm_print(out, "</g>\n");
}

/* The heaviest centre is the widest, and lies under the others. */
static void draw_centres(hm_printer *out, const hm_scene *view, size_t first_typical)
{
    const hm_curves *centres = &view->result->centres;
    double heaviest = hm_heaviest_cluster_weight(view->result);
    double widest = centres->count > MOST_BADGES ? 2 : 4.2;
    hm_print(out, "<g id=\"centres\">\n");
    for (size_t i = 0; i < centres->count; i++)
        draw_centre(out, view, i, widest * (0.5 + 0.5 * sqrt(centres->weights[i] / heaviest)));
    hm_print(out, "</g>\n<g id=\"typical\">\n");
    for (size_t i = first_typical; i < centres->count; i++)
        draw_typical(out, view, i);
    hm_print(out, "</g>\n");
}

static void draw_scale_bar(hm_printer *out, const hm_scene *view, const char *attributes,
                           double inset)
{
    double length = hm_svg_round_step(view->frame.width / 4 / view->scale);
    hm_point start = {view->frame.left + fmax(inset, 1),
                      view->frame.top + view->frame.height - inset};
    hm_units units = view->result->centres.units;
    char label[2 * sizeof(hm_figure)];
    hm_format_text(label, sizeof label, "%s%s", hm_figure_distance(length, units).text,
                   units == HM_PLANAR ? " units" : "");
    hm_print_format(out,
                    "<g%s>\n<path d=\"M%.1f %.1fv5h%.1fv-5\" fill=\"none\" "
                    "stroke=\"" SVG_INK "\" stroke-width=\"1.1\"/>\n",
                    attributes, start.x, start.y - 5, length * view->scale);
    hm_svg_text(out, (hm_point){start.x + length * view->scale + 5, start.y + 1},
                " font-size=\"11\" stroke=\"" SVG_PANEL
                "\" stroke-width=\"3\" paint-order=\"stroke\"",
                label);
    hm_print(out, "</g>\n");
}

static void begin_frame(hm_printer *out, const hm_scene *view, const char *name,
                        const char *attributes)
{
    hm_print_format(out, "<clipPath id=\"%s\">", name);
    hm_svg_rectangle(out, view->frame, "#000", "none");
    hm_print(out, "</clipPath>\n");
    hm_svg_rectangle(out, view->frame, SVG_PANEL, "none");
    hm_print_format(out, "<g%s clip-path=\"url(#%s)\">\n", attributes, name);
}

static void end_frame(hm_printer *out, const hm_scene *view)
{
    hm_print(out, "</g>\n");
    hm_svg_rectangle(out, view->frame, "none", SVG_RULE);
}

void hm_draw_map(hm_printer *out, const hm_scene *view, size_t panel_count)
{
    begin_frame(out, view, "frame", " id=\"map\"");
    hm_draw_grid(out, view);
    hm_print(out, BEGIN_LINES);
    draw_outliers(out, view);
    draw_sample(out, view, " id=\"curves\"", hm_scene_opacity(view));
    draw_centres(out, view, panel_count);
    hm_print(out, "</g>\n");
    hm_draw_badges(out, view);
    draw_scale_bar(out, view, " id=\"scale-bar\"", SCALE_BAR_INSET);
    end_frame(out, view);
}

void hm_draw_cluster_map(hm_printer *out, const hm_scene *view, size_t centre, size_t context_count)
{
    char name[HM_NUMBER_SIZE];
    hm_format_text(name, sizeof name, "frame-%zu", centre);
    begin_frame(out, view, name, "");
    hm_print(out, BEGIN_LINES);
    hm_print(out, "<path stroke=\"" SVG_FAINT_RULE "\" stroke-width=\"1.2\" d=\"");
    for (size_t other = 0; other < context_count; other++)
        write_steps(out, view, &view->result->centres, other, 0);
    hm_print(out, "\"/>\n");
    draw_sample(out, view, "", 0.25);
    draw_centre(out, view, centre, 3.2);
    draw_typical(out, view, centre);
    hm_print(out, "</g>\n");
    end_frame(out, view);
    draw_scale_bar(out, view, "", -SCALE_BAR_BELOW);
}
