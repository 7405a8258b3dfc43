#include "core/search/state.h"

#include "core/geometry/nearest.h"
#include "core/search/local/descent.h"

enum {
    SPARE_VERTICES = 16,
    MOST_IN_SLICE = 2048,
    FEWEST_IN_SLICE = 16,
    SLICE_VERTEX_PAIRS = 50000000
};

static const struct {
    double tolerance;     /* as a share of the typical distance */
    size_t vertex_factor; /* times twice a centre's vertices and the spare ones */
    float edge_tolerance;
} FIDELITIES[] = {[HM_ROUGH] = {0, 1, 1e-2F},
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
    return hm_workset_build(set, &state->problem->curves, state->centre_vertices, detail,
                            &state->workers, err);
}

hm_status hm_search_state_run(hm_search_state *state, hm_fidelity fidelity, hm_stage *stage,
                              const void *context, hm_error *err)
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
        state->typical = sqrt(partition.cost) / set.scale;
        state->workers.cost = partition.cost * set.cost_unit;
        status = hm_partition_export(&partition, &state->centres, err);
    }
    hm_partition_free(&partition);
    hm_evaluator_free(&evaluator);
    hm_workset_free(&set);
    return status;
}

/* Goes through the curves in slices, to poll the watch between them. */
static hm_status sum_costs(hm_search_state *state, const hm_curves *centres, bool *used,
                           double *cost, hm_error *err)
{
    const hm_curves *curves = &state->problem->curves;
    size_t pairs = hm_vertex_total(curves) / curves->count * hm_vertex_total(centres);
    size_t slice = hm_min_size(FEWEST_IN_SLICE + SLICE_VERTEX_PAIRS / pairs, MOST_IN_SLICE);
    uint32_t labels[MOST_IN_SLICE];
    double distances2[MOST_IN_SLICE];
    *cost = 0;
    for (size_t first = 0; first < curves->count; first += slice) {
        hm_curves part = hm_curves_slice(curves, first, hm_min_size(curves->count - first, slice));
        HM_TRY(hm_nearest(&part, centres, state->problem->pool, labels, distances2, err));
        for (size_t i = 0; i < part.count; i++) {
            *cost += hm_weight_at(&part, i) * distances2[i];
            used[labels[i]] = true;
        }
        hm_workers_poll(&state->workers);
    }
    return HM_OK;
}

hm_status hm_search_state_evaluate(hm_search_state *state, const hm_batch *centres,
                                   hm_solution *out, hm_error *err)
{
    hm_curves view = hm_batch_view(centres);
    bool *used = HM_NEW(bool, view.count);
    hm_status status =
        used ? sum_costs(state, &view, used, &out->cost, err) : hm_out_of_memory(err);
    for (size_t j = 0; j < view.count && status == HM_OK; j++)
        if (used[j])
            status = hm_batch_add_line(&out->centres, hm_line_at(&view, j), err);
    free(used);
    return status;
}
