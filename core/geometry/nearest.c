/* Nearest neighbours by filter and refine: support functions in eight directions bound each
 * distance from below, which orders the centres and rules most of them out. */
#include "core/geometry/nearest.h"

#include "core/base/array.h"
#include "core/geometry/extents.h"
#include "core/geometry/hausdorff.h"

#include <float.h>

enum { VERTICES_PER_TASK = 2048 };

typedef struct {
    const hm_curves *curves, *centres;
    hm_point origin;
    double *centre_extents; /* HM_EXTENTS rows of one value a centre */
    double *gaps;           /* a row of one lower bound a centre, for each worker */
    size_t gap_stride, curves_per_task;
    uint32_t *labels;
    double *distances2;
} job;

/* Writes a lower bound on the distance to each centre, and returns the centre with the least. */
static size_t bound_centres(const job *work, hm_line line, double *restrict gaps)
{
    double extents[HM_EXTENTS], size = 0;
    hm_find_extents(line, work->origin, extents);
    for (size_t e = 0; e < HM_EXTENTS; e++)
        size += fabs(extents[e]);
    const double *centre_extents = work->centre_extents, slack = 16 * DBL_EPSILON * size;
    const double shrink = 1 - 1e-11;
    size_t k = work->centres->count, likeliest = 0;
    for (size_t c = 0; c < k; c++) {
        double gap = 0;
        for (size_t e = 0; e < HM_EXTENTS; e++)
            gap = hm_max(gap, fabs(extents[e] - centre_extents[e * k + c]));
        gaps[c] = hm_max(gap * shrink - slack, 0);
    }
    double least = gaps[0];
    for (size_t c = 1; c < k; c++) {
        likeliest = gaps[c] < least ? c : likeliest;
        least = hm_min(gaps[c], least);
    }
    return likeliest;
}

static void label_curve(const job *work, size_t i, double *gaps)
{
    hm_line line = hm_line_at(work->curves, i);
    size_t likeliest = bound_centres(work, line, gaps), nearest = likeliest;
    double nearest2 = hm_hausdorff2(line, hm_line_at(work->centres, nearest));
    for (size_t c = 0; c < work->centres->count; c++) {
        if (gaps[c] * gaps[c] > nearest2 || c == likeliest)
            continue;
        double limit2 = c < nearest ? nextafter(nearest2, INFINITY) : nearest2;
        double distance2 = hm_hausdorff2_below(line, hm_line_at(work->centres, c), limit2);
        if (distance2 < limit2) {
            nearest = c;
            nearest2 = distance2;
        }
    }
    work->labels[i] = (uint32_t)nearest;
    work->distances2[i] = nearest2;
}

static void label_task(void *context, size_t task, unsigned worker)
{
    const job *work = context;
    size_t first = task * work->curves_per_task;
    size_t end = hm_min_size(first + work->curves_per_task, work->curves->count);
    for (size_t i = first; i < end; i++)
        label_curve(work, i, work->gaps + worker * work->gap_stride);
}

hm_status hm_nearest(const hm_curves *curves, const hm_curves *centres, hm_pool *pool,
                     uint32_t *labels, double *distances2, hm_error *err)
{
    if (curves->count == 0)
        return HM_OK;
    const size_t k = centres->count, cache_line_doubles = 16;
    job work = {.curves = curves,
                .centres = centres,
                .origin = hm_line_at(centres, 0).points[0],
                .gap_stride = k + cache_line_doubles,
                .curves_per_task = 1 + VERTICES_PER_TASK * curves->count / hm_vertex_total(curves)};
    work.labels = labels;
    work.distances2 = distances2;
    work.centre_extents = HM_NEW(double, (k * HM_EXTENTS) + (hm_pool_size(pool) * work.gap_stride));
    if (!work.centre_extents)
        return hm_out_of_memory(err);
    work.gaps = work.centre_extents + k * HM_EXTENTS;
    for (size_t c = 0; c < k; c++) {
        double extents[HM_EXTENTS];
        hm_find_extents(hm_line_at(centres, c), work.origin, extents);
        for (size_t e = 0; e < HM_EXTENTS; e++)
            work.centre_extents[e * k + c] = extents[e];
    }
    hm_pool_for(pool, (curves->count - 1) / work.curves_per_task + 1, label_task, &work);
    free(work.centre_extents);
    return HM_OK;
}
