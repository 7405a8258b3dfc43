/* The stages of the search: an estimate of the typical distance, a population search on coarse
 * curves, a polish on fine ones, and the exact cost. */
#include "core/search/stages.h"

#include "core/base/scalar.h"
#include "core/search/cover.h"
#include "core/search/local/descent.h"
#include "core/search/local/polish.h"
#include "core/search/state.h"

/* The work of the polish at effort 1, and the least share of it at any effort. */
static const double POLISH_WORK = 2e7;
static const double LEAST_POLISH_EFFORT = 0.15;
enum { MANY_VERTEX_PAIRS = 200000, SEEDING_DRAWS = 2, DESCENT_DRAWS = 3 };
/* The typical distance is estimated on so many curves, and so many more for each centre. */
enum { SAMPLE_CURVES = 128, SAMPLE_CURVES_PER_CENTRE = 8 };

typedef struct {
    const hm_problem *problem;
    hm_effort effort;
    bool is_timed;
    hm_fidelity first, last; /* of the global search and of the polish */
} plan;

static plan make_plan(const hm_search_state *state, hm_effort effort)
{
    const hm_problem *problem = state->problem;
    plan made = {problem, effort, effort.work > 0 && hm_watch_is_timed(problem->watch), HM_COARSE,
                 HM_FINE};
    size_t pairs = hm_vertex_total(&problem->curves) * state->centre_vertices;
    if (effort.is_light && pairs > MANY_VERTEX_PAIRS) {
        made.first = HM_LOOSE;
        made.last = HM_COARSE;
    }
    return made;
}

static void seed(void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    const hm_problem *problem = context;
    hm_descent_complete(partition, evaluator, problem->k, SEEDING_DRAWS);
}

static void descend(void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    const plan *asked = context;
    hm_descend(partition, evaluator, asked->problem->k, DESCENT_DRAWS);
}

/* One curve from each of `count` equal runs. */
static hm_status draw_sample(const hm_problem *problem, size_t count, hm_batch *sample,
                             hm_error *err)
{
    const hm_curves *curves = &problem->curves;
    hm_random random = {hm_mix(problem->seed, count)};
    for (size_t i = 0; i < count; i++) {
        size_t first = i * curves->count / count, end = (i + 1) * curves->count / count;
        hm_curves one = hm_curves_slice(curves, first + hm_random_below(&random, end - first), 1);
        HM_TRY(hm_batch_add_all(sample, &one, err));
    }
    return HM_OK;
}

/* Completes the centres on a sample. Their cost there tells how far the curves may be simplified.
 */
static hm_status estimate_typical(hm_search_state *state, hm_error *err)
{
    hm_problem small = *state->problem;
    size_t count =
        hm_min_size(SAMPLE_CURVES + SAMPLE_CURVES_PER_CENTRE * small.k, small.curves.count);
    hm_search_state trial = {.problem = &small,
                             .workers = {.cost = INFINITY},
                             .centre_vertices = state->centre_vertices};
    hm_batch sample = {0};
    hm_curves given = hm_batch_view(&state->centres);
    hm_status status = draw_sample(&small, count, &sample, err);
    small.curves = hm_batch_view(&sample);
    trial.workers.watch = small.watch;
    if (status == HM_OK)
        status = hm_batch_add_all(&trial.centres, &given, err);
    if (status == HM_OK)
        status = hm_search_state_run(&trial, HM_ROUGH, seed, &small, err);
    state->typical = trial.typical;
    hm_batch_free(&trial.centres);
    hm_batch_free(&sample);
    return status;
}

static void polish(void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    const plan *asked = context;
    hm_descent_complete(partition, evaluator, asked->problem->k, SEEDING_DRAWS);

    double allowance = POLISH_WORK * hm_max(asked->effort.work, LEAST_POLISH_EFFORT);
    hm_polish(partition, evaluator, asked->is_timed ? INFINITY : allowance);
}

static hm_status explore(hm_search_state *state, const plan *asked, hm_error *err)
{
    hm_workset set;
    double cost;
    hm_status status = hm_search_state_workset(state, asked->first, &set, err);
    if (status == HM_OK)
        status = hm_population_search(state->problem, &set, asked->effort, &state->workers,
                                      &state->centres, &cost, err);
    if (status == HM_OK)
        hm_search_state_note_cost(state, &set, cost);
    hm_workset_free(&set);
    return status;
}

static hm_status find_centres(hm_search_state *state, hm_effort effort, const hm_batch *start,
                              hm_error *err)
{
    hm_workers_poll(&state->workers);
    HM_TRY(hm_cover(state->problem, &state->workers, &state->centres, err));
    if (state->centres.count > 0)
        return HM_OK;
    plan asked = make_plan(state, effort);
    hm_curves given = hm_batch_view(start);
    HM_TRY(hm_batch_add_all(&state->centres, &given, err));
    HM_TRY(estimate_typical(state, err));
    if (effort.work > 0)
        HM_TRY(explore(state, &asked, err));
    else
        HM_TRY(hm_search_state_run(state, asked.first, descend, &asked, err));
    if (hm_workers_stopped(&state->workers))
        return HM_OK;
    return hm_search_state_run(state, asked.last, polish, &asked, err);
}

hm_status hm_run_stages(const hm_problem *problem, hm_effort effort, hm_solution *solution,
                        hm_error *err)
{
    const hm_batch *start = &solution->centres;

    hm_search_state state;
    hm_search_state_init(&state, problem, start);
    hm_solution found = {0}, given = {.cost = INFINITY};
    hm_status status = find_centres(&state, effort, start, err);
    if (status == HM_OK)
        status = hm_search_state_evaluate(&state, &state.centres, &found, err);
    if (status == HM_OK && start->count > 0)
        status = hm_search_state_evaluate(&state, start, &given, err);
    if (status == HM_OK)
        hm_solution_swap(solution, given.cost < found.cost ? &given : &found);
    hm_batch_free(&found.centres);
    hm_batch_free(&given.centres);
    hm_batch_free(&state.centres);
    return status;
}
