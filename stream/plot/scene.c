#include "stream/plot/scene.h"

#include <math.h>

enum { SAMPLE_SIZE = 1200, PADDING = 30 };
static const double EQUAL_PART = 0.25; /* of the sample, shared evenly so that rare routes show */
static const double OUTLYING_PART = 0.01; /* of the sample, which may run off each side */
static const double SLACK = 0.15;         /* of the span, by which the view grows to keep them */

static hm_point to_plane(const hm_scene *view, hm_point p)
{
    if (view->result->centres.units == HM_LONLAT)
        hm_plane_project(view->result->plane_origin, &p, 1, &p);
    return p;
}

/* Takes members at even steps of weight, so that a coreset looks like the input it stands for. */
static void sample_cluster(hm_scene *view, uint32_t centre, double total_weight)
{
    const hm_solved *solved = view->result->solved;
    const hm_curves *curves = &solved->curves;
    double weight = 0;
    for (size_t i = 0; i < curves->count; i++)
        weight += solved->labels[i] == centre ? hm_weight_at(curves, i) : 0;
    double part =
        EQUAL_PART / (double)view->result->centres.count + (1 - EQUAL_PART) * weight / total_weight;
    double step = weight / ceil(part * SAMPLE_SIZE);
    double passed = step / 2;
    for (size_t i = 0; i < curves->count; i++) {
        if (solved->labels[i] != centre)
            continue;
        passed += hm_weight_at(curves, i);
        if (passed >= step || curves->count <= SAMPLE_SIZE) {
            view->sample[view->sample_count++] = i;
            passed = fmod(passed, step);
        }
    }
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

/* Holds every centre and all but a few far curves, so that a glitch does not shrink the map. */
static hm_status find_extent(hm_scene *view, hm_error *err)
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
        edge[side] = reaches[side * count + (size_t)(OUTLYING_PART * (double)count)];
    }
    for (size_t i = 0; i < view->result->centres.count; i++) {
        double reach[SIDES];
        find_reach(view, &view->result->centres, i, reach, 1);
        for (size_t side = 0; side < SIDES; side++)
            edge[side] = fmax(edge[side], reach[side]);
    }
    double slack = SLACK * fmin(edge[WEST] + edge[EAST], edge[SOUTH] + edge[NORTH]);
    for (size_t side = 0; side < SIDES; side++)
        if (reaches[side * count] < edge[side] + slack)
            edge[side] = fmax(edge[side], reaches[side * count]);
    free(reaches);
    view->low = (hm_point){-edge[WEST], -edge[SOUTH]};
    view->high = (hm_point){edge[EAST], edge[NORTH]};
    return HM_OK;
}

hm_status hm_scene_compose(const hm_result *result, hm_scene *view, hm_error *err)
{
    const hm_curves *curves = &result->solved->curves;
    *view = (hm_scene){.result = result, .sample = calloc(curves->count + 1, sizeof(size_t))};
    if (!view->sample)
        return hm_out_of_memory(err);
    double total_weight = 0;
    for (size_t i = 0; i < curves->count; i++)
        total_weight += hm_weight_at(curves, i);
    for (uint32_t centre = 0; centre < result->centres.count; centre++)
        sample_cluster(view, centre, total_weight);
    return find_extent(view, err);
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
    double pixel = fmax((view->high.x - view->low.x) / (frame.width - 2 * PADDING),
                        (view->high.y - view->low.y) / (frame.height - 2 * PADDING));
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
