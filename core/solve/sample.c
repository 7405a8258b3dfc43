#include "core/solve/sample.h"

#include "core/geometry/earth.h"
#include "core/geometry/nearest.h"

/* People copy the origin into other programs, so it is kept short. */
static const double ORIGIN_STEPS_PER_DEGREE = 1e4;

hm_status hm_job_project(const hm_job *job, const hm_curves *curves, hm_batch *plane, hm_error *err)
{
    if (job->info.units == HM_PLANAR)
        return hm_batch_assign(plane, curves, err);
    return hm_earth_project(curves, job->origin, job->pool, plane, err);
}

static void choose_plane(hm_job *job, const hm_curves *curves)
{
    hm_point middle = hm_earth_middle(curves);
    job->origin = (hm_point){round(middle.x * ORIGIN_STEPS_PER_DEGREE) / ORIGIN_STEPS_PER_DEGREE,
                             round(middle.y * ORIGIN_STEPS_PER_DEGREE) / ORIGIN_STEPS_PER_DEGREE};
    job->has_plane = true;
}

/* The errors of curves in degrees are metres on the ground, which the plane stretches. */
static double largest_stretch(hm_line projected)
{
    double farthest2 = 0;
    for (size_t i = 0; i < projected.count; i++)
        farthest2 = hm_max(farthest2, hm_dot(projected.points[i], projected.points[i]));
    return 1 + hm_plane_scale_error((hm_point){sqrt(farthest2), 0});
}

static double simplification_margin(const hm_job *job, const hm_sample *sample)
{
    double sum = 0;
    for (size_t i = 0; i < sample->plane.count; i++) {
        double error = sample->coreset.errors[i];
        if (error > 0 && job->info.units == HM_LONLAT)
            error *= largest_stretch(hm_line_at(&sample->plane, i));
        sum += hm_weight_at(&sample->plane, i) * error * error;
    }
    return sqrt(sum);
}

static hm_status enter_plane(hm_job *job, hm_sample *sample, hm_error *err)
{
    sample->plane = hm_batch_view(&sample->coreset.curves);
    if (job->info.units == HM_LONLAT) {
        if (!job->has_plane && sample->plane.count > 0)
            choose_plane(job, &sample->plane);
        HM_TRY(hm_job_project(job, &sample->plane, &sample->projected, err));
        sample->plane = hm_batch_view(&sample->projected);
    }
    sample->margin = simplification_margin(job, sample);
    return HM_OK;
}

hm_status hm_sample_draw(hm_job *job, size_t index, hm_sample *sample, hm_error *err)
{
    hm_sample_free(sample);
    HM_TRY(hm_coreset_draw(job->clusterer, index, &sample->coreset, err));
    return enter_plane(job, sample, err);
}

static hm_status append_coreset(hm_coreset *to, const hm_coreset *more, hm_error *err)
{
    size_t before = to->curves.count, added = more->curves.count;
    if (added == 0)
        return HM_OK;
    size_t capacities[] = {before, before, before};
    HM_TRY(HM_RESERVE(to->positions, capacities[0], before + added, err));
    HM_TRY(HM_RESERVE(to->inclusions, capacities[1], before + added, err));
    HM_TRY(HM_RESERVE(to->errors, capacities[2], before + added, err));
    memcpy(to->positions + before, more->positions, added * sizeof *to->positions);
    memcpy(to->inclusions + before, more->inclusions, added * sizeof *to->inclusions);
    memcpy(to->errors + before, more->errors, added * sizeof *to->errors);
    hm_curves curves = hm_batch_view(&more->curves);
    return hm_batch_add_all(&to->curves, &curves, err);
}

hm_status hm_sample_pool(hm_job *job, size_t count, hm_sample *sample, hm_error *err)
{
    hm_status status = HM_OK;
    for (size_t index = 1; index < count && status == HM_OK; index++) {
        hm_coreset more = {0};
        status = hm_coreset_draw(job->clusterer, index, &more, err);
        if (status == HM_OK)
            status = append_coreset(&sample->coreset, &more, err);
        hm_coreset_free(&more);
    }
    HM_TRY(status);
    for (size_t i = 0; i < sample->coreset.curves.count; i++)
        sample->coreset.curves.weights[i] /= (double)count;
    return enter_plane(job, sample, err);
}

hm_status hm_sample_measure(const hm_job *job, hm_sample *sample, const hm_batch *centres,
                            hm_error *err)
{
    const hm_curves *plane = &sample->plane;
    if (!sample->labels) {
        sample->labels = HM_NEW(uint32_t, plane->count);
        sample->distances2 = HM_NEW(double, plane->count);
    }
    if (!sample->labels || !sample->distances2)
        return hm_out_of_memory(err);
    hm_curves view = hm_batch_view(centres);
    HM_TRY(hm_nearest_by(plane, &view, job->info.directed, job->pool, sample->labels,
                         sample->distances2, err));
    return hm_trimmed_cost(sample->distances2, plane->weights, plane->count, job->options.trim,
                           &sample->cost, &sample->cut2, err);
}

void hm_sample_free(hm_sample *sample)
{
    hm_coreset_free(&sample->coreset);
    hm_batch_free(&sample->projected);
    free(sample->labels);
    free(sample->distances2);
    *sample = (hm_sample){0};
}

hm_status hm_job_reduce(const hm_job *job, const hm_curves *plane, size_t size, hm_batch *reduced,
                        hm_error *err)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = hm_max_size(job->options.k, HM_DEFAULT_MOST_K);
    options.coreset_size = size * options.k / HM_DEFAULT_MOST_K;
    options.seed = job->info.options.seed;
    options.threads = 1;
    if (plane->count <= options.coreset_size)
        return hm_batch_assign(reduced, plane, err);
    hm_metric_options metric = {sizeof metric, job->info.directed};
    hm_curves bare = {.count = plane->count,
                      .vertices = plane->vertices,
                      .starts = plane->starts,
                      .weights = plane->weights};
    hm_clusterer *clusterer;
    HM_TRY(hm_clusterer_create_with(&options, &metric, &clusterer, err));
    hm_coreset coreset = {0};
    hm_status status = hm_clusterer_add(clusterer, &bare, err);
    if (status == HM_OK)
        status = hm_coreset_draw(clusterer, 0, &coreset, err);
    bare = hm_batch_view(&coreset.curves);
    /* A coreset's weights may lie past the limit on the input's. */
    if (status == HM_OK || status == HM_ERR_DATA)
        status = hm_batch_assign(reduced, status == HM_OK ? &bare : plane, err);
    hm_coreset_free(&coreset);
    hm_clusterer_destroy(clusterer);
    return status;
}
