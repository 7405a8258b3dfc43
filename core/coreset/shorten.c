#include "core/coreset/shorten.h"

#include "core/coreset/frame.h"
#include "core/geometry/earth.h"
#include "core/geometry/simplify.h"

#include <stdatomic.h>

enum { LEAST_VERTICES = 8 };

/* The tolerance, as a share of epsilon times the typical distance. */
static const double TOLERANCE_SHARE = 1.0 / 8;

typedef struct {
    hm_store *store;
    hm_point origin; /* of the plane, for degrees */
    double tolerance;
    size_t most;      /* vertices in a curve */
    uint32_t *counts; /* of vertices left, at the front of each curve */
    atomic_bool failed;
} shortening;

static hm_status find_tolerance(hm_clusterer *clusterer, shortening *job, hm_error *err)
{
    hm_bucket bucket;
    hm_bucket_choice all = {hm_all_coresets(clusterer->plan.coresets), HM_EVERY_PANE};
    hm_status status = hm_bucket_gather(&bucket, job->store, &clusterer->tally.ageing, all, err);
    if (status == HM_OK)
        status = hm_bucket_measure(&bucket, clusterer->options.k, &clusterer->engine,
                                   &clusterer->tally.random, err);
    if (status == HM_OK) {
        double typical = sqrt(bucket.mean_distance2) * hm_frame_unit(&bucket.rough.frame);
        job->tolerance = TOLERANCE_SHARE * clusterer->options.epsilon * typical;
        job->origin = bucket.rough.frame.origin;
    }
    hm_bucket_free(&bucket);
    return status;
}

static hm_status shorten_curve(shortening *job, size_t i)
{
    hm_batch *curves = &job->store->curves;
    hm_point *points = curves->vertices + curves->starts[i];
    size_t count = job->counts[i];
    bool projects = curves->units == HM_LONLAT;
    size_t *kept = malloc(hm_min_size(count, job->most) * sizeof *kept);
    hm_point *plane = projects ? malloc(count * sizeof *plane) : points;
    hm_simplified result;
    hm_status status = kept && plane ? HM_OK : HM_ERR_MEMORY;
    if (status == HM_OK && projects)
        hm_plane_project(job->origin, points, count, plane);
    if (status == HM_OK)
        status =
            hm_simplify((hm_line){plane, count}, job->tolerance, job->most, kept, &result, NULL);
    if (status == HM_OK) {
        for (size_t v = 0; v < result.count; v++)
            points[v] = points[kept[v]];
        job->counts[i] = (uint32_t)result.count;
        job->store->entries[i].error += result.error;
        job->store->entries[i].simplified = true;
    }
    free(kept);
    if (projects)
        free(plane);
    return status;
}

static void shorten_if_due(void *context, size_t i, unsigned worker)
{
    (void)worker;
    shortening *job = context;
    bool is_fresh = !job->store->entries[i].simplified && job->counts[i] > LEAST_VERTICES;
    if ((is_fresh || job->counts[i] > job->most) && shorten_curve(job, i) != HM_OK)
        job->failed = true;
}

/* The largest power of two at which cutting all curves fits the budget. Errors add up when a
 * curve is cut again, so the steps are few. */
static size_t most_vertices(const shortening *job, size_t byte_budget)
{
    const hm_batch *curves = &job->store->curves;
    size_t id_bytes = hm_min_size(curves->id_starts[curves->count], byte_budget / 2);
    size_t most = (size_t)1 << 24;
    for (; most > LEAST_VERTICES; most /= 2) {
        size_t vertices = 0;
        for (size_t i = 0; i < curves->count; i++)
            vertices += hm_min_size(job->counts[i], most);
        if (vertices * sizeof(hm_point) + id_bytes <= byte_budget)
            break;
    }
    return most;
}

hm_status hm_shorten_curves(hm_clusterer *clusterer, size_t byte_budget, hm_error *err)
{
    const hm_batch *curves = &clusterer->store.curves;
    shortening job = {.store = &clusterer->store};
    HM_TRY(find_tolerance(clusterer, &job, err));
    job.counts = HM_NEW(uint32_t, curves->count);
    if (!job.counts)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++)
        job.counts[i] = (uint32_t)(curves->starts[i + 1] - curves->starts[i]);
    job.most = most_vertices(&job, byte_budget);
    hm_pool_for(clusterer->engine.pool, curves->count, shorten_if_due, &job);
    hm_store_compact(job.store, job.counts);
    free(job.counts);
    return job.failed ? hm_out_of_memory(err) : HM_OK;
}
