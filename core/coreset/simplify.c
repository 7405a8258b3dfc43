/* Polyline simplification of the stored curves under a byte budget. */
#include "core/coreset/simplify.h"

#include "core/base/scalar.h"
#include "core/coreset/sketch/plane.h"
#include "core/geometry/simplify.h"
#include "hausmeans/geometry.h"

#include <stdatomic.h>

/* Curves are simplified in pieces, which keeps the time linear and the scratch space small. */
enum {
    LEAST_VERTICES = 8,
    MODEST_VERTICES = 256,
    PIECE_EDGES = 1024,  /* at most, before */
    CUT_PIECE_EDGES = 4, /* at least, after a cut to length */
    TYPICAL_CURVES = 192,
    PROBED_CURVES = 16,
    PROBED_VERTICES = 128
};

/* The tolerance, as a share of epsilon times the typical distance. */
static const double TOLERANCE_SHARE = 1.0 / 8;
/* Noisy curves keep more than this share of their vertices at the tolerance; they are let be. */
static const double MOST_KEPT_SHARE = 0.7;

typedef struct {
    hm_store *store;
    hm_point origin; /* of the plane, for degrees */
    double tolerance;
    size_t most;      /* vertices in a curve; 0: go by the tolerance alone */
    uint32_t *counts; /* of vertices left, at the front of each curve */
    atomic_bool failed;
} simplification;

/* The typical distance is that to bicriteria centres, among a few curves. Too few err on the low
 * side.
 */
static hm_status find_tolerance(hm_clusterer *clusterer, simplification *job, hm_error *err)
{
    uint32_t indices[TYPICAL_CURVES];
    double weights[TYPICAL_CURVES], weight = 0, cost = 0;
    hm_match matches[TYPICAL_CURVES];
    hm_curves curves = hm_batch_view(&job->store->curves);
    size_t count = hm_min_size((curves.count + 1) / 2, TYPICAL_CURVES);
    for (size_t i = 0; i < count; i++) {
        indices[i] = (uint32_t)(i * curves.count / count);
        weights[i] = hm_stored_estimate(job->store, &clusterer->totals.ageing, indices[i],
                                        clusterer->plan.coresets);
    }
    hm_bicriteria bicriteria;
    hm_bicriteria_problem problem = {
        {curves, indices, count}, weights, hm_clusterer_goal(clusterer)};
    hm_status status = hm_bicriteria_solve(&problem, &clusterer->executor,
                                           &clusterer->totals.random, &bicriteria, matches, err);
    for (size_t i = 0; status == HM_OK && i < count; i++) {
        weight += weights[i];
        cost += weights[i] * pow(matches[i].gap + matches[i].error, 2);
    }
    double typical = sqrt(cost / weight) * hm_sketch_plane_unit(&bicriteria.plane);
    job->tolerance = TOLERANCE_SHARE * clusterer->options.epsilon * typical;
    job->origin = bicriteria.plane.origin;
    hm_bicriteria_free(&bicriteria);
    return status;
}

/* The piece has at most PIECE_EDGES edges, and `kept` has room for all its vertices. */
static hm_status simplify_piece(const simplification *job, hm_line piece, size_t most, size_t *kept,
                                hm_simplified *result)
{
    hm_point plane[PIECE_EDGES + 1];
    if (job->store->curves.units == HM_LONLAT) {
        hm_plane_project(job->origin, piece.points, piece.count, plane);
        piece.points = plane;
    }
    return hm_simplify(piece, job->tolerance, most, kept, result, NULL);
}

static hm_status simplify_curve(simplification *job, size_t i)
{
    hm_point *points = job->store->curves.vertices + job->store->curves.starts[i];
    size_t edges = job->counts[i] - 1, allowed = job->most ? job->most - 1 : edges;
    size_t pieces = (edges + PIECE_EDGES - 1) / PIECE_EDGES;
    if (job->most)
        pieces = hm_max_size(pieces, allowed / CUT_PIECE_EDGES);
    size_t kept[PIECE_EDGES + 1], count = 1;
    double error = 0;
    for (size_t p = 0; p < pieces; p++) {
        size_t first = p * edges / pieces, last = (p + 1) * edges / pieces;
        size_t share = hm_max_size((p + 1) * allowed / pieces - p * allowed / pieces, 1);
        hm_simplified result;
        HM_TRY(simplify_piece(job, (hm_line){points + first, last - first + 1}, share + 1, kept,
                              &result));
        for (size_t v = 1; v < result.count; v++)
            points[count++] = points[first + kept[v]];
        error = hm_max(error, result.error);
    }
    job->counts[i] = (uint32_t)count;
    job->store->entries[i].error += error;
    job->store->entries[i].simplified = true;
    return HM_OK;
}

static bool is_due(const simplification *job, size_t i)
{
    return job->most ? job->counts[i] > job->most
                     : job->counts[i] > LEAST_VERTICES && !job->store->entries[i].simplified;
}

static void simplify_if_due(void *context, size_t i, unsigned worker)
{
    (void)worker;
    simplification *job = context;
    /* Once is enough, unless a curve has more pieces than it may have edges. */
    while (is_due(job, i) && !job->failed)
        if (simplify_curve(job, i) != HM_OK)
            job->failed = true;
}

/* Tries the tolerance on stretches spread evenly over the vertices that are due. */
static bool tolerance_pays(simplification *job)
{
    const hm_batch *curves = &job->store->curves;
    size_t total = 0, passed = 0, probes = 0, tried = 0, left = 0, kept[PROBED_VERTICES];
    for (size_t i = 0; i < curves->count; i++)
        total += is_due(job, i) ? job->counts[i] : 0;
    for (size_t i = 0; i < curves->count; i++) {
        passed += is_due(job, i) ? job->counts[i] : 0;
        if (passed * PROBED_CURVES <= probes * total)
            continue;
        size_t count = hm_min_size(job->counts[i], PROBED_VERTICES);
        hm_line middle = {curves->vertices + curves->starts[i] + (job->counts[i] - count) / 2,
                          count};
        hm_simplified result = {count, 0};
        if (simplify_piece(job, middle, count, kept, &result) != HM_OK)
            job->failed = true;
        probes = (passed * PROBED_CURVES + total - 1) / total;
        tried += count;
        left += result.count;
    }
    return (double)left < MOST_KEPT_SHARE * (double)tried;
}

/* The greatest length at which cutting all curves fits the budget. Errors add up when a curve is
 * cut again, so there are few lengths to choose from. */
static size_t most_vertices(const simplification *job, size_t byte_budget)
{
    static const size_t lengths[] = {
        HM_MAX_VERTICES, 32768, 2048, MODEST_VERTICES, 128, 64, 32, 16};
    const hm_batch *curves = &job->store->curves;
    size_t id_bytes = hm_min_size(curves->id_starts[curves->count], byte_budget / 2);
    for (size_t choice = 0; choice < HM_COUNT_OF(lengths); choice++) {
        size_t vertices = 0;
        for (size_t i = 0; i < curves->count; i++)
            vertices += hm_min_size(job->counts[i], lengths[choice]);
        if (vertices * sizeof(hm_point) + id_bytes <= byte_budget)
            return lengths[choice];
    }
    return LEAST_VERTICES;
}

hm_status hm_simplify_stored(hm_clusterer *clusterer, double byte_budget, double leeway,
                             hm_error *err)
{
    const hm_batch *curves = &clusterer->store.curves;
    simplification job = {.store = &clusterer->store};
    HM_TRY(find_tolerance(clusterer, &job, err));
    job.counts = HM_NEW(uint32_t, curves->count);
    if (!job.counts)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++)
        job.counts[i] = (uint32_t)(curves->starts[i + 1] - curves->starts[i]);
    if (tolerance_pays(&job))
        hm_pool_for(clusterer->executor.pool, curves->count, simplify_if_due, &job);
    job.most = hm_min_size(most_vertices(&job, (size_t)(byte_budget * leeway)),
                           hm_max_size(most_vertices(&job, (size_t)byte_budget), MODEST_VERTICES));
    hm_pool_for(clusterer->executor.pool, curves->count, simplify_if_due, &job);
    hm_store_compact(job.store, job.counts);
    free(job.counts);
    return job.failed ? hm_out_of_memory(err) : HM_OK;
}
