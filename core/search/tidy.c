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
static const double LAST_PENALTY = 8e-3;
static const double HIGHEST_PENALTY = 3e-2;
static const double TIDY_WORK = 4e7;
/* A centre with no sharper turn, about 60 degrees, is left as it is. */
static const double SHARP_TURN = 0.6;

/* An edit earns a longer fit if the first brings it within this share of the cluster's cost. */
static const double PROMISING = 0.01;
/* Some allowance is held back, as costs on simplified curves are not quite exact. */
static const double ALLOWANCE_USED = 0.9;
enum { PENALTY_LEVELS = 8, TRIES_PER_CENTRE = 40, ATTEMPTS = 2, MOST_DROPPED = 3 };

typedef enum { REFIT, DROP, DROP_AND_SPLIT, TWO_OPT, RESTART, EDIT_KINDS } edit_kind;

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

static void try_edit(hm_partition *partition, hm_evaluator *evaluator, size_t centre,
                     double penalty, double most_cost)
{
    const hm_workset *set = partition->set;
    double own_cost = partition->centres[centre].cost;
    hm_neighbourhood neighbourhood = hm_partition_neighbourhood(partition, evaluator, centre);
    neighbourhood.curvature_weight = penalty * own_cost;
    if (neighbourhood.radius == 0)
        return;
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    double to_beat = neighbourhood.cost + curvature_cost(&neighbourhood, set, &shape);
    edit_kind kind = (edit_kind)hm_random_below(&evaluator->random, EDIT_KINDS);
    edit(evaluator, &neighbourhood, kind, &shape);
    double cost =
        kind == REFIT ? neighbourhood.cost : hm_sgd_fit(evaluator, &neighbourhood, &PROBE, &shape);
    if (cost + curvature_cost(&neighbourhood, set, &shape) > to_beat + PROMISING * own_cost)
        return;
    cost = hm_sgd_fit(evaluator, &neighbourhood, &FOLLOW_UP, &shape);
    if (cost + curvature_cost(&neighbourhood, set, &shape) < to_beat &&
        partition->cost + (cost - neighbourhood.cost) <= most_cost && serves_any(&neighbourhood))
        hm_partition_place(partition, evaluator, centre, hm_shape_line(&shape));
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

/* `context` is the share by which the cost may rise. */
static void straighten(const void *context, hm_partition *partition, hm_evaluator *evaluator)
{
    double rise = *(const double *)context, most_cost = partition->cost * (1 + rise);
    double last_penalty = hm_clamp(rise, LAST_PENALTY, HIGHEST_PENALTY);
    size_t next = 0;
    for (int level = 0; level < PENALTY_LEVELS; level++) {
        double penalty =
            FIRST_PENALTY * pow(last_penalty / FIRST_PENALTY, (double)level / (PENALTY_LEVELS - 1));
        double end = (double)evaluator->work + TIDY_WORK / PENALTY_LEVELS;
        size_t last = next + TRIES_PER_CENTRE * partition->count;
        while (next < last && (double)evaluator->work < end &&
               !hm_workers_stopped(evaluator->workers)) {
            size_t centre = next_untidy(partition, &next);
            if (centre == partition->count)
                return;
            try_edit(partition, evaluator, centre, penalty, most_cost);
        }
    }
}

/* Fills `out`, which is empty, with centres whose cost is about `rise` higher at most. */
static hm_status attempt(const hm_problem *problem, const hm_solution *solution, double rise,
                         hm_solution *out, hm_error *err)
{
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
        status = hm_search_state_run(&state, HM_MEDIUM, straighten, &rise, err);
    if (status == HM_OK)
        status = hm_search_state_evaluate(&state, &state.centres, out, err);
    hm_batch_free(&state.centres);
    return status;
}

static bool any_sharp_turn(const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++)
        if (has_sharp_turn(hm_line_at(&view, j), HM_LEAST_SMOOTHING))
            return true;
    return false;
}

static hm_status tidy(const hm_problem *problem, double most_cost, hm_solution *solution,
                      hm_error *err)
{
    double rise = ALLOWANCE_USED * (most_cost / solution->cost - 1);
    for (int tried = 0; tried < ATTEMPTS && rise > 0; tried++) {
        hm_solution neat = {0};
        hm_status status = attempt(problem, solution, rise, &neat, err);
        bool accepted = status == HM_OK && neat.cost <= most_cost &&
                        neat.centres.count == solution->centres.count;
        /* A second attempt holds back twice what the first overshot. */
        rise -= 2 * hm_max(neat.cost - most_cost, 0) / solution->cost;
        rise *= ALLOWANCE_USED;
        if (accepted)
            hm_solution_swap(solution, &neat);
        hm_batch_free(&neat.centres);
        if (accepted || status != HM_OK)
            return status;
    }
    return HM_OK;
}

hm_status hm_tidy(const hm_problem *problem, double most_cost, hm_solution *solution, hm_error *err)
{
    if (solution->cost == 0 || !any_sharp_turn(&solution->centres))
        return HM_OK;
    if (!problem->watch)
        return tidy(problem, most_cost, solution, err);
    if (problem->watch->interrupted)
        return HM_OK;
    double deadline = problem->watch->deadline;
    problem->watch->deadline = 0;
    hm_status status = tidy(problem, most_cost, solution, err);
    problem->watch->deadline = deadline;
    return status;
}
