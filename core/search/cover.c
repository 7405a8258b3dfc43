/* A greedy exact cover: each curve equals a centre so far, or becomes one. */
#include "core/search/cover.h"

#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "core/geometry/simplify.h"

#include <float.h>

/* Point sets count as equal within this share of their size. */
static const double ROUNDING = 16 * DBL_EPSILON;
/* Room for a curve that retraces itself, before the retraced ends are cut. */
enum { MOST_CORNERS = 4 * (HM_MAX_SEGMENTS + 1) };
enum { WORK_PER_VERTEX = 200 };

static bool coincide(const hm_problem *problem, hm_line a, hm_line b, double rounding)
{
    double limit2 = rounding * rounding + DBL_TRUE_MIN;
    return hm_metric2_below(a, b, problem->directed, limit2) < limit2;
}

static bool is_covered(const hm_problem *problem, const hm_batch *centres, const hm_box *boxes,
                       hm_line line, hm_box box, double rounding)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++) {
        double gap2 = hm_distance2(boxes[j].low, box.low) + hm_distance2(boxes[j].high, box.high);
        if (gap2 <= 4 * rounding * rounding &&
            coincide(problem, hm_line_at(&view, j), line, rounding))
            return true;
    }
    return false;
}

/* Cuts vertices off the ends while the distance to the line stays 0. */
static hm_line without_retraced_ends(const hm_problem *problem, hm_line line, double rounding)
{
    while (line.count > problem->segments + 1) {
        hm_line head = {line.points, line.count - 1}, tail = {line.points + 1, line.count - 1};
        if (coincide(problem, head, line, rounding))
            line = head;
        else if (coincide(problem, tail, line, rounding))
            line = tail;
        else
            break;
    }
    return line;
}

/* Adds the curve as a centre if it fits in one. */
static hm_status add_if_fits(const hm_problem *problem, hm_batch *centres, hm_line line,
                             double rounding, hm_error *err)
{
    size_t kept[MOST_CORNERS];
    hm_point corners[MOST_CORNERS];
    hm_simplified simple;
    HM_TRY(hm_simplify(line, rounding, MOST_CORNERS, kept, &simple, err));
    if (simple.error > rounding)
        return HM_OK;
    corners[1] = line.points[0];
    for (size_t i = 0; i < simple.count; i++)
        corners[i] = line.points[kept[i]];
    hm_line centre = {corners, hm_max_size(simple.count, 2)};
    centre = without_retraced_ends(problem, centre, rounding);
    return centre.count <= problem->segments + 1 ? hm_batch_add_line(centres, centre, err) : HM_OK;
}

/* `boxes` has room for those of k centres. */
static hm_status cover_all(const hm_problem *problem, hm_workers *workers, hm_box *boxes,
                           hm_batch *centres, hm_error *err)
{
    for (size_t i = 0; i < problem->curves.count; i++) {
        hm_line line = hm_line_at(&problem->curves, i);
        hm_box box = hm_line_box(line);
        double rounding = ROUNDING * sqrt(hm_distance2(box.low, box.high));
        hm_workers_tick(workers, WORK_PER_VERTEX * line.count + centres->count);
        if (is_covered(problem, centres, boxes, line, box, rounding))
            continue;
        size_t before = centres->count;
        if (before < problem->k)
            HM_TRY(add_if_fits(problem, centres, line, rounding, err));
        if (centres->count == before) {
            hm_batch_clear(centres);
            break;
        }
        boxes[before] = box;
    }
    return HM_OK;
}

hm_status hm_cover(const hm_problem *problem, hm_workers *workers, hm_batch *centres, hm_error *err)
{
    hm_box *boxes = HM_NEW(hm_box, problem->k);
    hm_status status =
        boxes ? cover_all(problem, workers, boxes, centres, err) : hm_out_of_memory(err);
    free(boxes);
    return status;
}
