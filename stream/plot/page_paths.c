#include "stream/plot/page_paths.h"

#include "core/geometry/simplify.h"
#include "stream/plot/grid_systems.h"

enum { TRACK_VERTICES = 140000, CENTRE_VERTICES = 40000, TURN = 360, MOST_PIECES = 24 };
static const double DEEPEST_ZOOM = 64; /* times the first view, at which curves still look true */
static const double LONGEST_STEP = 200e3; /* metres that may be drawn straight in any projection */
static const double POLAR_LATITUDE = 82;

typedef struct {
    const hm_scene *view;
    hm_batch *curves;
    hm_point *points, *drawn;
    size_t *kept;
    size_t point_capacity, drawn_capacity, kept_capacity;
} tracer;

/* An edge is straight in the result's plane, so a long one is curved on the map. */
static size_t count_pieces(hm_point from, hm_point to, size_t most)
{
    return (size_t)fmax(
        1, fmin(ceil(hypot(to.x - from.x, to.y - from.y) / LONGEST_STEP), (double)most));
}

/* Adds the curve, simplified to about `most` vertices, in the input's units. */
static hm_status trace(tracer *work, hm_line line, size_t most, hm_error *err)
{
    const hm_result *result = work->view->result;
    bool degrees = result->centres.units == HM_LONLAT;
    HM_TRY(HM_RESERVE(work->points, work->point_capacity, line.count, err));
    HM_TRY(HM_RESERVE(work->kept, work->kept_capacity, line.count, err));
    if (degrees) {
        hm_plane_project(result->plane_origin, line.points, line.count, work->points);
        line.points = work->points;
    }
    hm_simplified simple;
    HM_TRY(
        hm_simplify(line, 1 / (DEEPEST_ZOOM * work->view->scale), most, work->kept, &simple, err));
    size_t most_pieces = degrees ? hm_min_size(most / simple.count + 1, MOST_PIECES) : 1;
    size_t room = 1 + simple.count * most_pieces;
    if (!work->drawn || room > work->drawn_capacity)
        HM_TRY(hm_array_grow(&work->drawn, &work->drawn_capacity, room, sizeof(hm_point), err));
    size_t count = 1;
    work->drawn[0] = line.points[0];
    for (size_t i = 1; i < simple.count; i++) {
        hm_point from = line.points[work->kept[i - 1]], to = line.points[work->kept[i]];
        size_t pieces = count_pieces(from, to, most_pieces);
        for (size_t piece = 1; piece <= pieces; piece++) {
            double left = 1 - (double)piece / (double)pieces;
            work->drawn[count++] =
                (hm_point){to.x + left * (from.x - to.x), to.y + left * (from.y - to.y)};
        }
    }
    if (degrees)
        hm_plane_unproject(result->plane_origin, work->drawn, count, work->drawn);
    return hm_batch_add_line(work->curves, (hm_line){work->drawn, count}, err);
}

static hm_status trace_all(tracer *work, hm_error *err)
{
    const hm_scene *view = work->view;
    const hm_result *result = view->result;
    size_t count = view->sample_count + view->outlier_count;
    size_t most = hm_max_size(2, CENTRE_VERTICES / hm_max_size(2 * result->centres.count, 1));
    for (size_t i = 0; i < result->centres.count; i++)
        HM_TRY(trace(work, hm_line_at(&result->centres, i), most, err));
    for (size_t i = 0; i < result->centres.count; i++)
        HM_TRY(trace(work, hm_line_at(&result->typical, i), most, err));
    most = hm_max_size(2, TRACK_VERTICES / hm_max_size(count, 1));
    for (size_t i = 0; i < count; i++)
        HM_TRY(trace(work, hm_line_at(&result->solved->curves, view->sample[i]), most, err));
    return HM_OK;
}

/* Coordinates that turn out not to be in the stated system keep their plain axes. */
static hm_status try_degrees(const hm_plot_options *how, hm_page_paths *paths, hm_error *err)
{
    size_t count = hm_batch_vertex_total(&paths->curves);
    if (count == 0 || (!how->to_degrees && !hm_grid_system_is_known(how->epsg)))
        return HM_OK;
    hm_point *points = HM_NEW(hm_point, count);
    if (!points)
        return hm_out_of_memory(err);
    memcpy(points, paths->curves.vertices, count * sizeof *points);
    hm_status status = HM_OK;
    if (how->to_degrees)
        status = how->to_degrees(how->context, points, count, err);
    else
        hm_grid_system_to_degrees(how->epsg, points, count);
    paths->in_degrees = true;
    for (size_t i = 0; i < count; i++)
        paths->in_degrees &= fabs(points[i].x) <= 2 * TURN && fabs(points[i].y) <= TURN / 4.0;
    if (paths->in_degrees) {
        memcpy(paths->curves.vertices, points, count * sizeof *points);
        paths->meridian = points[0].x;
    }
    free(points);
    return status;
}

/* Shifts each curve by whole turns, so that it is unbroken and its middle is near the meridian. */
static void unwrap(hm_page_paths *paths)
{
    hm_point *points = paths->curves.vertices;
    const size_t *starts = paths->curves.starts;
    for (size_t c = 0; c < paths->curves.count; c++) {
        for (size_t i = starts[c] + 1; i < starts[c + 1]; i++)
            points[i].x = points[i - 1].x + remainder(points[i].x - points[i - 1].x, TURN);
        double middle = (points[starts[c]].x + points[starts[c + 1] - 1].x) / 2;
        double shift = TURN * round((paths->meridian - middle) / TURN);
        for (size_t i = starts[c]; i < starts[c + 1]; i++)
            points[i].x += shift;
    }
}

/* The centres and the typical curves decide, so that one glitch does not cost the base map. */
static int find_pole(const hm_page_paths *paths, size_t centre_count)
{
    double farthest = 0;
    for (size_t i = 0; centre_count > 0 && i < paths->curves.starts[2 * centre_count]; i++)
        if (fabs(paths->curves.vertices[i].y) > fabs(farthest))
            farthest = paths->curves.vertices[i].y;
    return (farthest > POLAR_LATITUDE) - (farthest < -POLAR_LATITUDE);
}

/* A unit becomes about a pixel of the first view. The origin and unit are round, so that they
 * seldom change from one result of a feed to the next. */
static void normalise(const hm_scene *view, hm_page_paths *paths)
{
    enum { ORIGIN_GRID = 4096 };
    paths->unit = exp2(round(log2(1 / view->scale)));
    double grid = ORIGIN_GRID * paths->unit;
    paths->origin = (hm_point){grid * round(view->low.x / grid), grid * round(view->low.y / grid)};
    paths->step = 1 / (4 * DEEPEST_ZOOM);
    hm_point *points = paths->curves.vertices;
    for (size_t i = 0; i < hm_batch_vertex_total(&paths->curves); i++)
        points[i] = (hm_point){(points[i].x - paths->origin.x) / paths->unit,
                               (points[i].y - paths->origin.y) / paths->unit};
}

hm_status hm_page_paths_make(const hm_scene *view, const hm_plot_options *how, hm_page_paths *paths,
                             hm_error *err)
{
    const hm_result *result = view->result;
    *paths = (hm_page_paths){.step = 1e-6,
                             .in_degrees = result->centres.units == HM_LONLAT,
                             .meridian = result->plane_origin.x,
                             .unit = 1};
    tracer work = {.view = view, .curves = &paths->curves};
    hm_status status = trace_all(&work, err);
    free(work.points);
    free(work.drawn);
    free(work.kept);
    HM_TRY(status);
    if (!paths->in_degrees)
        HM_TRY(try_degrees(how, paths, err));
    if (paths->in_degrees) {
        unwrap(paths);
        paths->pole = find_pole(paths, result->centres.count);
    } else {
        normalise(view, paths);
    }
    return HM_OK;
}
