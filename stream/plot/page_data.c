#include "stream/plot/page_data.h"

#include "stream/plot/page_paths.h"
#include "stream/result/members.h"

enum { ID_SIZE = 81, NOMINAL_PIXELS = 900 };
static const double FARTHEST_STEPS = 1e13; /* exact in a double, and far off any screen */

static void add_path(hm_printer *out, const char *key, const hm_page_paths *paths, size_t index)
{
    hm_curves all = hm_batch_view(&paths->curves);
    hm_line line = hm_line_at(&all, index);
    hm_member_key(out, key);
    hm_point pen = {0, 0};
    for (size_t i = 0; i < line.count; i++) {
        hm_point next = {
            fmax(-FARTHEST_STEPS, fmin(round(line.points[i].x / paths->step), FARTHEST_STEPS)),
            fmax(-FARTHEST_STEPS, fmin(round(line.points[i].y / paths->step), FARTHEST_STEPS))};
        hm_print_byte(out, i ? ',' : '[');
        hm_print_number(out, next.x - pen.x + 0.0); /* no negative zero */
        hm_print_byte(out, ',');
        hm_print_number(out, next.y - pen.y + 0.0);
        pen = next;
    }
    hm_print_byte(out, ']');
}

static void begin_curve(hm_printer *out, const hm_curves *curves, const uint64_t *positions,
                        size_t index, bool is_first)
{
    char position[HM_NUMBER_SIZE], shown[ID_SIZE];
    hm_text id = hm_id_or_position(curves, positions, index, position);
    hm_print(out, is_first ? "\n{\"id\": " : ",\n{\"id\": ");
    hm_print_quoted(out, HM_FORMAT_GEOJSON,
                    hm_text_of(hm_text_show(id.data, id.size, shown, sizeof shown)));
}

static void add_clusters(hm_printer *out, const hm_result *result, const hm_page_paths *paths)
{
    const hm_curves *centres = &result->centres;
    double total = hm_total_weight(result);
    hm_print(out, ", \"clusters\": [");
    for (size_t i = 0; i < centres->count; i++) {
        begin_curve(out, &result->typical, result->typical_positions, i, i == 0);
        hm_member_count(out, "number", result->numbers[i]);
        hm_member_string(out, "colour", hm_svg_colour(result->numbers[i]));
        hm_member_flag(out, "light", hm_svg_colour_is_light(result->numbers[i]));
        hm_member_number(out, "share", centres->weights[i] / total);
        hm_member_string(out, "percent", hm_figure_percent(centres->weights[i] / total).text);
        hm_member_string(out, "rms",
                         hm_figure_distance(result->rms_distances[i], centres->units).text);
        add_path(out, "path", paths, i);
        add_path(out, "typical", paths, centres->count + i);
        hm_print_byte(out, '}');
    }
    hm_print_byte(out, ']');
    if (result->trim == 0)
        return;
    hm_print_format(out, ", \"outliers\": {\"percent\": \"%s\", \"distance\": \"%s\"}",
                    hm_figure_percent(result->outlier_weight / total).text,
                    hm_figure_distance(result->outlier_distance, centres->units).text);
}

static void add_tracks(hm_printer *out, const hm_scene *view, const hm_page_paths *paths)
{
    const hm_solved *solved = view->result->solved;
    hm_print(out, ", \"tracks\": [");
    for (size_t i = 0; i < view->sample_count + view->outlier_count; i++) {
        size_t curve = view->sample[i];
        begin_curve(out, &solved->curves, solved->positions, curve, i == 0);
        hm_member_count(out, "cluster", solved->labels[curve]);
        hm_member_string(out, "distance",
                         hm_figure_distance(solved->distances[curve], solved->curves.units).text);
        if (i >= view->sample_count)
            hm_member_flag(out, "outlier", true);
        if (!hm_scene_holds(view, &solved->curves, curve))
            hm_member_flag(out, "far", true);
        add_path(out, "path", paths, 2 * view->result->centres.count + i);
        hm_print_byte(out, '}');
    }
    hm_print_byte(out, ']');
}

static void add_view(hm_printer *out, const hm_page_paths *paths, const hm_plot_options *how)
{
    hm_print_format(out, "{\"view\": \"%s\"",
                    !paths->in_degrees ? "plane"
                    : paths->pole      ? "polar"
                                       : "map");
    hm_member_number(out, "step", paths->step);
    hm_member_number(out, "pole", paths->pole);
    hm_member_number(out, "meridian", paths->meridian);
    hm_member_key(out, "origin");
    hm_json_numbers(out, (double[]){paths->origin.x, paths->origin.y}, 2);
    hm_member_number(out, "unit", paths->unit);
    hm_member_string(out, "tiles", paths->in_degrees && !paths->pole ? how->tiles : NULL);
    hm_member_number(out, "reload", how->reload_seconds);
    hm_member_feed(out, how->feed);
}

hm_status hm_print_page_data(hm_printer *out, hm_scene *view, const hm_plot_options *how,
                             hm_error *err)
{
    hm_scene_place(view, (hm_box){0, 0, NOMINAL_PIXELS, NOMINAL_PIXELS});
    hm_page_paths paths;
    hm_status status = hm_page_paths_make(view, how, &paths, err);
    if (status == HM_OK) {
        add_view(out, &paths, how);
        hm_print_format(out, ", \"opacity\": %.2f", hm_scene_opacity(view));
        hm_member_advice(out, view->result);
        add_clusters(out, view->result, &paths);
        add_tracks(out, view, &paths);
        hm_print_byte(out, '}');
    }
    hm_batch_free(&paths.curves);
    return status;
}
