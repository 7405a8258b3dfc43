#include "core/search/state.h"

#include "core/geometry/nearest.h"
#include "core/search/local/descent.h"

enum { SPARE_VERTICES = 16, FEWEST_IN_SLICE = 16, SLICE_VERTEX_PAIRS = 50000000 };

static const struct {
    double tolerance;     /* as a share of the typical distance */
    size_t vertex_factor; /* times twice a centre's vertices and the spare ones */
    float edge_tolerance;
} FIDELITIES[] = {[HM_ROUGH] = {0, 1, 1e-2F},
                  [HM_LOOSE] = {0.15, 1, 2e-2F},
                  [HM_COARSE] = {0.05, 2, 1e-2F},
                  [HM_MEDIUM] = {0.015, 4, 2e-3F},
                  [HM_FINE] = {0.003, 8, 1e-4F}};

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

void hm_search_state_init(hm_search_state *state, const hm_problem *problem, const hm_batch *start)
{
    *state = (hm_search_state){
        .problem = problem,
        .workers = {.pool = problem->pool, .watch = problem->watch, .cost = INFINITY},
        .centre_vertices = useful_vertices(problem, start)};
}

hm_status hm_search_state_workset(hm_search_state *state, hm_fidelity fidelity, hm_workset *set,
                                  hm_error *err)
{
    size_t vertices = 2 * state->centre_vertices + SPARE_VERTICES;
    hm_detail detail = {.tolerance = FIDELITIES[fidelity].tolerance * state->typical,
                        .most_vertices = FIDELITIES[fidelity].vertex_factor * vertices,
                        .edge_tolerance = FIDELITIES[fidelity].edge_tolerance};
    hm_objective objective = {.centre_vertices = state->centre_vertices,
                              .directed = state->problem->directed,
                              .trim = state->problem->trim};
    return hm_workset_build(set, &state->problem->curves, objective, detail, &state->workers, err);
}

void hm_search_state_note_cost(hm_search_state *state, const hm_workset *set, double cost)
{
    state->typical = sqrt(cost / (1 - set->trim)) / set->scale;
    state->workers.cost = cost * set->cost_unit;
}

hm_status hm_search_state_run(hm_search_state *state, hm_fidelity fidelity, hm_stage *stage,
                              void *context, hm_error *err)
{
    hm_workset set;
    hm_evaluator evaluator = {0};
    hm_partition partition = {0};
    hm_status status = hm_search_state_workset(state, fidelity, &set, err);
    if (status == HM_OK)
        status = hm_evaluator_init(&evaluator, &set, &state->workers, true, err);
    if (status == HM_OK)
        status = hm_partition_init(&partition, &set, state->problem->k, err);
    if (status == HM_OK) {
        evaluator.random.state = hm_mix(state->problem->seed, fidelity);
        hm_descent_add_given(&partition, &evaluator, &state->centres);
        stage(context, &partition, &evaluator);
        hm_search_state_note_cost(state, &set, partition.cost);
        status = hm_partition_export(&partition, &state->centres, err);
    }
    hm_partition_free(&partition);
    hm_evaluator_free(&evaluator);
    hm_workset_free(&set);
    return status;
}

hm_status hm_trimmed_cost(const double *distances2, const double *weights, size_t count,
                          double trim, double *cost, double *cut2, hm_error *err)
{
    *cost = 0;
    *cut2 = INFINITY;
    if (trim == 0 || count == 0) {
        for (size_t i = 0; i < count; i++)
            *cost += (weights ? weights[i] : 1) * distances2[i];
        return HM_OK;
    }
    hm_weighted_distance *items = HM_NEW(hm_weighted_distance, count);
    if (!items)
        return hm_out_of_memory(err);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        items[i] = (hm_weighted_distance){distances2[i], weights ? weights[i] : 1};
        total += items[i].weight;
    }
    hm_cut cut = hm_cut_find(items, count, trim * total);
    *cost = hm_cut_cost(cut, items, count);
    *cut2 = cut.distance2;
    free(items);
    return HM_OK;
}

/* Goes through the curves in slices, to poll the watch between them. */
static hm_status assign(hm_search_state *state, const hm_curves *centres, uint32_t *labels,
                        double *distances2, hm_error *err)
{
    const hm_problem *problem = state->problem;
    const hm_curves *curves = &problem->curves;
    size_t pairs = hm_vertex_total(curves) / curves->count * hm_vertex_total(centres);
    size_t slice = FEWEST_IN_SLICE + SLICE_VERTEX_PAIRS / hm_max_size(pairs, 1);
    for (size_t first = 0; first < curves->count; first += slice) {
        hm_curves part = hm_curves_slice(curves, first, hm_min_size(curves->count - first, slice));
        HM_TRY(hm_nearest_by(&part, centres, problem->directed, problem->pool, labels + first,
                             distances2 + first, err));
        hm_workers_poll(&state->workers);
    }
    return HM_OK;
}

hm_status hm_search_state_evaluate(hm_search_state *state, const hm_batch *centres,
                                   hm_solution *out, hm_error *err)
{
    const hm_curves *curves = &state->problem->curves;
    hm_curves view = hm_batch_view(centres);
    bool *used = HM_NEW(bool, view.count);
    uint32_t *labels = HM_NEW(uint32_t, curves->count);
    double *distances2 = HM_NEW(double, curves->count);
    hm_status status = used && labels && distances2 ? assign(state, &view, labels, distances2, err)
                                                    : hm_out_of_memory(err);
    if (status == HM_OK)
        status = hm_trimmed_cost(distances2, curves->weights, curves->count, state->problem->trim,
                                 &out->cost, &out->cut2, err);
    for (size_t i = 0; i < curves->count && status == HM_OK; i++)
        used[labels[i]] |= distances2[i] <= out->cut2;
    for (size_t j = 0; j < view.count && status == HM_OK; j++)
        if (used[j])
            status = hm_batch_add_line(&out->centres, hm_line_at(&view, j), err);
    free(used);
    free(labels);
    free(distances2);
    return status;
}
