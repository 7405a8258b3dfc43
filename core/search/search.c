#include "core/search/search.h"

#include "core/geometry/nearest.h"
#include "core/geometry/point.h"
#include "core/search/cover.h"
#include "core/search/descent.h"
#include "core/search/tournament.h"

/* Simplification tolerances, as shares of the root mean square distance to the centres. */
static const double COARSE_SHARE = 0.05;
static const double FINE_SHARE = 0.003;
static const double COARSE_EDGE_TOLERANCE = 0.01;
static const double FINE_EDGE_TOLERANCE = 1e-4;
/* The work of the polish at effort 1, and the least share of it at any effort. */
static const double POLISH_WORK = 8e7;
static const double LEAST_POLISH_EFFORT = 0.4;
enum {
    SEEDING_DRAWS = 2,
    /* A working curve has at most twice a centre's vertices and these, times its stage's factor. */
    SPARE_VERTICES = 16,
    COARSE_FACTOR = 2,
    FINE_FACTOR = 8,
    MOST_IN_SLICE = 2048,
    FEWEST_IN_SLICE = 16,
    SLICE_VERTEX_PAIRS = 50000000
};

typedef struct {
    const hm_problem *problem;
    double effort;
    hm_crew crew;
    size_t centre_vertices;
    hm_batch centres;
    double typical; /* the root mean square distance to them */
} search;

typedef void stage(search *s, hm_partition *partition, hm_gauge *gauge);

/* Centres get no more vertices than they could put to use, which saves memory when k is large. */
static size_t useful_vertices(const hm_problem *problem, const hm_batch *start)
{
    size_t most = 0;
    for (size_t i = 0; i < problem->curves.count; i++)
        most = hm_max_size(most, 2 * hm_line_at(&problem->curves, i).count + SPARE_VERTICES);
    for (size_t j = 0; j < start->count; j++)
        most = hm_max_size(most, start->starts[j + 1] - start->starts[j]);
    return hm_min_size(most, problem->segments + 1);
}

static hm_detail detail_for(const search *s, double share, size_t factor, double edge_tolerance)
{
    return (hm_detail){.tolerance = share * s->typical,
                       .most_vertices = factor * (2 * s->centre_vertices + SPARE_VERTICES),
                       .edge_tolerance = (float)edge_tolerance};
}

/* A first solution, whose cost tells how far the later stages may simplify. */
static void seed(search *s, hm_partition *partition, hm_gauge *gauge)
{
    hm_descent_complete(partition, gauge, s->problem->k, SEEDING_DRAWS);
}

static void polish(search *s, hm_partition *partition, hm_gauge *gauge)
{
    if (s->effort > 0)
        hm_descent_complete(partition, gauge, s->problem->k, SEEDING_DRAWS);
    else
        hm_descend(partition, gauge, s->problem->k, SEEDING_DRAWS);
    bool timed = s->effort > 0 && hm_watch_is_timed(s->crew.watch);
    double allowance = POLISH_WORK * hm_max(s->effort, LEAST_POLISH_EFFORT);
    hm_descent_polish(partition, gauge, timed ? INFINITY : allowance);
}

/* Takes the centres through one stage on the driving thread. */
static hm_status run_stage(search *s, hm_detail detail, stage *work, hm_error *err)
{
    hm_workset set;
    hm_gauge gauge = {0};
    hm_partition partition = {0};
    hm_status status =
        hm_workset_build(&set, &s->problem->curves, s->centre_vertices, detail, &s->crew, err);
    if (status == HM_OK)
        status = hm_gauge_init(&gauge, &set, &s->crew, true, err);
    if (status == HM_OK)
        status = hm_partition_init(&partition, &set, s->problem->k, err);
    if (status == HM_OK) {
        gauge.random.state = hm_mix(s->problem->seed, detail.most_vertices);
        hm_descent_adopt(&partition, &gauge, &s->centres);
        work(s, &partition, &gauge);
        s->typical = sqrt(partition.cost) / set.scale;
        s->crew.cost = partition.cost * set.cost_unit;
        status = hm_partition_export(&partition, &s->centres, err);
    }
    hm_partition_free(&partition);
    hm_gauge_free(&gauge);
    hm_workset_free(&set);
    return status;
}

static hm_status explore(search *s, hm_error *err)
{
    hm_workset set;
    hm_detail detail = detail_for(s, COARSE_SHARE, COARSE_FACTOR, COARSE_EDGE_TOLERANCE);
    hm_status status =
        hm_workset_build(&set, &s->problem->curves, s->centre_vertices, detail, &s->crew, err);
    if (status == HM_OK)
        status = hm_tournament(s->problem, &set, s->effort, &s->crew, &s->centres, err);
    hm_workset_free(&set);
    return status;
}

static hm_status find_centres(search *s, const hm_batch *start, hm_error *err)
{
    HM_TRY(hm_cover(s->problem, &s->crew, &s->centres, err));
    if (s->centres.count > 0)
        return HM_OK;
    hm_curves given = hm_batch_view(start);
    HM_TRY(hm_batch_add_all(&s->centres, &given, err));
    HM_TRY(run_stage(s, detail_for(s, 0, 1, COARSE_EDGE_TOLERANCE), seed, err));
    if (s->effort > 0 && !hm_crew_stopped(&s->crew))
        HM_TRY(explore(s, err));
    if (hm_crew_stopped(&s->crew))
        return HM_OK;
    return run_stage(s, detail_for(s, FINE_SHARE, FINE_FACTOR, FINE_EDGE_TOLERANCE), polish, err);
}

/* Goes through the curves in slices, to poll the watch between them. */
static hm_status sum_costs(search *s, const hm_curves *centres, bool *used, double *cost,
                           hm_error *err)
{
    const hm_curves *curves = &s->problem->curves;
    size_t pairs = hm_vertex_total(curves) / curves->count * hm_vertex_total(centres);
    size_t slice = hm_min_size(FEWEST_IN_SLICE + SLICE_VERTEX_PAIRS / pairs, MOST_IN_SLICE);
    uint32_t labels[MOST_IN_SLICE];
    double distances2[MOST_IN_SLICE];
    *cost = 0;
    for (size_t first = 0; first < curves->count; first += slice) {
        hm_curves part = hm_curves_slice(curves, first, hm_min_size(curves->count - first, slice));
        HM_TRY(hm_nearest(&part, centres, s->problem->pool, labels, distances2, err));
        for (size_t i = 0; i < part.count; i++) {
            *cost += hm_weight_at(&part, i) * distances2[i];
            used[labels[i]] = true;
        }
        hm_crew_poll(&s->crew);
    }
    return HM_OK;
}

/* Fills `out`, which is empty, with the exact cost and the centres that serve some curve. */
static hm_status appraise(search *s, const hm_batch *centres, hm_solution *out, hm_error *err)
{
    hm_curves view = hm_batch_view(centres);
    bool *used = HM_NEW(bool, view.count);
    hm_status status = used ? sum_costs(s, &view, used, &out->cost, err) : hm_out_of_memory(err);
    for (size_t j = 0; j < view.count && status == HM_OK; j++)
        if (used[j])
            status = hm_batch_add_line(&out->centres, hm_line_at(&view, j), err);
    free(used);
    return status;
}

static hm_status check_start(const hm_problem *problem, const hm_batch *start, hm_error *err)
{
    bool fits = start->count <= problem->k;
    for (size_t j = 0; j < start->count; j++) {
        size_t vertices = start->starts[j + 1] - start->starts[j];
        fits = fits && vertices >= 2 && vertices <= problem->segments + 1;
    }
    return fits ? HM_OK
                : hm_fail(err, HM_ERR_ARGUMENT,
                          "the search must start from at most %zu centres of 1 to %zu segments",
                          problem->k, problem->segments);
}

hm_status hm_search(const hm_problem *problem, double effort, hm_solution *solution, hm_error *err)
{
    const hm_batch *start = &solution->centres;
    HM_TRY(check_start(problem, start, err));
    search s = {.problem = problem,
                .effort = effort,
                .crew = {.pool = problem->pool, .watch = problem->watch, .cost = INFINITY},
                .centre_vertices = useful_vertices(problem, start)};
    hm_solution found = {0}, given = {.cost = INFINITY};
    hm_crew_poll(&s.crew);
    hm_status status = find_centres(&s, start, err);
    if (status == HM_OK)
        status = appraise(&s, &s.centres, &found, err);
    if (status == HM_OK && start->count > 0)
        status = appraise(&s, start, &given, err);
    if (status == HM_OK) {
        hm_solution *better = given.cost < found.cost ? &given : &found, old = *solution;
        *solution = *better;
        *better = old;
    }
    hm_batch_free(&found.centres);
    hm_batch_free(&given.centres);
    hm_batch_free(&s.centres);
    return status;
}
