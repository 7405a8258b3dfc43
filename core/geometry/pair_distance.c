/* The public distances: between curves that are paired off, and between all pairs. */
#include "core/base/sized.h"
#include "core/geometry/earth.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/prepared.h"
#include "core/geometry/projection.h"

enum { PAIRS_PER_TASK = 64 };

typedef struct {
    const hm_curves *a, *b;
    bool directed;
    double *distances; /* NaN where memory ran out */
} paired_job;

typedef struct {
    hm_pool *pool;
    hm_projection projection;
    hm_planar rows, columns;
    hm_prepared_set prepared;
} pairwise_job;

static const hm_distance_options DEFAULTS = {0};

void hm_distance_options_init(hm_distance_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

static hm_status read_arguments(const hm_curves *a, const hm_curves *b,
                                const hm_distance_options *given, hm_distance_options *options,
                                hm_error *err)
{
    *options = DEFAULTS;
    HM_TRY(hm_sized_read(options, sizeof *options, given, "hm_distance_options_init", err));
    HM_TRY(hm_curves_check(a, 1, err));
    HM_TRY(hm_curves_check(b, 1, err));
    if (a->units != b->units)
        return hm_fail(err, HM_ERR_DATA, "mixed units: one side is in %s and the other in %s",
                       hm_units_name(a->units), hm_units_name(b->units));
    return HM_OK;
}

static double distance2_on_earth(hm_line a, hm_line b, bool directed, hm_batch *pair)
{
    hm_batch_clear(pair);
    if (hm_batch_add_line(pair, a, NULL) != HM_OK || hm_batch_add_line(pair, b, NULL) != HM_OK)
        return NAN;
    hm_curves both = hm_batch_view(pair);
    hm_plane_project(hm_earth_middle(&both), pair->vertices, a.count + b.count, pair->vertices);
    return hm_metric2(hm_line_at(&both, 0), hm_line_at(&both, 1), directed);
}

static void measure_pairs(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const paired_job *job = context;
    hm_batch pair = {0};
    size_t first = task * PAIRS_PER_TASK;
    for (size_t i = first; i < hm_min_size(first + PAIRS_PER_TASK, job->a->count); i++) {
        hm_line a = hm_line_at(job->a, i), b = hm_line_at(job->b, i);
        job->distances[i] =
            sqrt(job->a->units == HM_LONLAT ? distance2_on_earth(a, b, job->directed, &pair)
                                            : hm_metric2(a, b, job->directed));
    }
    hm_batch_free(&pair);
}

hm_status hm_curves_distance_with(const hm_curves *a, const hm_curves *b,
                                  const hm_distance_options *options, double *distances,
                                  hm_error *err)
{
    if (a->count != b->count)
        return hm_fail(err, HM_ERR_ARGUMENT, "%zu curves cannot be paired with %zu", a->count,
                       b->count);
    hm_distance_options full;
    HM_TRY(read_arguments(a, b, options, &full, err));
    hm_pool *pool = NULL;
    if (full.threads != 1)
        HM_TRY(hm_pool_create(full.threads, &pool, err));
    paired_job job = {a, b, full.directed, distances};
    hm_pool_for(pool, (a->count + PAIRS_PER_TASK - 1) / PAIRS_PER_TASK, measure_pairs, &job);
    hm_pool_destroy(pool);
    for (size_t i = 0; i < a->count; i++)
        if (isnan(distances[i]))
            return hm_out_of_memory(err);
    return HM_OK;
}

hm_status hm_curves_distance(const hm_curves *a, const hm_curves *b, double *distances,
                             hm_error *err)
{
    hm_distance_options options = {.size = sizeof options, .threads = 1};
    return hm_curves_distance_with(a, b, &options, distances, err);
}

static hm_status fill_matrix(pairwise_job *job, const hm_curves *rows, const hm_curves *columns,
                             const hm_distance_options *options, hm_matrix matrix, hm_error *err)
{
    HM_TRY(hm_pool_create(options->threads, &job->pool, err));
    HM_TRY(hm_planar_assign(&job->rows, rows, &job->projection, job->pool, err));
    HM_TRY(hm_planar_assign(&job->columns, columns, &job->projection, job->pool, err));
    HM_TRY(hm_prepared_set_fill(&job->prepared, &job->columns.curves, err));
    return hm_distance_matrix(&job->rows.curves, &job->prepared, options->directed, job->pool,
                              matrix, err);
}

hm_status hm_curves_pairwise(const hm_curves *a, const hm_curves *b, size_t first_row, size_t rows,
                             const hm_distance_options *options, double *matrix, hm_error *err)
{
    if (first_row > a->count || rows > a->count - first_row)
        return hm_fail(err, HM_ERR_ARGUMENT, "%zu rows from row %zu on run past the %zu curves",
                       rows, first_row, a->count);
    hm_distance_options full;
    hm_curves columns = b ? *b : *a;
    HM_TRY(read_arguments(a, &columns, options, &full, err));
    if (rows == 0 || columns.count == 0)
        return HM_OK;
    pairwise_job job = {0};
    if (a->units == HM_LONLAT) {
        hm_point origin = full.origin ? *full.origin : hm_earth_joint_middle(a, b);
        HM_TRY(hm_origin_check(origin, err));
        hm_projection_init(&job.projection, origin);
    }
    hm_matrix block = {matrix + first_row * columns.count, columns.count, !b};
    if (block.symmetric) {
        block.values += first_row;
        columns = hm_curves_slice(a, first_row, a->count - first_row);
    }
    hm_curves band = hm_curves_slice(a, first_row, rows);
    hm_status status = fill_matrix(&job, &band, &columns, &full, block, err);
    hm_pool_destroy(job.pool);
    hm_planar_free(&job.rows);
    hm_planar_free(&job.columns);
    hm_prepared_set_free(&job.prepared);
    return status;
}
