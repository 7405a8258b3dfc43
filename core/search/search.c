/* The stages of the search: seeding, a population search on coarse curves, and a fine polish. */
#include "core/search/search.h"

#include "core/base/scalar.h"
#include "core/search/cover.h"
#include "core/search/local/descent.h"
#include "core/search/local/polish.h"
#include "core/search/population.h"
#include "core/search/state.h"

/* The work of the polish at effort 1, and the least share of it at any effort. */
static const double POLISH_WORK = 8e7;
static const double LEAST_POLISH_EFFORT = 0.4;
enum { SEEDING_DRAWS = 2 };

typedef struct {
    const hm_problem *problem;
    double effort;
} request;

/* A first solution, whose cost tells how far the later stages may simplify. */
static void seed(const void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    const request *asked = context;
    hm_descent_complete(partition, evaluator, asked->problem->k, SEEDING_DRAWS);
}

static void polish(const void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    const request *asked = context;
    if (asked->effort > 0)
        hm_descent_complete(partition, evaluator, asked->problem->k, SEEDING_DRAWS);
    else
        hm_descend(partition, evaluator, asked->problem->k, SEEDING_DRAWS);
    bool timed = asked->effort > 0 && hm_watch_is_timed(asked->problem->watch);
    double allowance = POLISH_WORK * hm_max(asked->effort, LEAST_POLISH_EFFORT);
    hm_polish(partition, evaluator, timed ? INFINITY : allowance);
}

static hm_status explore(hm_search_state *state, double effort, hm_error *err)
{
    hm_workset set;
    hm_status status = hm_search_state_workset(state, HM_COARSE, &set, err);
    if (status == HM_OK)
        status = hm_population_search(state->problem, &set, effort, &state->workers,
                                      &state->centres, err);
    hm_workset_free(&set);
    return status;
}

static hm_status find_centres(hm_search_state *state, double effort, const hm_batch *start,
                              hm_error *err)
{
    hm_workers_poll(&state->workers);
    HM_TRY(hm_cover(state->problem, &state->workers, &state->centres, err));
    if (state->centres.count > 0)
        return HM_OK;
    request asked = {state->problem, effort};
    hm_curves given = hm_batch_view(start);
    HM_TRY(hm_batch_add_all(&state->centres, &given, err));
    HM_TRY(hm_search_state_run(state, HM_ROUGH, seed, &asked, err));
    if (effort > 0 && !hm_workers_stopped(&state->workers))
        HM_TRY(explore(state, effort, err));
    if (hm_workers_stopped(&state->workers))
        return HM_OK;
    return hm_search_state_run(state, HM_FINE, polish, &asked, err);
}

hm_status hm_solution_copy(hm_solution *to, const hm_solution *from, hm_error *err)
{
    hm_curves centres = hm_batch_view(&from->centres);
    to->cost = from->cost;
    to->cut2 = from->cut2;
    return hm_batch_assign(&to->centres, &centres, err);
}

bool hm_centres_are_allowed(const hm_curves *centres, size_t k, size_t segments)
{
    bool allowed = centres->count <= k;
    for (size_t j = 0; j < centres->count; j++) {
        size_t vertices = hm_line_at(centres, j).count;
        allowed = allowed && vertices >= 2 && vertices <= segments + 1;
    }
    return allowed;
}

static hm_status check_start(const hm_problem *problem, const hm_batch *start, hm_error *err)
{
    hm_curves centres = hm_batch_view(start);
    if (hm_centres_are_allowed(&centres, problem->k, problem->segments))
        return HM_OK;
    return hm_fail(err, HM_ERR_ARGUMENT,
                   "the search must start from at most %zu centres of 1 to %zu segments",
                   problem->k, problem->segments);
}

hm_status hm_search(const hm_problem *problem, double effort, hm_solution *solution, hm_error *err)
{
    const hm_batch *start = &solution->centres;
    HM_TRY(check_start(problem, start, err));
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
