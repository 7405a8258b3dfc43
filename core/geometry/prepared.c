#include "core/geometry/prepared.h"

#include "core/base/array.h"
#include "core/geometry/hausdorff.h"

/* A tile's curves stay in the cache. Rows are prepared in bands, which
 * bounds the memory. */
enum { TILE_ROWS = 8, TILE_COLUMNS = 64, BAND_ROWS = 4096 };

typedef struct {
    hm_prepared_set band;
    size_t first_row, tiles_across;
    const hm_prepared_set *columns;
    bool directed;
    hm_matrix matrix;
} matrix_job;

hm_status hm_prepared_set_fill(hm_prepared_set *set, const hm_curves *curves, hm_error *err)
{
    size_t stride = hm_padded(curves->count), values = HM_KEY_SIZE * stride;
    for (size_t i = 0; i < curves->count; i++)
        values += hm_row_values(hm_line_at(curves, i));
    hm_prepared_set_free(set);
    set->curves = HM_NEW(hm_prepared, curves->count);
    set->keys = aligned_alloc(HM_WIDEST_LANES * sizeof(double),
                              hm_max_size(values, HM_WIDEST_LANES) * sizeof(double));
    if (!set->curves || !set->keys)
        return hm_out_of_memory(err);
    set->count = curves->count;
    set->only_segments = true;
    double *rows = set->keys + HM_KEY_SIZE * stride;
    for (size_t i = 0; i < set->count; i++) {
        hm_best_geometry_kernels()->prepare(hm_line_at(curves, i), rows, &set->curves[i]);
        set->only_segments &= set->curves[i].line.count <= 2;
        rows += hm_row_values(set->curves[i].line);
    }
    for (size_t i = 0; i < stride; i++)
        for (size_t part = 0; part < HM_KEY_SIZE; part++)
            set->keys[part * stride + i] = i < set->count ? set->curves[i].key[part] : INFINITY;
    return HM_OK;
}

void hm_prepared_set_free(hm_prepared_set *set)
{
    free(set->curves);
    free(set->keys);
    *set = (hm_prepared_set){0};
}

/* Squared distances from row i to the columns from `left` up to `right`. */
static void measure_row(const matrix_job *job, size_t i, size_t left, size_t right, double *row2)
{
    const hm_prepared *curve = &job->band.curves[i - job->first_row];
    const hm_prepared_set *columns = job->columns;
    if (curve->line.count <= 2 && columns->only_segments) {
        hm_best_geometry_kernels()->segments(curve, columns->keys + left, hm_padded(columns->count),
                                             right - left, job->directed, row2);
        return;
    }
    for (size_t j = job->matrix.symmetric ? hm_max_size(left, i + 1) : left; j < right; j++)
        row2[j - left] =
            hm_prepared_metric2_below(curve, &columns->curves[j], job->directed, INFINITY);
}

static void measure_tile(void *context, size_t tile, unsigned worker)
{
    (void)worker;
    const matrix_job *job = context;
    const hm_matrix *out = &job->matrix;
    size_t top = job->first_row + tile / job->tiles_across * TILE_ROWS;
    size_t bottom = hm_min_size(top + TILE_ROWS, job->first_row + job->band.count);
    size_t left = tile % job->tiles_across * TILE_COLUMNS;
    size_t right = hm_min_size(left + TILE_COLUMNS, job->columns->count);
    for (size_t i = top; i < (out->symmetric ? hm_min_size(bottom, right) : bottom); i++) {
        double row2[TILE_COLUMNS] = {0};
        measure_row(job, i, left, right, row2);
        for (size_t j = out->symmetric ? hm_max_size(left, i) : left; j < right; j++) {
            double distance = sqrt(row2[j - left]);
            out->values[i * out->stride + j] = distance;
            if (out->symmetric)
                out->values[j * out->stride + i] = distance;
        }
    }
}

hm_status hm_distance_matrix(const hm_curves *rows, const hm_prepared_set *columns, bool directed,
                             hm_pool *pool, hm_matrix matrix, hm_error *err)
{
    matrix_job job = {.tiles_across = (columns->count + TILE_COLUMNS - 1) / TILE_COLUMNS,
                      .columns = columns,
                      .directed = directed,
                      .matrix = matrix};
    hm_status status = HM_OK;
    for (; job.first_row < rows->count && status == HM_OK; job.first_row += BAND_ROWS) {
        hm_curves band = hm_curves_slice(rows, job.first_row,
                                         hm_min_size(BAND_ROWS, rows->count - job.first_row));
        status = hm_prepared_set_fill(&job.band, &band, err);
        if (status == HM_OK)
            hm_pool_for(pool, (band.count + TILE_ROWS - 1) / TILE_ROWS * job.tiles_across,
                        measure_tile, &job);
    }
    hm_prepared_set_free(&job.band);
    return status;
}
