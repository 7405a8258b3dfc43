/* Holding a bicriteria solution, and matching curves with it. */
#include "core/coreset/sampling/bicriteria.h"

#include "core/coreset/sampling/exact_centres.h"

#include <stdatomic.h>
#include <string.h>

enum {
    VERTICES_PER_TASK = 8192,
    EXACT_WORK = 16, /* for a vertex, relative to sketching it */
    CACHE_LINE = 64
};

void *hm_allocate_lines(size_t bytes)
{
    return aligned_alloc(CACHE_LINE, hm_max_size(bytes, CACHE_LINE));
}

hm_status hm_bicriteria_reserve(hm_bicriteria *bicriteria, size_t capacity, hm_error *err)
{
    bicriteria->centres = hm_allocate_lines(capacity * sizeof(hm_sketch));
    bicriteria->keys = hm_allocate_lines(hm_key_block_count(capacity) * sizeof(hm_key_block));
    return bicriteria->centres && bicriteria->keys ? HM_OK : hm_out_of_memory(err);
}

void hm_bicriteria_index(hm_bicriteria *bicriteria)
{
    for (size_t first = 0; first < bicriteria->count; first += HM_LANES) {
        hm_sketch group[HM_LANES] = {0};
        hm_key_block *block = &bicriteria->keys[first / HM_LANES];
        size_t count = hm_min_size(bicriteria->count - first, HM_LANES);
        memcpy(group, bicriteria->centres + first, count * sizeof *group);
        hm_sketcher_portable().keys(group, block);
        for (size_t unused = count; unused < HM_LANES; unused++)
            block->odd_norm2[unused] = INFINITY;
    }
}

hm_status hm_bicriteria_copy(hm_bicriteria *copy, const hm_bicriteria *from, hm_error *err)
{
    *copy = (hm_bicriteria){.plane = from->plane, .directed = from->directed};
    copy->exact.enough2 = from->exact.enough2;
    hm_curves exact = hm_batch_view(&from->exact.curves);
    for (size_t i = 0; i < exact.count; i++)
        HM_TRY(hm_exact_centres_add(&copy->exact, hm_line_at(&exact, i), err));
    if (!hm_bicriteria_is_exact(from))
        HM_TRY(hm_bicriteria_reserve(copy, from->count, err));
    copy->count = from->count;
    if (!hm_bicriteria_is_exact(from)) {
        memcpy(copy->centres, from->centres, from->count * sizeof *from->centres);
        hm_bicriteria_index(copy);
    }
    return HM_OK;
}

/* The same centres are the same bits. NOLINTBEGIN(bugprone-suspicious-memory-comparison) */
bool hm_bicriteria_equal(const hm_bicriteria *a, const hm_bicriteria *b)
{
    const hm_batch *left = &a->exact.curves, *right = &b->exact.curves;
    if (a->count != b->count || left->count != right->count || a->directed != b->directed ||
        a->exact.enough2 != b->exact.enough2 || a->plane.units != b->plane.units ||
        a->plane.scale != b->plane.scale || a->plane.origin.x != b->plane.origin.x ||
        a->plane.origin.y != b->plane.origin.y)
        return false;
    if (!hm_bicriteria_is_exact(a))
        return memcmp(a->centres, b->centres, a->count * sizeof *a->centres) == 0;
    return memcmp(left->starts, right->starts, (left->count + 1) * sizeof *left->starts) == 0 &&
           memcmp(left->vertices, right->vertices,
                  hm_batch_vertex_total(left) * sizeof(hm_point)) == 0;
}
/* NOLINTEND(bugprone-suspicious-memory-comparison) */

void hm_bicriteria_free(hm_bicriteria *bicriteria)
{
    free(bicriteria->centres);
    free(bicriteria->keys);
    hm_exact_centres_free(&bicriteria->exact);
    *bicriteria = (hm_bicriteria){0};
}

typedef struct {
    const hm_bicriteria *bicriteria;
    const hm_subset *subset;
    const hm_sketcher *sketcher;
    hm_match *matches;
    size_t tasks;
    atomic_bool failed;
} match_job;

static void match_exactly(match_job *job, size_t first, size_t end)
{
    hm_plane_curve curve = {0};
    for (size_t i = first; i < end && !job->failed; i++) {
        if (hm_plane_curve_set(&curve, job->sketcher, &job->bicriteria->plane,
                               hm_subset_line(job->subset, i), HM_MAX_VERTICES, NULL) == HM_OK)
            job->matches[i] = hm_exact_match(job->bicriteria, &curve);
        else
            job->failed = true;
    }
    free(curve.vertices);
}

static void match_part(void *context, size_t task, unsigned worker)
{
    (void)worker;
    match_job *job = context;
    size_t count = job->subset->count;
    size_t first = task * count / job->tasks, end = (task + 1) * count / job->tasks;
    if (hm_bicriteria_is_exact(job->bicriteria))
        match_exactly(job, first, end);
    else
        job->sketcher->match(job->bicriteria, job->subset, first, end, job->matches);
}

hm_status hm_bicriteria_match(const hm_bicriteria *bicriteria, const hm_subset *subset,
                              const hm_executor *executor, hm_match *matches, hm_error *err)
{
    size_t mean_vertices = hm_vertex_total(&subset->curves) / subset->curves.count;
    size_t work =
        subset->count * (hm_max_size(mean_vertices, HM_LANES) + bicriteria->count / HM_LANES);
    work *= hm_bicriteria_is_exact(bicriteria) ? EXACT_WORK : 1;
    match_job job = {bicriteria, subset, &executor->sketcher, matches, 1, false};
    if (executor->pool && hm_pool_size(executor->pool) > 1)
        job.tasks = hm_max_size(hm_min_size(work / VERTICES_PER_TASK, subset->count), 1);
    hm_pool_for(executor->pool, job.tasks, match_part, &job);
    return job.failed ? hm_out_of_memory(err) : HM_OK;
}
