#include "stream/plot/scene.h"

#include <float.h>

enum { MOST_PADDING = 30 };
static const double EQUAL_PART = 0.25; /* of the sample, shared evenly so that rare routes show */
/* Of the sample, which may run off each side of the whole map and of a cluster's own. */
static const double OUTLYING_PART = 0.01, OUTLYING_PART_OF_CLUSTER = 0.05;
static const double SLACK = 0.15; /* of the span, by which the view grows to keep them */

static hm_point to_plane(const hm_scene *view, hm_point p)
{
    if (view->result->centres.units == HM_LONLAT)
        hm_plane_project(view->result->plane_origin, &p, 1, &p);
    return p;
}

/* A centre's index, or the number of centres for an outlier. */
static size_t group_of(const hm_result *result, size_t curve)
{
    bool is_outlier = result->solved->distances[curve] > result->outlier_distance;
    return is_outlier ? result->centres.count : result->solved->labels[curve];
}

/* Systematic sampling: takes about `size` of a group's curves at even steps of weight, so that a
 * coreset looks like the input it stands for. Returns how many it has put into `sample`. */
static size_t sample_group(const hm_result *result, size_t group, double weight, double size,
                           size_t *sample)
{
    const hm_curves *curves = &result->solved->curves;
    double step = weight / ceil(size), passed = step / 2;
    size_t count = 0;
    for (size_t i = 0; i < curves->count; i++) {
        if (group_of(result, i) != group)
            continue;
        passed += hm_weight_at(curves, i);
        if (passed >= step) {
            sample[count++] = i;
            passed = fmod(passed, step);
        }
    }
    return count;
}

/* Of all the solved curves, for a group of SIZE_MAX. */
static double group_weight(const hm_result *result, size_t group)
{
    double weight = 0;
    for (size_t i = 0; i < result->solved->curves.count; i++)
        if (group == SIZE_MAX || group_of(result, i) == group)
            weight += hm_weight_at(&result->solved->curves, i);
    return weight;
}

/* How far a curve reaches to the west, south, east and north, as four numbers to maximise. */
enum { WEST, SOUTH, EAST, NORTH, SIDES };

static void find_reach(const hm_scene *view, const hm_curves *curves, size_t index, double *reach,
                       size_t stride)
{
    for (size_t side = 0; side < SIDES; side++)
        reach[side * stride] = -INFINITY;
    for (size_t i = curves->starts[index]; i < curves->starts[index + 1]; i++) {
        hm_point p = to_plane(view, curves->vertices[i]);
        const double toward[SIDES] = {-p.x, -p.y, p.x, p.y};
        for (size_t side = 0; side < SIDES; side++)
            reach[side * stride] = fmax(reach[side * stride], toward[side]);
    }
}

static int by_falling_value(const void *a, const void *b)
{
    double one = *(const double *)a;
    double other = *(const double *)b;
    return (one < other) - (one > other);
}

/* Holds these centres and all but a few far curves, so that a glitch does not shrink the map. */
static hm_status find_extent(hm_scene *view, size_t first_centre, size_t end_centre,
                             double outlying, hm_error *err)
{
    size_t count = view->sample_count;
    double *reaches = calloc(SIDES * (count + 1), sizeof *reaches);
    if (!reaches)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        find_reach(view, &view->result->solved->curves, view->sample[i], reaches + i, count);
    double edge[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        qsort(reaches + side * count, count, sizeof *reaches, by_falling_value);
        edge[side] = count > 0 || end_centre == 0
                         ? reaches[side * count + (size_t)(outlying * (double)count)]
                         : -INFINITY;
    }
    for (size_t i = first_centre; i < end_centre; i++) {
        double reach[SIDES];
        find_reach(view, &view->result->centres, i, reach, 1);
        for (size_t side = 0; side < SIDES; side++)
            edge[side] = fmax(edge[side], reach[side]);
    }
    double slack = SLACK * fmin(edge[WEST] + edge[EAST], edge[SOUTH] + edge[NORTH]);
    for (size_t side = 0; side < SIDES; side++)
        if (count > 0 && reaches[side * count] < edge[side] + slack)
            edge[side] = fmax(edge[side], reaches[side * count]);
    free(reaches);
    view->low = (hm_point){-edge[WEST], -edge[SOUTH]};
    view->high = (hm_point){edge[EAST], edge[NORTH]};
    return HM_OK;
}

static hm_status begin_scene(const hm_result *result, hm_scene *view, hm_error *err)
{
    *view = (hm_scene){.result = result, .sample = HM_NEW(size_t, result->solved->curves.count)};
    return view->sample ? HM_OK : hm_out_of_memory(err);
}

hm_status hm_scene_compose(const hm_result *result, size_t size, hm_scene *view, hm_error *err)
{
    HM_TRY(begin_scene(result, view, err));
    size_t groups = result->centres.count + (result->trim > 0);
    double total_weight = group_weight(result, SIZE_MAX);
    for (size_t group = 0; group < groups; group++) {
        double weight = group_weight(result, group);
        double part = EQUAL_PART / (double)groups + (1 - EQUAL_PART) * weight / total_weight;
        double wanted = result->solved->curves.count <= size ? DBL_MAX : part * (double)size;
        size_t count =
            sample_group(result, group, weight, wanted, view->sample + view->sample_count);
        *(group < result->centres.count ? &view->sample_count : &view->outlier_count) += count;
    }
    return find_extent(view, 0, result->centres.count, OUTLYING_PART, err);
}

hm_status hm_scene_of_cluster(const hm_scene *whole, uint32_t centre, size_t size, hm_scene *view,
                              hm_error *err)
{
    const hm_result *result = whole->result;
    HM_TRY(begin_scene(result, view, err));
    view->sample_count =
        sample_group(result, centre, group_weight(result, centre), (double)size, view->sample);
    return find_extent(view, centre, centre + 1, OUTLYING_PART_OF_CLUSTER, err);
}

void hm_scene_release(hm_scene *view)
{
    free(view->sample);
}

static hm_point middle_of(const hm_scene *view)
{
    return (hm_point){(view->low.x + view->high.x) / 2, (view->low.y + view->high.y) / 2};
}

void hm_scene_place(hm_scene *view, hm_box frame)
{
    /* Keeps a lone point, or curves within rounding error of one, from an endless zoom. */
    static const double FINEST_RELATIVE_PIXEL = 1e-12;
    static const double FINEST_PIXEL = 1e-100;
    hm_point middle = middle_of(view);
    double padding = fmin(MOST_PADDING, frame.width / 16);
    double pixel = fmax((view->high.x - view->low.x) / (frame.width - 2 * padding),
                        (view->high.y - view->low.y) / (frame.height - 2 * padding));
    bool degrees = view->result->centres.units == HM_LONLAT;
    double finest = degrees ? 1e-3 : FINEST_RELATIVE_PIXEL * (fabs(middle.x) + fabs(middle.y));
    if (pixel < FINEST_PIXEL)
        pixel = 1 / frame.width;
    view->frame = frame;
    view->scale = 1 / fmax(pixel, finest);
}

hm_point hm_scene_to_page(const hm_scene *view, hm_point p)
{
    hm_point middle = middle_of(view);
    p = to_plane(view, p);
    return (hm_point){view->frame.left + view->frame.width / 2 + (p.x - middle.x) * view->scale,
                      view->frame.top + view->frame.height / 2 - (p.y - middle.y) * view->scale};
}

hm_point hm_scene_from_page(const hm_scene *view, hm_point pixel)
{
    hm_point p = middle_of(view);
    p.x += (pixel.x - view->frame.left - view->frame.width / 2) / view->scale;
    p.y -= (pixel.y - view->frame.top - view->frame.height / 2) / view->scale;
    if (view->result->centres.units == HM_LONLAT)
        hm_plane_unproject(view->result->plane_origin, &p, 1, &p);
    return p;
}

bool hm_scene_shows(const hm_scene *view, hm_point pixel)
{
    return pixel.x >= view->frame.left && pixel.x <= view->frame.left + view->frame.width &&
           pixel.y >= view->frame.top && pixel.y <= view->frame.top + view->frame.height;
}

bool hm_scene_holds(const hm_scene *view, const hm_curves *curves, size_t index)
{
    double reach[SIDES];
    find_reach(view, curves, index, reach, 1);
    return -reach[WEST] >= view->low.x && -reach[SOUTH] >= view->low.y &&
           reach[EAST] <= view->high.x && reach[NORTH] <= view->high.y;
}

/* Curves are fainter the more there are, the more they cover and the tighter they bunch, so that
 * centres stand out. */
double hm_scene_opacity(const hm_scene *view)
{
    double count = (double)view->sample_count;
    double bunch_width = fmax(1, 2 * hm_rms_distance(view->result) * view->scale);
    double curves_a_pixel = count / (double)view->result->centres.count / bunch_width;
    double for_count = fmax(0.14, fmin(0.6, 7 / sqrt(count)));
    double ink = 0, area = view->frame.width * view->frame.height;
    for (size_t i = 0; i < view->sample_count; i++)
        ink += fmin(hm_pixel_length(view, &view->result->solved->curves, view->sample[i]),
                    4 * view->frame.width);
    double for_ink = fmax(0.04, 0.3 * area / ink);
    return fmin(fmin(for_count, for_ink), fmax(0.1, 0.7 / curves_a_pixel));
}

hm_sentence hm_scene_key(const hm_scene *view)
{
    size_t shown = view->sample_count + view->outlier_count;
    hm_sentence key;
    hm_format_text(
        key.text, sizeof key.text,
        "Thick lines are the centres, pointing the way most members run. Dark lines are a "
        "typical member of each, and faint lines %s of the curves.",
        shown == view->result->curves ? "all" : hm_figure_count(shown).text);
    return key;
}

hm_point hm_vertex_pixel(const hm_scene *view, const hm_curves *curves, size_t vertex)
{
    static const double FARTHEST_PIXEL = 1e6; /* browsers mishandle paths that run farther */
    hm_point p = hm_scene_to_page(view, curves->vertices[vertex]);
    double shrink = fmax(1, fmax(fabs(p.x), fabs(p.y)) / FARTHEST_PIXEL);
    return (hm_point){p.x / shrink, p.y / shrink};
}

double hm_pixels_apart(hm_point a, hm_point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

double hm_pixel_length(const hm_scene *view, const hm_curves *curves, size_t index)
{
    double length = 0;
    for (size_t i = curves->starts[index] + 1; i < curves->starts[index + 1]; i++)
        length +=
            hm_pixels_apart(hm_vertex_pixel(view, curves, i - 1), hm_vertex_pixel(view, curves, i));
    return length;
}

hm_point hm_pixel_along(const hm_scene *view, size_t centre, double distance)
{
    const hm_curves *centres = &view->result->centres;
    hm_point from = hm_vertex_pixel(view, centres, centres->starts[centre]);
    for (size_t i = centres->starts[centre] + 1; i < centres->starts[centre + 1]; i++) {
        hm_point to = hm_vertex_pixel(view, centres, i);
        double length = hm_pixels_apart(from, to);
        if (distance < length)
            return (hm_point){from.x + (to.x - from.x) * distance / length,
                              from.y + (to.y - from.y) * distance / length};
        distance -= length;
        from = to;
    }
    return from;
}
