/* A penalty method: minimises each cluster's
 *     cost * (1 + penalty * (curvature + DEVIATION_PENALTY * deviation / radius)),
 * with the penalty rising in steps. */
#include "core/search/tidy.h"

#include "core/base/scalar.h"
#include "core/geometry/point.h"
#include "core/search/local/curvature.h"
#include "core/search/local/deviation.h"
#include "core/search/state.h"

static const hm_schedule PROBE = {0.1, 0.02, 3, 24, 60};
static const hm_schedule FOLLOW_UP = {0.04, 0.003, 8, 48, 200};
/* The penalty of a unit of curvature, as a share of the cluster's cost, rises from the first to the
 * last, or up to the highest if the allowance is as large. */
static const double FIRST_PENALTY = 2e-4;
static const double FIRST_LIGHT_PENALTY = 1e-3;
static const double LAST_PENALTY = 8e-3;
static const double HIGHEST_PENALTY = 3e-2;
static const double DEVIATION_PENALTY = 15;
static const double TIDY_WORK = 7e7;
/* A centre is left as it is if it has no sharper turn, about 60 degrees, and deviates from its
 * curves by at most this share of the radius more than one of them does. */
static const double SHARP_TURN = 0.6;
static const double STRAYING = 0.03;
/* One edit may add a right angle, as a corner of a channel needs, but no reversal. */
static const double MOST_CURVATURE_GAIN = 1.6;

/* An edit earns a longer fit if the first brings it within this share of the cluster's cost. */
static const double PROMISING = 0.01;
/* Costs on simplified curves are not quite exact, so the last centres within each of these shares
 * of the allowance are kept, and the first whose exact cost is within all of it are taken. */
static const double ALLOWANCE_SHARES[] = {0.95, 0.8, 0.55, 0.2};
enum {
    PENALTY_LEVELS = 8,
    TRIES_PER_CENTRE = 20,
    CHECKPOINTS = HM_COUNT_OF(ALLOWANCE_SHARES),
    MOST_DROPPED = 3,
    DEVIATION_CURVES = 16,
    COMPARED_CURVES = 4
};

typedef enum { REFIT, DROP, DROP_AND_SPLIT, TWO_OPT, RESTART, PROJECT, EDIT_KINDS } edit_kind;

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

/* Subdivides the shape to so many vertices, and moves the inner ones onto the curve. */
static void project(hm_shape *shape, hm_line curve, size_t vertices)
{
    hm_shape_subdivide(shape, vertices);
    for (hm_point *p = shape->points + 1; p + 1 < shape->points + shape->count; p++)
        *p = hm_minus(*p, hm_offset_from_curve(curve, *p));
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
    uint32_t curve = neighbourhood->queries[hm_random_below(random, neighbourhood->count)].curve;
    if (kind == RESTART)
        shape->count = hm_workset_outline(evaluator->set, curve, shape->points);
    if (kind == PROJECT)
        project(shape, evaluator->set->lines[curve],
                count + hm_random_below(random, evaluator->set->centre_vertices - count + 1));
}

/* Whether the shape last fitted to a neighbourhood is nearest to any of its curves. */
static bool serves_any(const hm_neighbourhood *neighbourhood)
{
    for (size_t i = 0; i < neighbourhood->count; i++)
        if (neighbourhood->queries[i].distance2 < neighbourhood->queries[i].limit2)
            return true;
    return false;
}

/* The curve at a share of the neighbourhood's weight. */
static uint32_t curve_at(const hm_neighbourhood *neighbourhood, double share)
{
    const hm_query *q = neighbourhood->queries, *last = q + neighbourhood->count - 1;
    double left = share * neighbourhood->weight;
    while (q < last && (left -= neighbourhood->weights[q->curve]) > 0)
        q++;
    return q->curve;
}

/* Over a systematic sample, which stays the same from one try to the next. */
static double mean_deviation(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                             hm_line line)
{
    double sum = 0, smoothing = hm_neighbourhood_smoothing(neighbourhood, evaluator->set);
    for (int i = 0; i < DEVIATION_CURVES; i++) {
        hm_line curve =
            evaluator->set->lines[curve_at(neighbourhood, (i + 0.5) / DEVIATION_CURVES)];
        sum += hm_deviation(line, curve, smoothing, NULL);
        hm_evaluator_add_work(evaluator, HM_DEVIATION_WORK * line.count * curve.count);
    }
    return sum / DEVIATION_CURVES;
}

static double penalty_of(hm_evaluator *evaluator, const hm_neighbourhood *neighbourhood,
                         const hm_shape *shape)
{
    hm_line line = hm_shape_line(shape);
    return neighbourhood->curvature_weight *
               hm_curvature(line, hm_neighbourhood_smoothing(neighbourhood, evaluator->set)) +
           neighbourhood->deviation_weight * mean_deviation(evaluator, neighbourhood, line);
}

static bool has_sharp_turn(hm_line line)
{
    for (size_t i = 1; i + 1 < line.count; i++)
        if (hm_curvature_at(line, i, HM_LEAST_SMOOTHING) > SHARP_TURN)
            return true;
    return false;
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
    neighbourhood.deviation_weight =
        DEVIATION_PENALTY * penalty * own_cost * set->scale / neighbourhood.radius;
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    double to_beat = neighbourhood.cost + penalty_of(evaluator, &neighbourhood, &shape);
    /* A new fold may well pay its penalty, but tidying is not there to add one. */
    double smoothing = hm_neighbourhood_smoothing(&neighbourhood, set);
    double most_curvature = hm_curvature(hm_shape_line(&shape), smoothing) + MOST_CURVATURE_GAIN;
    edit_kind kind = (edit_kind)hm_random_below(&evaluator->random, EDIT_KINDS);
    /* A centre with no sharp turn is here because it strays, and needs more vertices, not fewer. */
    if ((kind == DROP || kind == TWO_OPT) && !has_sharp_turn(hm_shape_line(&shape)))
        kind = PROJECT;
    edit(evaluator, &neighbourhood, kind, &shape);
    double cost =
        kind == REFIT ? neighbourhood.cost : hm_sgd_fit(evaluator, &neighbourhood, &PROBE, &shape);
    if (cost + penalty_of(evaluator, &neighbourhood, &shape) > to_beat + PROMISING * own_cost)
        return false;
    cost = hm_sgd_fit(evaluator, &neighbourhood, &FOLLOW_UP, &shape);
    bool is_better = cost + penalty_of(evaluator, &neighbourhood, &shape) < to_beat &&
                     partition->cost + (cost - neighbourhood.cost) <= most_cost &&
                     hm_curvature(hm_shape_line(&shape), smoothing) <= most_curvature &&
                     serves_any(&neighbourhood);
    if (is_better)
        hm_partition_place(partition, evaluator, centre, hm_shape_line(&shape));
    return is_better;
}

static bool strays(const hm_partition *partition, hm_evaluator *evaluator, size_t centre)
{
    hm_neighbourhood neighbourhood = hm_partition_neighbourhood(partition, evaluator, centre);
    double to_beat =
        mean_deviation(evaluator, &neighbourhood, hm_partition_line(partition, centre)) -
        STRAYING * neighbourhood.radius / partition->set->scale;
    for (int i = 0; i < COMPARED_CURVES; i++) {
        hm_shape outline;
        outline.count = hm_workset_outline(
            partition->set, curve_at(&neighbourhood, (i + 0.5) / COMPARED_CURVES), outline.points);
        if (mean_deviation(evaluator, &neighbourhood, hm_shape_line(&outline)) < to_beat)
            return true;
    }
    return false;
}

/* Gives the first centre from `*next` on, in a circle, that needs tidying; else their count. */
static size_t next_untidy(const hm_partition *partition, hm_evaluator *evaluator, size_t *next)
{
    for (size_t tried = 0; tried < partition->count; tried++) {
        size_t centre = (*next)++ % partition->count;
        if (partition->centres[centre].cost > 0 &&
            (has_sharp_turn(hm_partition_line(partition, centre)) ||
             strays(partition, evaluator, centre)))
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
            size_t centre = next_untidy(partition, evaluator, &next);
            if (centre == partition->count)
                return;
            if (try_edit(partition, evaluator, centre, penalty, most_cost))
                keep_checkpoints(job, partition, first_cost);
        }
    }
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

hm_status hm_tidy_centres(const hm_problem *problem, double most_cost, double effort,
                          hm_solution *solution, hm_error *err)
{
    if (solution->cost == 0 || most_cost <= solution->cost || problem->segments == 1)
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
