/* The moves of an iterated local search: edit one centre or swap one for another, descend again,
 * and keep the result if it costs less. */
#include "core/search/local/moves.h"

#include "core/geometry/point.h"
#include "core/search/local/descent.h"

static const hm_schedule PROBE = {0.1, 0.02, 4, 24, 80};
static const hm_schedule RECOVERY = {0.4, 0.01, 4, 48, 80};
static const hm_schedule FOLLOW_UP = {0.04, 0.005, 6, 32, 160};
/* An edit earns a longer fit if the first brings it within this share of its centre's cost. */
static const double PROMISING = 0.02;
/* A swap goes on while this many more rounds like its last would make it pay. */
static const double EXTRAPOLATION = 2;
/* The centre that a swap removes is missed at most this many times more than the least. */
static const double REMOVAL_NOISE = 2;
/* A new vertex goes this share of the way to the point that is served worst. */
static const double NEW_VERTEX_REACH = 0.75;
/* A swap that fails by less than this share of a mean cluster's cost gets further edits. They gain
 * less in a cluster of more than so many curves, and the share falls in proportion. */
static const double NEAR_MISS = 0.3;
static const double SMALL_CLUSTER = 16;
static const double PERTURB_RADII = 2;
enum { SWAP_ROUNDS = 8, CATCH_UP_EDITS = 24, SEEDING_DRAWS = 2 };

typedef enum {
    REFIT,
    REINSERT,
    TWO_OPT,
    RESTART,
    PERTURB,
    RELOCATE,
    CROSSOVER,
    MOVE_KINDS
} move_kind;

static move_kind draw_kind(hm_random *random, bool bends)
{
    static const size_t for_segments[MOVE_KINDS] = {
        [REFIT] = 2, [RESTART] = 1, [PERTURB] = 1, [RELOCATE] = 2, [CROSSOVER] = 2};
    static const size_t for_polylines[MOVE_KINDS] = {
        [REFIT] = 2,   [REINSERT] = 9, [TWO_OPT] = 2,  [RESTART] = 2,
        [PERTURB] = 1, [RELOCATE] = 1, [CROSSOVER] = 1};
    const size_t *odds = bends ? for_polylines : for_segments;
    size_t total = 0, kind = 0;
    for (size_t i = 0; i < MOVE_KINDS; i++)
        total += odds[i];
    for (size_t left = hm_random_below(random, total); left >= odds[kind]; kind++)
        left -= odds[kind];
    return (move_kind)kind;
}

/* An outline always keeps a curve's ends, which the best centre for it need not do unless the
 * distance is directed. */
static void restart(hm_evaluator *evaluator, uint32_t member, hm_shape *shape)
{
    const hm_workset *set = evaluator->set;
    size_t count = shape->count;
    if (!set->directed && set->lines[member].count > set->centre_vertices &&
        hm_random_below(&evaluator->random, 2)) {
        hm_shape_sample(shape, set->lines[member], set->centre_vertices, &evaluator->random);
    } else {
        shape->count = hm_workset_outline(set, member, shape->points);
        hm_shape_subdivide(shape, count);
    }
}

static void edit(hm_evaluator *evaluator, move_kind kind, uint32_t member, double radius,
                 hm_shape *shape)
{
    const hm_workset *set = evaluator->set;
    if (kind == REINSERT) {
        hm_point target = hm_sgd_worst_point(evaluator, member, shape, NEW_VERTEX_REACH);
        if (shape->count == set->centre_vertices)
            hm_shape_drop_vertex(shape, &evaluator->random);
        hm_shape_add_vertex(shape, target, &evaluator->random);
    } else if (kind == TWO_OPT) {
        hm_shape_two_opt(shape, &evaluator->random);
    } else if (kind == RESTART) {
        restart(evaluator, member, shape);
    } else if (kind == PERTURB) {
        double distance =
            PERTURB_RADII * hm_random_uniform(&evaluator->random) * radius / set->scale;
        hm_shape_perturb(shape, distance, &evaluator->random);
    }
}

/* Edits the centre of a badly served curve, and fits it again. */
static void reshape(hm_partition *partition, hm_evaluator *evaluator, move_kind kind,
                    uint32_t member)
{
    size_t centre = partition->assignments[member].nearest;
    hm_neighbourhood neighbourhood = hm_partition_neighbourhood(partition, evaluator, centre);
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    edit(evaluator, kind, member, neighbourhood.radius, &shape);
    double cost = kind == REFIT ? neighbourhood.cost
                                : hm_sgd_fit(evaluator, &neighbourhood,
                                             kind == PERTURB ? &RECOVERY : &PROBE, &shape);
    if (cost > neighbourhood.cost + PROMISING * partition->centres[centre].cost)
        return;
    if (hm_sgd_fit(evaluator, &neighbourhood, &FOLLOW_UP, &shape) < neighbourhood.cost) {
        partition->centres[centre].reassigned = 0;
        hm_partition_place(partition, evaluator, centre, hm_shape_line(&shape));
        hm_descent_round(partition, evaluator);
    }
}

/* Removes a centre that is little missed, other than the newest. `noise` lets others be chosen. */
static void remove_one(hm_partition *partition, hm_evaluator *evaluator, double noise)
{
    size_t chosen = 0;
    double least = INFINITY;
    for (size_t j = 0; j + 1 < partition->count; j++) {
        double removal_cost = partition->centres[j].removal_cost *
                              (1 + noise * hm_random_uniform(&evaluator->random));
        if (removal_cost < least) {
            least = removal_cost;
            chosen = j;
        }
    }
    hm_partition_remove(partition, evaluator, chosen);
}

static void keep_if_better(hm_partition *partition, const hm_partition *trial)
{
    if (trial->cost < partition->cost)
        hm_partition_copy(partition, trial);
}

/* Fitted centres that share both ends are copies of each other. */
static bool has_centre(const hm_partition *partition, hm_line line)
{
    for (size_t j = 0; j < partition->count; j++) {
        hm_line own = hm_partition_line(partition, j);
        if (own.count == line.count && hm_distance2(own.points[0], line.points[0]) == 0 &&
            hm_distance2(own.points[own.count - 1], line.points[own.count - 1]) == 0)
            return true;
    }
    return false;
}

/* The centres that a swap has changed have had one quick fit, and those they replace many edits.
 * So a swap that only just fails gets some edits of them too. */
static void catch_up(hm_partition *trial, const hm_partition *before, hm_evaluator *evaluator)
{
    double count = (double)before->count, members = (double)before->set->count / count;
    double near = NEAR_MISS * hm_min(SMALL_CLUSTER / members, 1) * before->cost / count;
    size_t edits_left = CATCH_UP_EDITS;
    for (size_t draw = 0; draw < CATCH_UP_EDITS * trial->count; draw++) {
        double gap = trial->cost - before->cost;
        if (gap < 0 || gap >= near * (double)edits_left / CATCH_UP_EDITS ||
            hm_workers_stopped(evaluator->workers))
            return;
        uint32_t member = hm_partition_draw_member(trial, evaluator);
        if (!has_centre(before, hm_partition_line(trial, trial->assignments[member].nearest))) {
            reshape(trial, evaluator, REINSERT, member);
            edits_left--;
        }
    }
}

/* Ends a swap, once the trial has its new centre: an old one goes and the others adapt.
 * `is_new` says that the centre has only had a quick fit. */
static void finish_swap(hm_partition *partition, hm_move_space *space, bool is_new)
{
    hm_partition *trial = &space->trial;
    remove_one(trial, &space->evaluator, REMOVAL_NOISE);
    for (int round = 0; round < SWAP_ROUNDS; round++) {
        double before = trial->cost;
        if (!hm_descent_round(trial, &space->evaluator) ||
            trial->cost - EXTRAPOLATION * (before - trial->cost) > partition->cost)
            break;
    }
    if (is_new && trial->set->centre_vertices > 2)
        catch_up(trial, partition, &space->evaluator);
    keep_if_better(partition, trial);
}

static void relocate(hm_partition *partition, hm_move_space *space)
{
    hm_partition *trial = &space->trial;
    hm_partition_copy(trial, partition);
    if (!hm_descent_seed_one(trial, &space->evaluator, SEEDING_DRAWS))
        return;
    hm_descent_refit(trial, &space->evaluator, trial->count - 1, &PROBE);
    finish_swap(partition, space, true);
}

/* Starts a trial with one more centre, unless the partition has it already. */
static bool try_adding(const hm_partition *partition, hm_move_space *space, hm_line line)
{
    if (has_centre(partition, line))
        return false;
    hm_partition_copy(&space->trial, partition);
    hm_partition_place(&space->trial, &space->evaluator, partition->count, line);
    return true;
}

static void crossover(hm_partition *partition, hm_move_space *space, const hm_batch *donor)
{
    hm_curves centres = hm_batch_view(donor);
    size_t chosen = hm_random_below(&space->evaluator.random, centres.count);
    if (try_adding(partition, space, hm_line_at(&centres, chosen)))
        finish_swap(partition, space, false);
}

void hm_move(hm_partition *partition, hm_move_space *space, const hm_batch *donor)
{
    move_kind kind = draw_kind(&space->evaluator.random, partition->set->centre_vertices > 2);
    if (kind == RELOCATE)
        relocate(partition, space);
    else if (kind == CROSSOVER)
        crossover(partition, space, donor);
    else
        reshape(partition, &space->evaluator, kind,
                hm_partition_draw_member(partition, &space->evaluator));
}

void hm_move_recombine(hm_partition *partition, hm_move_space *space, const hm_partition *donor)
{
    for (size_t j = 0; j < donor->count && !hm_workers_stopped(space->evaluator.workers); j++) {
        if (try_adding(partition, space, hm_partition_line(donor, j))) {
            remove_one(&space->trial, &space->evaluator, 0);
            keep_if_better(partition, &space->trial);
        }
    }
}
