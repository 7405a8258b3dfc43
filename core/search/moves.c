#include "core/search/moves.h"

#include "core/geometry/point.h"
#include "core/search/descent.h"

static const hm_pace PROBE = {0.1, 0.02, 4, 24, 80};
static const hm_pace RECOVERY = {0.4, 0.01, 4, 48, 80};
static const hm_pace FOLLOW_UP = {0.04, 0.005, 6, 32, 160};
/* An edit earns a longer fit if the first brings it within this share of its centre's cost. */
static const double PROMISING = 0.02;
/* An exchange goes on while this many more rounds like its last would make it pay. */
static const double OPTIMISM = 2;
/* The centre that an exchange removes is missed at most this many times more than the least. */
static const double REMOVAL_BLUR = 2;
/* A new vertex goes this share of the way to the point that is served worst. */
static const double WISH_REACH = 0.75;
static const double SHAKE_RADII = 2;
enum { EXCHANGE_ROUNDS = 8, PLANTING_DRAWS = 2 };

typedef enum { REFIT, REINSERT, REWIRE, RESTART, SHAKE, RELOCATE, GRAFT, MOVE_KINDS } move_kind;

static move_kind draw_kind(hm_random *random, bool bends)
{
    static const size_t for_segments[MOVE_KINDS] = {
        [REFIT] = 2, [RESTART] = 1, [SHAKE] = 1, [RELOCATE] = 2, [GRAFT] = 2};
    static const size_t for_polylines[MOVE_KINDS] = {
        [REFIT] = 2, [REINSERT] = 9, [REWIRE] = 2, [RESTART] = 2,
        [SHAKE] = 1, [RELOCATE] = 1, [GRAFT] = 1};
    const size_t *odds = bends ? for_polylines : for_segments;
    size_t total = 0, kind = 0;
    for (size_t i = 0; i < MOVE_KINDS; i++)
        total += odds[i];
    for (size_t left = hm_random_below(random, total); left >= odds[kind]; kind++)
        left -= odds[kind];
    return (move_kind)kind;
}

/* An outline always keeps a curve's ends, which the best centre for it need not do. */
static void restart(hm_gauge *gauge, uint32_t member, hm_shape *shape)
{
    const hm_workset *set = gauge->set;
    size_t count = shape->count;
    if (set->lines[member].count > set->centre_vertices && hm_random_below(&gauge->random, 2)) {
        hm_shape_sample(shape, set->lines[member], set->centre_vertices, &gauge->random);
    } else {
        shape->count = hm_workset_outline(set, member, shape->points);
        hm_shape_subdivide(shape, count);
    }
}

static void edit(hm_gauge *gauge, move_kind kind, uint32_t member, double radius, hm_shape *shape)
{
    const hm_workset *set = gauge->set;
    if (kind == REINSERT) {
        hm_point wish = hm_fit_wish(gauge, member, shape, WISH_REACH);
        if (shape->count == set->centre_vertices)
            hm_shape_drop_vertex(shape, &gauge->random);
        hm_shape_add_vertex(shape, wish, &gauge->random);
    } else if (kind == REWIRE) {
        hm_shape_rewire(shape, &gauge->random);
    } else if (kind == RESTART) {
        restart(gauge, member, shape);
    } else if (kind == SHAKE) {
        double distance = SHAKE_RADII * hm_random_uniform(&gauge->random) * radius / set->scale;
        hm_shape_shake(shape, distance, &gauge->random);
    }
}

/* Edits the centre of a badly served curve, and fits it again. */
static void reshape(hm_partition *partition, hm_gauge *gauge, move_kind kind)
{
    uint32_t member = hm_partition_draw(partition, gauge, 1);
    size_t centre = partition->services[member].nearest;
    hm_patch patch = hm_partition_patch(partition, gauge, centre);
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    edit(gauge, kind, member, patch.radius, &shape);
    double cost = kind == REFIT
                      ? patch.cost
                      : hm_fit_shape(gauge, &patch, kind == SHAKE ? &RECOVERY : &PROBE, &shape);
    if (cost > patch.cost + PROMISING * partition->centres[centre].cost)
        return;
    if (hm_fit_shape(gauge, &patch, &FOLLOW_UP, &shape) < patch.cost) {
        partition->centres[centre].unsettled = 0;
        hm_partition_place(partition, gauge, centre, hm_shape_line(&shape));
        hm_descent_settle(partition, gauge);
    }
}

/* Removes a centre that is little missed, other than the newest. `blur` lets others be chosen. */
static void remove_one(hm_partition *partition, hm_gauge *gauge, double blur)
{
    size_t chosen = 0;
    double least = INFINITY;
    for (size_t j = 0; j + 1 < partition->count; j++) {
        double loss = partition->centres[j].loss * (1 + blur * hm_random_uniform(&gauge->random));
        if (loss < least) {
            least = loss;
            chosen = j;
        }
    }
    hm_partition_remove(partition, gauge, chosen);
}

static void keep_if_better(hm_partition *partition, const hm_partition *trial)
{
    if (trial->cost < partition->cost)
        hm_partition_copy(partition, trial);
}

/* Ends an exchange, once the trial has its new centre: an old one goes and the others adapt. */
static void finish_exchange(hm_partition *partition, hm_mover *mover)
{
    hm_partition *trial = &mover->trial;
    remove_one(trial, &mover->gauge, REMOVAL_BLUR);
    for (int round = 0; round < EXCHANGE_ROUNDS; round++) {
        double before = trial->cost;
        if (!hm_descent_settle(trial, &mover->gauge) ||
            trial->cost - OPTIMISM * (before - trial->cost) > partition->cost)
            break;
    }
    keep_if_better(partition, trial);
}

static void relocate(hm_partition *partition, hm_mover *mover)
{
    hm_partition *trial = &mover->trial;
    hm_partition_copy(trial, partition);
    if (!hm_descent_plant(trial, &mover->gauge, PLANTING_DRAWS))
        return;
    hm_descent_refit(trial, &mover->gauge, trial->count - 1, &PROBE);
    finish_exchange(partition, mover);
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

/* Starts a trial with one more centre, unless the partition has it already. */
static bool try_adding(const hm_partition *partition, hm_mover *mover, hm_line line)
{
    if (has_centre(partition, line))
        return false;
    hm_partition_copy(&mover->trial, partition);
    hm_partition_place(&mover->trial, &mover->gauge, partition->count, line);
    return true;
}

static void graft(hm_partition *partition, hm_mover *mover, const hm_batch *donor)
{
    hm_curves centres = hm_batch_view(donor);
    size_t chosen = hm_random_below(&mover->gauge.random, centres.count);
    if (try_adding(partition, mover, hm_line_at(&centres, chosen)))
        finish_exchange(partition, mover);
}

void hm_move(hm_partition *partition, hm_mover *mover, const hm_batch *donor)
{
    move_kind kind = draw_kind(&mover->gauge.random, partition->set->centre_vertices > 2);
    if (kind == RELOCATE)
        relocate(partition, mover);
    else if (kind == GRAFT)
        graft(partition, mover, donor);
    else
        reshape(partition, &mover->gauge, kind);
}

void hm_move_absorb(hm_partition *partition, hm_mover *mover, const hm_partition *donor)
{
    for (size_t j = 0; j < donor->count && !hm_crew_stopped(mover->gauge.crew); j++) {
        if (try_adding(partition, mover, hm_partition_line(donor, j))) {
            remove_one(&mover->trial, &mover->gauge, 0);
            keep_if_better(partition, &mover->trial);
        }
    }
}
