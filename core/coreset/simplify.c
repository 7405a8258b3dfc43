/* Polyline simplification of the stored curves under a byte budget.
 *
 * Bytes are saved either by simplifying or by sampling harder, and both widen a result's interval.
 * A tolerance of t typical distances that leaves room for coresets of m curves is chosen to
 * minimise
 *
 *     2 t + 2 / sqrt(m) + k (l + 1) / 4 m
 *
 * The terms are the margin, the error of an estimated cost, and the loss in fitting the centres. */
#include "core/coreset/simplify.h"

#include "core/base/scalar.h"
#include "core/coreset/greedy.h"
#include "core/coreset/sketch/plane.h"
#include "core/coreset/typical_gap.h"
#include "core/geometry/projection.h"

#include <stdatomic.h>

/* Curves are simplified in pieces, which keeps the time linear and the scratch space small. */
enum {
    LEAST_VERTICES = 8,
    MODEST_VERTICES = 256,
    USUAL_FACTOR = 8,    /* a curve of the usual length has at most so many times the median */
    PIECE_EDGES = 1024,  /* at most, before */
    CUT_PIECE_EDGES = 4, /* at least, after a cut to length */
    PROBED_CURVES = 24,
    PROBED_VERTICES = 128,
    TOLERANCES = 6 /* each twice the one before */
};

/* The least tolerance, as a share of epsilon times the typical distance. */
static const double TOLERANCE_SHARE = 1.0 / 6;
/* Errors past this share of the typical distance leave no useful interval or bound. */
static const double SPOILT_SHARE = 0.3;
/* A larger tolerance must bring the loss down to this share, or it is not worth its time. */
static const double WORTHWHILE_LOSS = 0.9;

typedef struct {
    hm_store *store;
    bool in_degrees;
    hm_projection projection; /* about the middle of the curves, if so */
    double typical;           /* distance of a curve from its centre */
    double tolerance;
    size_t most;      /* vertices in a curve; 0: go by the tolerance */
    uint32_t *counts; /* of vertices left, at the front of each curve */
    atomic_bool failed;
} simplification;

/* The piece has at most PIECE_EDGES edges. */
static hm_line in_plane(const simplification *job, hm_line piece, hm_point *room)
{
    if (!job->in_degrees)
        return piece;
    hm_projection_apply(&job->projection, piece.points, piece.count, room, NULL);
    return (hm_line){room, piece.count};
}

/* An earlier error counts against the tolerance, so that errors do not pile up. */
static double tolerance_left(const simplification *job, size_t i)
{
    return job->tolerance - job->store->entries[i].error;
}

static hm_status simplify_curve(simplification *job, size_t i)
{
    hm_point *points = job->store->curves.vertices + job->store->curves.starts[i];
    size_t edges = job->counts[i] - 1, allowed = job->most ? job->most - 1 : edges;
    size_t pieces = (edges + PIECE_EDGES - 1) / PIECE_EDGES;
    if (job->most)
        pieces = hm_max_size(pieces, allowed / CUT_PIECE_EDGES);
    size_t kept[PIECE_EDGES + 1], count = 1;
    hm_point room[PIECE_EDGES + 1];
    double error = 0;
    for (size_t p = 0; p < pieces; p++) {
        size_t first = p * edges / pieces, last = (p + 1) * edges / pieces;
        size_t share = hm_max_size((p + 1) * allowed / pieces - p * allowed / pieces, 1);
        hm_line piece = in_plane(job, (hm_line){points + first, last - first + 1}, room);
        hm_simplified result;
        if (job->most)
            HM_TRY(hm_simplify(piece, 0, share + 1, kept, &result, NULL));
        else
            result = hm_simplify_greedily(piece, tolerance_left(job, i), kept);
        for (size_t v = 1; v < result.count; v++)
            points[count++] = points[first + kept[v]];
        error = hm_max(error, result.error + (job->in_degrees && result.count < piece.count
                                                  ? 2 * HM_PROJECTION_ERROR
                                                  : 0));
    }
    job->counts[i] = (uint32_t)count;
    job->store->entries[i].error += error;
    job->store->entries[i].simplified = true;
    return HM_OK;
}

/* A curve that has been simplified is taken up again only for a far larger tolerance. */
static bool is_due(const simplification *job, size_t i)
{
    const hm_entry *entry = &job->store->entries[i];
    if (job->most)
        return job->counts[i] > job->most;
    return job->counts[i] > LEAST_VERTICES &&
           (!entry->simplified || entry->error < job->tolerance / 3);
}

static void simplify_if_due(void *context, size_t i, unsigned worker)
{
    (void)worker;
    simplification *job = context;
    /* Once is enough, unless a curve has more pieces than it may have edges. */
    for (bool again = true; again && is_due(job, i) && !job->failed; again = job->most > 0)
        if (simplify_curve(job, i) != HM_OK)
            job->failed = true;
}

/* Stretches of curves in the plane, spread evenly over the stored vertices. */
typedef struct {
    size_t count, curves[PROBED_CURVES];
    hm_line lines[PROBED_CURVES];
    hm_point room[PROBED_CURVES][PROBED_VERTICES];
} probes;

static void take_probes(const simplification *job, probes *out)
{
    const hm_batch *curves = &job->store->curves;
    size_t total = hm_batch_vertex_total(curves), i = 0;
    for (out->count = 0; out->count < PROBED_CURVES; out->count++) {
        size_t vertex = (2 * out->count + 1) * total / PROBED_CURVES / 2;
        while (curves->starts[i + 1] <= vertex)
            i++;
        size_t count = hm_min_size(job->counts[i], PROBED_VERTICES);
        size_t first = hm_min_size(vertex, curves->starts[i + 1] - count);
        out->curves[out->count] = i;
        out->lines[out->count] =
            in_plane(job, (hm_line){curves->vertices + first, count}, out->room[out->count]);
    }
}

/* Even equal curves lie this far from a centre, which has few segments: about half the error of
 * simplifying them so far. The least over the probed curves is taken, each by at most 1,025
 * vertices. */
static hm_status find_shape_error2(const simplification *job, const probes *probed, size_t segments,
                                   double *error2, hm_error *err)
{
    hm_curves curves = hm_batch_view(&job->store->curves);
    *error2 = INFINITY;
    for (size_t p = 0; p < probed->count; p++) {
        hm_line line = hm_line_at(&curves, probed->curves[p]);
        hm_point some[PIECE_EDGES + 1], room[PIECE_EDGES + 1];
        size_t kept[PIECE_EDGES + 1], count = hm_min_size(line.count, PIECE_EDGES + 1);
        for (size_t i = 0; i < count; i++)
            some[i] = line.points[i * line.count / count];
        hm_simplified result;
        HM_TRY(hm_simplify(in_plane(job, (hm_line){some, count}, room), 0, segments + 1, kept,
                           &result, err));
        *error2 = hm_min(*error2, result.error * result.error / 4);
    }
    return HM_OK;
}

/* Estimates the bytes that the job's tolerance would leave. */
static double estimate_bytes(const simplification *job, const probes *probed)
{
    double share = 0;
    for (size_t p = 0; p < probed->count; p++) {
        hm_line line = probed->lines[p];
        size_t kept[PROBED_VERTICES];
        hm_simplified result = {line.count, 0};
        if (is_due(job, probed->curves[p]))
            result = hm_simplify_greedily(line, tolerance_left(job, probed->curves[p]), kept);
        share += (double)result.count / (double)(line.count * probed->count);
    }
    double vertex_bytes = (double)(hm_batch_vertex_total(&job->store->curves) * sizeof(hm_point));
    return (double)hm_store_bytes(job->store) - (1 - share) * vertex_bytes;
}

static size_t segments_of(const hm_clusterer *clusterer)
{
    return clusterer->options.segments ? clusterer->options.segments : HM_DEFAULT_SEGMENTS;
}

/* The terms in m, for curves that take `bytes`. */
static double sampling_loss(const hm_clusterer *clusterer, double bytes, double byte_budget)
{
    double size = (double)clusterer->plan.coreset_size;
    double affordable = (double)clusterer->store.curves.count * byte_budget / bytes;
    if (bytes > byte_budget)
        size = hm_min(size, affordable / (double)clusterer->plan.coresets);
    return 2 / sqrt(size) +
           (double)(clusterer->options.k * (segments_of(clusterer) + 1)) / (4 * size);
}

/* Leaves a tolerance below 0 if the curves are best left as they are. */
static hm_status choose_tolerance(hm_clusterer *clusterer, simplification *job, double byte_budget,
                                  hm_error *err)
{
    probes probed;
    double gap2, shape2, chosen = -1;
    take_probes(job, &probed);
    HM_TRY(hm_typical_gap2(clusterer, &gap2, err));
    HM_TRY(find_shape_error2(job, &probed, hm_max_size(segments_of(clusterer), HM_LANES), &shape2,
                             err));
    job->typical = sqrt(gap2 + shape2);
    double least_loss = sampling_loss(clusterer, (double)hm_store_bytes(job->store), byte_budget);
    for (int step = 0; step < TOLERANCES; step++) {
        double share = ldexp(TOLERANCE_SHARE * clusterer->options.epsilon, step);
        job->tolerance = share * job->typical;
        double bytes = estimate_bytes(job, &probed);
        /* The least tolerance is part of what epsilon allows. */
        double loss = (step > 0 ? 2 * share : 0) + sampling_loss(clusterer, bytes, byte_budget);
        if (loss < least_loss * WORTHWHILE_LOSS) {
            least_loss = loss;
            chosen = job->tolerance;
        }
    }
    job->tolerance = chosen;
    return HM_OK;
}

static hm_status start(hm_clusterer *clusterer, simplification *job, hm_error *err)
{
    hm_curves curves = hm_batch_view(&clusterer->store.curves);
    job->store = &clusterer->store;
    job->in_degrees = curves.units == HM_LONLAT;
    if (job->in_degrees)
        hm_projection_init(&job->projection,
                           hm_sketch_plane_around(&(hm_subset){curves, NULL, curves.count}).origin);
    if (!(job->counts = HM_NEW(uint32_t, curves.count)))
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves.count; i++)
        job->counts[i] = (uint32_t)hm_line_at(&curves, i).count;
    return HM_OK;
}

static hm_status run(hm_clusterer *clusterer, simplification *job, hm_error *err)
{
    hm_pool_for(clusterer->executor.pool, job->store->curves.count, simplify_if_due, job);
    hm_store_compact(job->store, job->counts);
    return job->failed ? hm_out_of_memory(err) : HM_OK;
}

static double rms_error(const hm_clusterer *clusterer)
{
    const hm_store *store = &clusterer->store;
    double sum = 0, total = 0;
    for (size_t i = 0; i < store->curves.count; i++) {
        double weight =
            hm_stored_estimate(store, &clusterer->totals.ageing, i, clusterer->plan.coresets);
        sum += weight * store->entries[i].error * store->entries[i].error;
        total += weight;
    }
    return sqrt(sum / total);
}

hm_status hm_simplify_to_tolerance(hm_clusterer *clusterer, double byte_budget, bool *is_spoilt,
                                   hm_error *err)
{
    simplification job = {0};
    HM_TRY(start(clusterer, &job, err));
    hm_status status = choose_tolerance(clusterer, &job, byte_budget, err);
    *is_spoilt = rms_error(clusterer) > SPOILT_SHARE * job.typical;
    if (status == HM_OK && job.tolerance >= 0)
        status = run(clusterer, &job, err);
    free(job.counts);
    return status;
}

/* The greatest length at which cutting all curves fits the budget. Errors add up when a curve is
 * cut again, so there are few lengths to choose from. */
static size_t most_vertices(const simplification *job, double byte_budget)
{
    static const size_t lengths[] = {HM_MAX_VERTICES, 32768, 8192, 2048, 512,
                                     MODEST_VERTICES, 128,   64,   32,   16};
    const hm_batch *curves = &job->store->curves;
    double id_bytes = hm_min((double)curves->id_starts[curves->count], byte_budget / 2);
    for (size_t choice = 0; choice < HM_COUNT_OF(lengths); choice++) {
        size_t vertices = 0;
        for (size_t i = 0; i < curves->count; i++)
            vertices += hm_min_size(job->counts[i], lengths[choice]);
        if ((double)(vertices * sizeof(hm_point)) + id_bytes <= byte_budget)
            return lengths[choice];
    }
    return LEAST_VERTICES;
}

/* The median is rounded up to a power of two, for the same reason. */
static size_t most_usual_vertices(const simplification *job)
{
    size_t count = job->store->curves.count;
    for (size_t median = MODEST_VERTICES / USUAL_FACTOR;; median *= 2) {
        size_t within = 0;
        for (size_t i = 0; i < count; i++)
            within += job->counts[i] <= median;
        if (2 * within >= count)
            return USUAL_FACTOR * median;
    }
}

hm_status hm_simplify_to_length(hm_clusterer *clusterer, double byte_budget, double leeway,
                                hm_error *err)
{
    simplification job = {0};
    HM_TRY(start(clusterer, &job, err));
    job.most =
        hm_min_size(most_vertices(&job, byte_budget * leeway),
                    hm_max_size(most_vertices(&job, byte_budget), most_usual_vertices(&job)));
    hm_status status = run(clusterer, &job, err);
    free(job.counts);
    return status;
}
