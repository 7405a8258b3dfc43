#include "core/solve/choice/silhouette.h"

#include "core/geometry/extents.h"
#include "core/geometry/hausdorff.h"

enum { MOST_CURVES = 1000 };

typedef struct {
    double extents[HM_EXTENTS];
    double bound2; /* from below, on the distance to the curve in hand; infinite once measured */
} candidate;

static void bound_distances(hm_line line, hm_point origin, candidate *centres, size_t count)
{
    double extents[HM_EXTENTS];
    hm_find_extents(line, origin, extents);
    for (size_t c = 0; c < count; c++) {
        double bound = 0;
        for (size_t e = 0; e < HM_EXTENTS; e++)
            bound = hm_max(bound, fabs(extents[e] - centres[c].extents[e]));
        centres[c].bound2 = bound * bound;
    }
}

/* Measures centres in the order of their bounds, until none can be among the nearest two. */
static void find_nearest_two(hm_line line, const hm_curves *centres, bool directed,
                             candidate *candidates, double nearest2[2])
{
    nearest2[0] = nearest2[1] = INFINITY;
    for (;;) {
        size_t next = 0;
        for (size_t c = 1; c < centres->count; c++)
            next = candidates[c].bound2 < candidates[next].bound2 ? c : next;
        if (candidates[next].bound2 >= nearest2[1])
            return;
        candidates[next].bound2 = INFINITY;
        double distance2 = hm_metric2_below(line, hm_line_at(centres, next), directed, nearest2[1]);
        nearest2[1] = hm_min(nearest2[1], hm_max(distance2, nearest2[0]));
        nearest2[0] = hm_min(nearest2[0], distance2);
    }
}

hm_status hm_silhouette(const hm_problem *problem, const hm_solution *solution, double *mean,
                        hm_error *err)
{
    hm_curves centres = hm_batch_view(&solution->centres);
    *mean = NAN;
    if (centres.count < 2)
        return HM_OK;
    candidate *candidates = HM_NEW(candidate, centres.count);
    if (!candidates)
        return hm_out_of_memory(err);
    hm_point origin = centres.vertices[0];
    for (size_t c = 0; c < centres.count; c++)
        hm_find_extents(hm_line_at(&centres, c), origin, candidates[c].extents);
    const hm_curves *curves = &problem->curves;
    size_t count = hm_min_size(curves->count, MOST_CURVES);
    double sum = 0, weight = 0;
    for (size_t step = 0; step < count; step++) {
        size_t i = step * curves->count / count;
        double nearest2[2];
        bound_distances(hm_line_at(curves, i), origin, candidates, centres.count);
        find_nearest_two(hm_line_at(curves, i), &centres, problem->directed, candidates, nearest2);
        if (nearest2[0] > solution->cut2)
            continue;
        sum += hm_weight_at(curves, i) * hm_silhouette_of(nearest2[0], nearest2[1]);
        weight += hm_weight_at(curves, i);
    }
    free(candidates);
    *mean = sum / weight;
    return HM_OK;
}
