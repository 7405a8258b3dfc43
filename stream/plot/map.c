#include "stream/plot/parts.h"

#include <math.h>

enum { MOST_STEPS_IN_ALL = 150000, SCALE_BAR_INSET = 16 };
static const double SHORTEST_STEP = 1.5; /* of a sampled curve; closer vertices are left out */
static const double ARROW_LENGTH = 12;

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

/* Curves are fainter the more there are and the tighter they bunch, so that centres stand out. */
static double sample_opacity(const hm_scene *view)
{
    const hm_result *result = view->result;
    double count = (double)view->sample_count;
    double bunch_width = fmax(1, 2 * sqrt(result->cost / result->weight) * view->scale);
    double curves_a_pixel = count / (double)result->centres.count / bunch_width;
    double for_count = fmax(0.2, fmin(0.65, 7.5 / sqrt(count)));
    return fmin(for_count, fmax(0.1, 0.7 / curves_a_pixel));
}

static void draw_sample(hm_printer *out, const hm_scene *view)
{
    const hm_solved *solved = view->result->solved;
    double most_steps = MOST_STEPS_IN_ALL / (double)view->sample_count;
    hm_print_format(out, "<g id=\"curves\" stroke-opacity=\"%.2f\" stroke-width=\"0.9\">\n",
                    sample_opacity(view));
    for (size_t i = 0; i < view->sample_count; i++) {
        size_t curve = view->sample[i];
        uint32_t centre = solved->labels[curve];
        if (i == 0 || centre != solved->labels[view->sample[i - 1]])
            hm_print_format(out, "%s<g stroke=\"%s\">\n", i ? "</g>\n" : "",
                            hm_svg_colour(view->result->numbers[centre]));
        double length = fmin(hm_pixel_length(view, &solved->curves, curve), 4 * view->frame.width);
        hm_print(out, "<path d=\"");
        bool moved = write_steps(out, view, &solved->curves, curve,
                                 fmax(SHORTEST_STEP, length / most_steps));
        hm_print(out, moved ? "\"/>\n" : "\" stroke-width=\"4\"/>\n");
    }
    hm_print(out, view->sample_count ? "</g>\n</g>\n" : "</g>\n");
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
    hm_print_format(out, "<g><title>cluster %u: weight %s, typical id ",
                    (unsigned)result->numbers[centre],
                    hm_figure_amount(result->centres.weights[centre]).text);
    hm_svg_escape(out, hm_id_at(&result->centres, centre));
    hm_print(out, "</title>\n");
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
static void draw_centres(hm_printer *out, const hm_scene *view)
{
    const hm_curves *centres = &view->result->centres;
    double heaviest = hm_heaviest_cluster_weight(view->result);
    double widest = centres->count > MOST_BADGES ? 2 : 4.2;
    hm_print(out, "<g id=\"centres\">\n");
    for (size_t i = 0; i < centres->count; i++)
        draw_centre(out, view, i, widest * (0.5 + 0.5 * sqrt(centres->weights[i] / heaviest)));
    hm_print(out, "</g>\n");
}

static void draw_scale_bar(hm_printer *out, const hm_scene *view)
{
    double length = hm_svg_round_step(view->frame.width / 4 / view->scale);
    hm_point start = {view->frame.left + SCALE_BAR_INSET,
                      view->frame.top + view->frame.height - SCALE_BAR_INSET};
    hm_units units = view->result->centres.units;
    char label[2 * sizeof(hm_figure)];
    hm_format_text(label, sizeof label, "%s%s", hm_figure_distance(length, units).text,
                   units == HM_PLANAR ? " units" : "");
    hm_print_format(out,
                    "<g id=\"scale-bar\">\n<path d=\"M%.1f %.1fv5h%.1fv-5\" fill=\"none\" "
                    "stroke=\"" SVG_INK "\" stroke-width=\"1.4\"/>\n",
                    start.x, start.y - 5, length * view->scale);
    hm_svg_text(out, (hm_point){start.x + length * view->scale / 2, start.y - 6},
                " font-size=\"11\" stroke=\"" SVG_PANEL
                "\" stroke-width=\"3\" paint-order=\"stroke\"" SVG_MIDDLE,
                label);
    hm_print(out, "</g>\n");
}

void hm_draw_map(hm_printer *out, const hm_scene *view)
{
    hm_print(out, "<clipPath id=\"frame\">");
    hm_svg_rectangle(out, view->frame, "#000", "none");
    hm_print(out, "</clipPath>\n");
    hm_svg_rectangle(out, view->frame, SVG_PANEL, "none");
    hm_print(out, "<g id=\"map\" clip-path=\"url(#frame)\">\n");
    hm_draw_grid(out, view);
    hm_print(out, "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    draw_sample(out, view);
    draw_centres(out, view);
    hm_print(out, "</g>\n");
    hm_draw_badges(out, view);
    draw_scale_bar(out, view);
    hm_print(out, "</g>\n");
    hm_svg_rectangle(out, view->frame, "none", SVG_RULE);
}
