/* Nearest neighbours by filter and refine: support functions in eight directions bound each
 * distance from below, which orders the centres and rules most of them out. */
#include "core/geometry/nearest.h"

#include "core/base/array.h"
#include "core/base/scalar.h"
#include "core/geometry/hausdorff.h"

enum { VERTICES_PER_TASK = 4096, MOST_IN_ORDER = 16 };

typedef struct {
    const hm_curves *curves;
    const hm_prepared_set *centres;
    bool directed;
    /* For each worker: a lower bound for each centre, and a list of centres. */
    double *bounds2;
    uint32_t *candidates;
    size_t stride, curves_per_task;
    uint32_t *labels;
    double *distances2;
} job;

/* Moves the candidate of least bound to the end of the list. */
static void select_last(uint32_t *candidates, size_t count, const double *bounds2)
{
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = bounds2[candidates[i]] < bounds2[candidates[best]] ? i : best;
    uint32_t last = candidates[count - 1];
    candidates[count - 1] = candidates[best];
    candidates[best] = last;
}

static void label_curve(const job *work, size_t i, double *bounds2, uint32_t *candidates)
{
    const hm_geometry_kernels *kernels = hm_best_geometry_kernels();
    const hm_prepared_set *centres = work->centres;
    hm_short_rows rows;
    hm_prepared curve;
    kernels->prepare(hm_line_at(work->curves, i), rows.values, &curve);
    size_t nearest = kernels->bound(&curve, centres->keys, centres->count, work->directed, bounds2);
    double nearest2 =
        hm_prepared_metric2_below(&curve, &centres->curves[nearest], work->directed, INFINITY);
    bounds2[nearest] = INFINITY;
    size_t count = 0;
    for (uint32_t c = 0; c < centres->count; c++) {
        candidates[count] = c;
        count += bounds2[c] <= nearest2;
    }
    for (size_t turn = 0; count > 0; turn++) {
        if (turn < MOST_IN_ORDER)
            select_last(candidates, count, bounds2);
        size_t c = candidates[--count];
        if (bounds2[c] > nearest2 && turn < MOST_IN_ORDER)
            break;
        if (bounds2[c] > nearest2)
            continue;
        double limit2 = c < nearest ? hm_from_bits(hm_bits_of(nearest2) + 1) : nearest2;
        double distance2 =
            hm_prepared_metric2_below(&curve, &centres->curves[c], work->directed, limit2);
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
    size_t first = task * work->curves_per_task, scratch = worker * work->stride;
    size_t end = hm_min_size(first + work->curves_per_task, work->curves->count);
    for (size_t i = first; i < end; i++)
        label_curve(work, i, work->bounds2 + scratch, work->candidates + scratch);
}

hm_status hm_nearest_prepared(const hm_curves *curves, const hm_prepared_set *centres,
                              bool directed, hm_pool *pool, uint32_t *labels, double *distances2,
                              hm_error *err)
{
    if (curves->count == 0)
        return HM_OK;
    const size_t gap = 32; /* keeps the workers in separate cache lines */
    job work = {.curves = curves,
                .centres = centres,
                .directed = directed,
                .stride = hm_padded(centres->count) + gap,
                .curves_per_task = 1 + VERTICES_PER_TASK * curves->count / hm_vertex_total(curves)};
    work.labels = labels;
    work.distances2 = distances2;
    work.bounds2 = HM_NEW(double, hm_pool_size(pool) * work.stride);
    work.candidates = HM_NEW(uint32_t, hm_pool_size(pool) * work.stride);
    bool ready = work.bounds2 && work.candidates;
    if (ready)
        hm_pool_for(pool, (curves->count - 1) / work.curves_per_task + 1, label_task, &work);
    free(work.bounds2);
    free(work.candidates);
    return ready ? HM_OK : hm_out_of_memory(err);
}

hm_status hm_nearest_by(const hm_curves *curves, const hm_curves *centres, bool directed,
                        hm_pool *pool, uint32_t *labels, double *distances2, hm_error *err)
{
    hm_prepared_set prepared = {0};
    hm_status status = hm_prepared_set_fill(&prepared, centres, err);
    if (status == HM_OK)
        status = hm_nearest_prepared(curves, &prepared, directed, pool, labels, distances2, err);
    hm_prepared_set_free(&prepared);
    return status;
}
