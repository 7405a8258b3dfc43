#include "core/search/distance/workset.h"

#include "core/geometry/point.h"
#include "core/geometry/simplify.h"

#include <float.h>

/* The data's size is scaled to about 2^24, which leaves floats room for the square of any length
 * that matters, large or small. */
enum { SIZE_EXPONENT = 24, MOST_SCALE_EXPONENT = 400 };
static const double FARTHEST = 1e16;
enum { NOISE_ROUNDINGS = 32, WORK_PER_VERTEX = 16, CURVES_PER_JOB = 128 };

typedef struct {
    size_t curve, first_vertex, count;
} entry;

static int by_vertex_count(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return (a->curve > b->curve) - (a->curve < b->curve);
}

/* Gives the total weight. */
static double choose_units(hm_workset *set, const hm_curves *curves)
{
    double weight = 0;
    for (size_t i = 0; i < curves->count; i++)
        weight += hm_weight_at(curves, i);
    hm_line all = {curves->vertices + curves->starts[0], hm_vertex_total(curves)};
    hm_box box = hm_line_box(all);
    int exponent;
    frexp(hm_max(box.high.x - box.low.x, box.high.y - box.low.y), &exponent);
    exponent = SIZE_EXPONENT - exponent;
    set->scale = ldexp(1, exponent < MOST_SCALE_EXPONENT ? exponent : MOST_SCALE_EXPONENT);
    set->cost_unit = weight / set->scale / set->scale;
    /* Unlike the middle of the box, a vertex is seldom dragged away by an outlier. */
    set->origin = all.points[all.count / 2];
    return weight;
}

/* Writes one curve's vertices at `place->first_vertex`, and sets `place->count`. */
static hm_status simplify_curve(hm_workset *set, hm_line line, hm_detail detail, size_t *kept,
                                entry *place, hm_error *err)
{
    hm_point *points = set->vertices + place->first_vertex;
    hm_simplified simple, outline;
    HM_TRY(hm_simplify(line, detail.tolerance, detail.most_vertices, kept, &simple, err));
    for (size_t i = 0; i < simple.count; i++)
        points[i] = line.points[kept[i]];
    place->count = simple.count;
    bool fits = simple.count <= set->centre_vertices;
    bool *in_outline = set->in_outline + place->first_vertex;
    for (size_t i = 0; i < simple.count; i++)
        in_outline[i] = fits;
    if (fits)
        return HM_OK;
    HM_TRY(
        hm_simplify((hm_line){points, simple.count}, 0, set->centre_vertices, kept, &outline, err));
    for (size_t i = 0; i < outline.count; i++)
        in_outline[kept[i]] = true;
    return HM_OK;
}

typedef struct {
    hm_workset *set;
    const hm_curves *curves;
    hm_detail detail;
    entry *order;
    size_t *kept; /* `detail.most_vertices` for each worker */
    hm_workers *workers;
    atomic_bool failed;
} filling;

static void simplify_some(void *context, size_t index, size_t worker)
{
    filling *job = context;
    size_t *kept = job->kept + worker * job->detail.most_vertices;
    size_t end = hm_min_size((index + 1) * CURVES_PER_JOB, job->set->count);
    for (size_t i = index * CURVES_PER_JOB; i < end; i++) {
        hm_line line = hm_line_at(job->curves, i);
        entry *place = &job->order[i];
        /* A job's curves lie close together, from the start of its room. */
        if (i % CURVES_PER_JOB > 0)
            place->first_vertex = place[-1].first_vertex + place[-1].count;
        if (simplify_curve(job->set, line, job->detail, kept, place, NULL) != HM_OK)
            job->failed = true;
        if (worker == 0)
            hm_workers_tick(job->workers, WORK_PER_VERTEX * line.count);
    }
}

static hm_status fill(filling *job, size_t threads, hm_error *err)
{
    hm_workset *set = job->set;
    const hm_curves *curves = job->curves;
    entry *order = job->order;
    for (size_t i = 0, room = 0; i < set->count; i++) {
        order[i] = (entry){.curve = i, .first_vertex = room};
        room += hm_min_size(hm_line_at(curves, i).count, job->detail.most_vertices);
    }
    hm_workers_run(job->workers, threads, (set->count - 1) / CURVES_PER_JOB + 1, simplify_some,
                   job);
    if (job->failed)
        return hm_out_of_memory(err);
    qsort(order, set->count, sizeof *order, by_vertex_count);
    double weight = choose_units(set, curves);
    for (size_t i = 0; i < set->count; i++) {
        set->lines[i] = (hm_line){set->vertices + order[i].first_vertex, order[i].count};
        set->weights[i] = hm_weight_at(curves, order[i].curve) / weight;
        set->extents[i] = hm_workset_extent(set, set->lines[i]);
    }
    set->longest = hm_max_size(order[set->count - 1].count, 2);
    return HM_OK;
}

hm_status hm_workset_build(hm_workset *set, const hm_curves *curves, hm_objective objective,
                           hm_detail detail, hm_workers *workers, hm_error *err)
{
    size_t count = curves->count, vertices = 0;
    for (size_t i = 0; i < count; i++)
        vertices += hm_min_size(hm_line_at(curves, i).count, detail.most_vertices);
    *set = (hm_workset){.count = count,
                        .lines = HM_NEW(hm_line, count),
                        .weights = HM_NEW(double, count),
                        .extents = HM_NEW(hm_extent, count),
                        .vertices = HM_NEW(hm_point, vertices),
                        .in_outline = HM_NEW(bool, vertices),
                        .centre_vertices = objective.centre_vertices,
                        .directed = objective.directed,
                        .trim = objective.trim,
                        .edge_tolerance = detail.edge_tolerance};
    entry *order = HM_NEW(entry, count);
    size_t threads = hm_min_size(hm_pool_size(workers->pool), HM_MOST_WORKERS);
    size_t *kept = HM_NEW(size_t, threads * detail.most_vertices);
    filling job = {set, curves, detail, order, kept, workers, false};
    bool allocated = set->lines && set->weights && set->extents && set->vertices &&
                     set->in_outline && order && kept;
    hm_status status = allocated ? fill(&job, threads, err) : hm_out_of_memory(err);
    free(order);
    free(kept);
    return status;
}

void hm_workset_free(hm_workset *set)
{
    free(set->lines);
    free(set->weights);
    free(set->extents);
    free(set->vertices);
    free(set->in_outline);
    *set = (hm_workset){0};
}

size_t hm_workset_outline(const hm_workset *set, size_t i, hm_point *points)
{
    hm_line line = set->lines[i];
    const bool *in_outline = set->in_outline + (line.points - set->vertices);
    size_t count = 0;
    for (size_t v = 0; v < line.count; v++)
        if (in_outline[v])
            points[count++] = line.points[v];
    if (count == 1)
        points[count++] = line.points[0];
    return count;
}

bool hm_workset_can_measure(const hm_workset *set, hm_line line)
{
    for (size_t i = 0; i < line.count; i++)
        if (sqrt(hm_distance2(line.points[i], set->origin)) * set->scale > FARTHEST)
            return false;
    return true;
}

hm_extent hm_workset_extent(const hm_workset *set, hm_line line)
{
    double reach[HM_EXTENTS];
    hm_find_extents(line, set->origin, reach);
    hm_extent extent;
    for (size_t d = 0; d < HM_EXTENTS; d++)
        extent.reach[d] = (float)(reach[d] * set->scale);
    for (size_t end = 0; end < 2; end++) {
        hm_point offset = hm_minus(line.points[end * (line.count - 1)], set->origin);
        extent.ends[2 * end] = (float)(offset.x * set->scale);
        extent.ends[2 * end + 1] = (float)(offset.y * set->scale);
    }
    return extent;
}

float hm_extent_noise2(const hm_extent *extent)
{
    double largest = 0;
    for (size_t d = 0; d < HM_EXTENTS; d++)
        largest = hm_max(largest, fabsf(extent->reach[d]));
    float noise = NOISE_ROUNDINGS * FLT_EPSILON * (float)largest;
    return noise * noise;
}
