/* The search's entry point, and continuation in the number of segments. */
#include "core/search/search.h"

#include "core/search/stages.h"

/* With many centres, good and bad luck in their shapes averages out. With up to so many it shows,
 * so they gain their segments in steps, each of which gets a share of the effort. */
enum { FEW_CENTRES = 4, EARLY_STEPS = 3, SINGLE_STEPS = 12 };
static const double EARLY_STEP_SHARE = 0.3;
static const double STEP_SHARE = 0.15;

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

static size_t next_step(size_t segments)
{
    return segments < SINGLE_STEPS ? segments + 1 : segments + segments / 3;
}

/* Each step starts both from the centres of the last and afresh. The steps do not depend on where
 * they end, so a search with more segments repeats the one with fewer, and cannot end above it. */
static hm_status add_segments_in_steps(const hm_problem *problem, double effort,
                                       hm_solution *solution, hm_error *err)
{
    hm_problem step = *problem;
    for (step.segments = 1;;
         step.segments = hm_min_size(next_step(step.segments), problem->segments)) {
        double share = step.segments <= EARLY_STEPS ? EARLY_STEP_SHARE : STEP_SHARE;
        hm_effort each = {share * effort, effort < HM_LIGHT_EFFORT, .starts_afresh = true};
        HM_TRY(hm_run_stages(&step, each, solution, err));
        if (step.segments == problem->segments || solution->cost == 0 ||
            !hm_watch_continues(problem->watch, solution->cost, 0))
            return HM_OK;
    }
}

/* A plain descent stands by, as the watch may end the steps while they have too few segments. */
static hm_status search_by_continuation(const hm_problem *problem, double effort,
                                        hm_solution *solution, hm_error *err)
{
    HM_TRY(hm_run_stages(problem, (hm_effort){.is_light = true}, solution, err));
    if (solution->cost == 0 || !hm_watch_continues(problem->watch, solution->cost, 0))
        return HM_OK;
    hm_solution stepped = {0};
    hm_status status = add_segments_in_steps(problem, effort, &stepped, err);
    if (status == HM_OK &&
        (stepped.cost <= solution->cost || hm_watch_continues(problem->watch, stepped.cost, 0)))
        hm_solution_swap(solution, &stepped);
    hm_batch_free(&stepped.centres);
    return status;
}

hm_status hm_search(const hm_problem *problem, double effort, hm_solution *solution, hm_error *err)
{
    HM_TRY(check_start(problem, &solution->centres, err));
    bool is_timed = effort > 0 && hm_watch_is_timed(problem->watch),
         is_cold = solution->centres.count == 0;
    if (effort > 0 && !is_timed && is_cold && problem->k <= FEW_CENTRES && problem->segments > 1)
        return search_by_continuation(problem, effort, solution, err);
    bool is_light = effort < HM_LIGHT_EFFORT && !is_timed;
    return hm_run_stages(problem, (hm_effort){effort, is_light, is_cold || !is_light}, solution,
                         err);
}
