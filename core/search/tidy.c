#include "core/search/tidy.h"

#include "core/base/scalar.h"
#include "core/search/bending.h"
#include "core/search/draft.h"

static const hm_pace PROBE = {0.1, 0.02, 3, 24, 60};
static const hm_pace FOLLOW_UP = {0.04, 0.003, 8, 48, 200};
/* The price of a unit of bending, as a share of the cluster's cost, rises from the first to the
 * last, or up to the dearest if the allowance is as large. */
static const double FIRST_PRICE = 2e-4;
static const double LAST_PRICE = 8e-3;
static const double DEAREST_PRICE = 3e-2;
static const double TIDY_WORK = 2e8;
/* A centre with no sharper turn, about 60 degrees, is left as it is. */
static const double SHARP_TURN = 0.6;

/* An edit earns a longer fit if the first brings it within this share of the cluster's cost. */
static const double PROMISING = 0.01;
/* Some allowance is held back, as costs on simplified curves are not quite exact. */
static const double ALLOWANCE_USED = 0.9;
enum { PRICES = 8, TRIES_PER_CENTRE = 40, ATTEMPTS = 2, MOST_DROPPED = 3 };

typedef enum { REFIT, DROP, DROP_AND_SPLIT, REWIRE, RESTART, EDIT_KINDS } edit_kind;

static void drop_turns(hm_shape *shape, double blur, hm_random *random)
{
    size_t drops = 1 + hm_random_below(random, MOST_DROPPED);
    for (; drops > 0 && shape->count > 2; drops--) {
        hm_line line = hm_shape_line(shape);
        double left = hm_random_uniform(random) * hm_bending(line, blur);
        size_t at = 1;
        while (at + 2 < line.count && (left -= hm_bending_at(line, at, blur)) > 0)
            at++;
        /* A turn also goes with the vertex before or after it. */
        hm_shape_remove(shape, at - 1 + hm_random_below(random, 3));
    }
}

static void edit(hm_gauge *gauge, const hm_patch *patch, edit_kind kind, hm_shape *shape)
{
    hm_random *random = &gauge->random;
    size_t count = shape->count;
    if (kind == DROP || kind == DROP_AND_SPLIT)
        drop_turns(shape, hm_patch_blur(patch, gauge->set), random);
    if (kind == DROP_AND_SPLIT)
        hm_shape_subdivide(shape, hm_min_size(count + 1, gauge->set->centre_vertices));
    if (kind == REWIRE)
        hm_shape_rewire(shape, random);
    if (kind == RESTART) {
        uint32_t curve = patch->queries[hm_random_below(random, patch->count)].curve;
        shape->count = hm_workset_outline(gauge->set, curve, shape->points);
    }
}

/* Whether the shape last fitted to a patch is nearest to any of its curves. */
static bool serves_any(const hm_patch *patch)
{
    for (size_t i = 0; i < patch->count; i++)
        if (patch->queries[i].distance2 < patch->queries[i].limit2)
            return true;
    return false;
}

static double bending_cost(const hm_patch *patch, const hm_workset *set, const hm_shape *shape)
{
    return patch->stiffness * hm_bending(hm_shape_line(shape), hm_patch_blur(patch, set));
}

static void try_edit(hm_partition *partition, hm_gauge *gauge, size_t centre, double price,
                     double most_cost)
{
    const hm_workset *set = partition->set;
    double own_cost = partition->centres[centre].cost;
    hm_patch patch = hm_partition_patch(partition, gauge, centre);
    patch.stiffness = price * own_cost;
    if (patch.radius == 0)
        return;
    hm_shape shape;
    hm_shape_set(&shape, hm_partition_line(partition, centre));
    double to_beat = patch.cost + bending_cost(&patch, set, &shape);
    edit_kind kind = (edit_kind)hm_random_below(&gauge->random, EDIT_KINDS);
    edit(gauge, &patch, kind, &shape);
    double cost = kind == REFIT ? patch.cost : hm_fit_shape(gauge, &patch, &PROBE, &shape);
    if (cost + bending_cost(&patch, set, &shape) > to_beat + PROMISING * own_cost)
        return;
    cost = hm_fit_shape(gauge, &patch, &FOLLOW_UP, &shape);
    if (cost + bending_cost(&patch, set, &shape) < to_beat &&
        partition->cost + (cost - patch.cost) <= most_cost && serves_any(&patch))
        hm_partition_place(partition, gauge, centre, hm_shape_line(&shape));
}

static bool has_sharp_turn(hm_line line, double blur)
{
    for (size_t i = 1; i + 1 < line.count; i++)
        if (hm_bending_at(line, i, blur) > SHARP_TURN)
            return true;
    return false;
}

/* Gives the first centre from `*next` on, in a circle, that needs tidying; else their count. */
static size_t next_untidy(const hm_partition *partition, size_t *next)
{
    for (size_t tried = 0; tried < partition->count; tried++) {
        size_t centre = (*next)++ % partition->count;
        if (partition->centres[centre].cost > 0 &&
            has_sharp_turn(hm_partition_line(partition, centre), HM_LEAST_BLUR))
            return centre;
    }
    return partition->count;
}

/* `context` is the share by which the cost may rise. */
static void straighten(const void *context, hm_partition *partition, hm_gauge *gauge)
{
    double rise = *(const double *)context, most_cost = partition->cost * (1 + rise);
    double last_price = hm_clamp(rise, LAST_PRICE, DEAREST_PRICE);
    size_t next = 0;
    for (int level = 0; level < PRICES; level++) {
        double price = FIRST_PRICE * pow(last_price / FIRST_PRICE, (double)level / (PRICES - 1));
        double end = (double)gauge->work + TIDY_WORK / PRICES;
        size_t last = next + TRIES_PER_CENTRE * partition->count;
        while (next < last && (double)gauge->work < end && !hm_crew_stopped(gauge->crew)) {
            size_t centre = next_untidy(partition, &next);
            if (centre == partition->count)
                return;
            try_edit(partition, gauge, centre, price, most_cost);
        }
    }
}

/* Fills `out`, which is empty, with centres whose cost is about `rise` higher at most. */
static hm_status attempt(const hm_problem *problem, const hm_solution *solution, double rise,
                         hm_solution *out, hm_error *err)
{
    hm_draft draft;
    hm_draft_init(&draft, problem, &solution->centres);
    double weight = 0;
    for (size_t i = 0; i < problem->curves.count; i++)
        weight += hm_weight_at(&problem->curves, i);
    draft.typical = sqrt(solution->cost / weight);
    draft.crew.cost = solution->cost;
    hm_curves given = hm_batch_view(&solution->centres);
    hm_status status = hm_batch_add_all(&draft.centres, &given, err);
    if (status == HM_OK)
        status = hm_draft_rework(&draft, HM_MEDIUM, straighten, &rise, err);
    if (status == HM_OK)
        status = hm_draft_appraise(&draft, &draft.centres, out, err);
    hm_batch_free(&draft.centres);
    return status;
}

static bool any_sharp_turn(const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    for (size_t j = 0; j < view.count; j++)
        if (has_sharp_turn(hm_line_at(&view, j), HM_LEAST_BLUR))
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
