/* A penalty method: minimises cost + penalty * curvature, with the penalty rising in steps. */
#include "core/search/tidy.h"

#include "core/base/scalar.h"
#include "core/search/local/curvature.h"
#include "core/search/state.h"

static const hm_schedule PROBE = {0.1, 0.02, 3, 24, 60};
static const hm_schedule FOLLOW_UP = {0.04, 0.003, 8, 48, 200};
/* The penalty of a unit of curvature, as a share of the cluster's cost, rises from the first to the
 * last, or up to the highest if the allowance is as large. */
static const double FIRST_PENALTY = 2e-4;
static const double FIRST_LIGHT_PENALTY = 1e-3;
static const double LAST_PENALTY = 8e-3;
static const double HIGHEST_PENALTY = 3e-2;
static const double TIDY_WORK = 8e7;
/* A centre with no sharper turn, about 60 degrees, is left as it is. */
static const double SHARP_TURN = 0.6;

/* An edit earns a longer fit if the first brings it within this share of the cluster's cost. */
static const double PROMISING = 0.01;
/* Costs on simplified curves are not quite exact, so the last centres within each of these shares
 * of the allowance are kept, and the first whose exact cost is within all of it are taken. */
static const double ALLOWANCE_SHARES[] = {0.95, 0.8, 0.55, 0.2};
enum {
    PENALTY_LEVELS = 8,
    TRIES_PER_CENTRE = 40,
    CHECKPOINTS = HM_COUNT_OF(ALLOWANCE_SHARES),
    MOST_DROPPED = 3
};

typedef enum { REFIT, DROP, DROP_AND_SPLIT, TWO_OPT, RESTART, EDIT_KINDS } edit_kind;

typedef struct {
    double rise; /* the share by which the cost may grow */
    double work, first_penalty;
    hm_batch checkpoints[CHECKPOINTS];
    hm_status status;
    hm_error *err;
} tidying;

static void drop_turns(hm_shape *shape, double smoothing, hm_random *random)
{
    size_t drops = 1 + hm_random_below(random, MOST_DROPPED);
    for (; drops > 0 && shape->count > 2; drops--) {
        hm_line line = hm_shape_line(shape);
        double left = hm_random_uniform(random) * hm_curvature(line, smoothing);
        size_t at = 1;
        while (at + 2 < line.count && (left -= hm_curvature_at(line, at, smoothing)) > 0)
            at++;
        /* A turn also goes with the vertex before or after it. */
        hm_shape_remove(shape, at - 1 + hm_random_below(random, 3));
    }
}

static void edit(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood, edit_kind kind,
                 hm_shape *shape)
{
    hm_random *random = &evaluator->random;
    size_t count = shape->count;
    if (kind == DROP || kind == DROP_AND_SPLIT)
        drop_turns(shape, hm_neighbourhood_smoothing(neighbourhood, evaluator->set), random);
    if (kind == DROP_AND_SPLIT)
        hm_shape_subdivide(shape, hm_min_size(count + 1, evaluator->set->centre_vertices));
    if (kind == TWO_OPT)
        hm_shape_two_opt(shape, random);
    if (kind == RESTART) {
        uint32_t curve =
            neighbourhood->queries[hm_random_below(random, neighbourhood->count)].curve;
        shape->count = hm_workset_outline(evaluator->set, curve, shape->points);
    }
}

/* Whether the shape last fitted to a neighbourhood is nearest to any of its curves. */
static bool serves_any(const hm_neighbourhood *neighbourhood)
{
    for (size_t i = 0; i < neighbourhood->count; i++)
        if (neighbourhood->queries[i].distance2 < neighbourhood->queries[i].limit2)
            return true;
    return false;
}

static double curvature_cost(const hm_neighbourhood *neighbourhood, const hm_workset *set,
                             const hm_shape *shape)
{
    return neighbourhood->curvature_weight *
           hm_curvature(hm_shape_line(shape), hm_neighbourhood_smoothing(neighbourhood, set));
}

/* Says whether it changed the centre. */
static bool try_edit(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                     double penalty, double most_cost)
{
    const hm_workset *set = partition->set;
    double own_cost = partition->centres[centre].cost;
    hm_neighbourhood neighbourhood = hm_partition_neighbourhood(partition, evaluator, centre);
    neighbourhood.curvature_weight = penalty * own_cost;
    if (neighbourhood.radius == 0)
        return false;
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    double to_beat = neighbourhood.cost + curvature_cost(&neighbourhood, set, &shape);
    edit_kind kind = (edit_kind)hm_random_below(&evaluator->random, EDIT_KINDS);
    edit(evaluator, &neighbourhood, kind, &shape);
    double cost =
        kind == REFIT ? neighbourhood.cost : hm_sgd_fit(evaluator, &neighbourhood, &PROBE, &shape);
    if (cost + curvature_cost(&neighbourhood, set, &shape) > to_beat + PROMISING * own_cost)
        return false;
    cost = hm_sgd_fit(evaluator, &neighbourhood, &FOLLOW_UP, &shape);
    bool is_better = cost + curvature_cost(&neighbourhood, set, &shape) < to_beat &&
                     partition->cost + (cost - neighbourhood.cost) <= most_cost &&
                     serves_any(&neighbourhood);
    if (is_better)
        hm_partition_place(partition, evaluator, centre, hm_shape_line(&shape));
    return is_better;
}

static bool has_sharp_turn(hm_line line, double smoothing)
{
    for (size_t i = 1; i + 1 < line.count; i++)
        if (hm_curvature_at(line, i, smoothing) > SHARP_TURN)
            return true;
    return false;
}

/* Gives the first centre from `*next` on, in a circle, that needs tidying; else their count. */
static size_t next_untidy(const hm_partition *partition, size_t *next)
{
    for (size_t tried = 0; tried < partition->count; tried++) {
        size_t centre = (*next)++ % partition->count;
        if (partition->centres[centre].cost > 0 &&
            has_sharp_turn(hm_partition_line(partition, centre), HM_LEAST_SMOOTHING))
            return centre;
    }
    return partition->count;
}

static void keep_checkpoints(tidying *job, const hm_partition *partition, double first_cost)
{
    for (size_t i = 0; i < CHECKPOINTS && job->status == HM_OK; i++)
        if (partition->cost <= first_cost * (1 + ALLOWANCE_SHARES[i] * job->rise))
            job->status = hm_partition_export(partition, &job->checkpoints[i], job->err);
}

static void straighten(void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    tidying *job = context;
    double first_cost = partition->cost,
           most_cost = first_cost * (1 + ALLOWANCE_SHARES[0] * job->rise);
    double growth = hm_clamp(job->rise, LAST_PENALTY, HIGHEST_PENALTY) / job->first_penalty;
    size_t next = 0;
    for (int level = 0; level < PENALTY_LEVELS; level++) {
        double penalty = job->first_penalty * pow(growth, (double)level / (PENALTY_LEVELS - 1));
        double end = (double)evaluator->work + job->work / PENALTY_LEVELS;
        size_t last = next + TRIES_PER_CENTRE * partition->count;
        while (next < last && (double)evaluator->work < end &&
               !hm_workers_stopped(evaluator->workers)) {
            size_t centre = next_untidy(partition, &next);
            if (centre == partition->count)
                return;
            if (try_edit(partition, evaluator, centre, penalty, most_cost))
                keep_checkpoints(job, partition, first_cost);
        }
    }
}

static bool any_sharp_turn(const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++)
        if (has_sharp_turn(hm_line_at(&view, j), HM_LEAST_SMOOTHING))
            return true;
    return false;
}

static hm_status take_first_within(hm_search_state *state, const tidying *job, double most_cost,
                                   hm_solution *solution, hm_error *err)
{
    for (size_t i = 0; i < CHECKPOINTS && job->checkpoints[i].count > 0; i++) {
        hm_solution neat = {0};
        hm_status status = hm_search_state_evaluate(state, &job->checkpoints[i], &neat, err);
        bool accepted = status == HM_OK && neat.cost <= most_cost &&
                        neat.centres.count == solution->centres.count;
        if (accepted)
            hm_solution_swap(solution, &neat);
        hm_batch_free(&neat.centres);
        if (accepted || status != HM_OK)
            return status;
    }
    return HM_OK;
}

static hm_status tidy(const hm_problem *problem, double most_cost, double effort,
                      hm_solution *solution, hm_error *err)
{
    bool is_light = effort < HM_LIGHT_EFFORT;
    tidying job = {.rise = most_cost / solution->cost - 1,
                   .work = TIDY_WORK * hm_max(effort, HM_LIGHT_EFFORT),
                   .first_penalty = is_light ? FIRST_LIGHT_PENALTY : FIRST_PENALTY,
                   .err = err};
    hm_search_state state;
    hm_search_state_init(&state, problem, &solution->centres);
    double weight = 0;
    for (size_t i = 0; i < problem->curves.count; i++)
        weight += hm_weight_at(&problem->curves, i);
    state.typical = sqrt(solution->cost / (weight * (1 - problem->trim)));
    state.workers.cost = solution->cost;
    hm_curves given = hm_batch_view(&solution->centres);
    hm_status status = hm_batch_add_all(&state.centres, &given, err);
    if (status == HM_OK)
        status =
            hm_search_state_run(&state, is_light ? HM_COARSE : HM_MEDIUM, straighten, &job, err);
    if (status == HM_OK)
        status = job.status;
    if (status == HM_OK)
        status = take_first_within(&state, &job, most_cost, solution, err);
    for (size_t i = 0; i < CHECKPOINTS; i++)
        hm_batch_free(&job.checkpoints[i]);
    hm_batch_free(&state.centres);
    return status;
}

hm_status hm_tidy(const hm_problem *problem, double most_cost, hm_solution *solution, hm_error *err)
{
    return hm_tidy_centres(problem, most_cost, 1, solution, err);
}

hm_status hm_tidy_centres(const hm_problem *problem, double most_cost, double effort,
                          hm_solution *solution, hm_error *err)
{
    if (solution->cost == 0 || most_cost <= solution->cost || !any_sharp_turn(&solution->centres))
        return HM_OK;
    if (!problem->watch)
        return tidy(problem, most_cost, effort, solution, err);
    if (problem->watch->interrupted)
        return HM_OK;
    double deadline = problem->watch->deadline;
    problem->watch->deadline = 0;
    hm_status status = tidy(problem, most_cost, effort, solution, err);
    problem->watch->deadline = deadline;
    return status;
}
