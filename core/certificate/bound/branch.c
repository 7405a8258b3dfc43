/* Branch and bound on where the centres lie. With n_i centres in box B_i,
 *     cost >= sum of w m - sum of n_i (max of G over B_i).
 * Each pass searches the cases depth first for a proof of one aim, and the next aims higher. So the
 * bound rises as time goes by, and only the path to the current case is in memory. */
#include "core/certificate/bound/branch.h"

#include "core/base/array.h"

#include <string.h>

/* As shares of the gap that the aim leaves. */
#define FIRST_TEMPERATURE 0.5
#define LEAST_TEMPERATURE 0.06
#define LEAST_SLACK 0.03

#define ROOM_USED 0.999   /* of the room above the aim, by a box search */
#define PASS_GAIN 0.25    /* a pass closes this share of the gap */
#define CEILING_SHARE 0.1 /* of what a relaxation loses anyway, this much more is given up */
#define MINORITY 0.1      /* of a centre, which a cut must have on each side */

enum {
    MOST_ATTEMPTS = 4, /* at one case before it is cut */
    SAVED_MULTIPLIERS = 1 << 18,
    /* Past this many cuts for each centre, every few halves the widest box. So all boxes shrink. */
    FREE_CUTS = 8,
    HALVING_PERIOD = 3
};

typedef struct {
    double position, share;
} mass;

typedef struct {
    hm_proof_stage *stage;
    double deadline; /* in work spent */
    double aim;
    hm_cut *cuts;
    size_t depth, cut_capacity;
    double *saved; /* multipliers of the cases on the path, as far as there is room */
    size_t saved_depth;
    mass *masses;
} brancher;

static bool has_work_left(const brancher *b)
{
    const hm_budget *budget = &b->stage->proof->budget;
    return !budget->over && budget->spent < b->deadline;
}

/* The most that is worth proving in this space. */
static double final_aim(const hm_proof_stage *stage)
{
    const hm_proof *proof = stage->proof;
    double lost = stage->space->exact ? 0 : proof->cost - stage->ceiling;
    double top = proof->cost - (lost * (1 + CEILING_SHARE)) - (HM_LEAST_GAP * proof->cost);
    return hm_min(hm_proof_goal(proof), top);
}

static int compare_masses(const void *first, const void *second)
{
    const mass *a = first, *b = second;
    if (a->position != b->position)
        return a->position < b->position ? -1 : 1;
    return (a->share > b->share) - (a->share < b->share);
}

static size_t list_masses(const brancher *b, size_t region, size_t dimension)
{
    const hm_dual *dual = &b->stage->dual;
    size_t count;
    const hm_member *members = hm_dual_members(dual, region, &count);
    for (size_t i = 0; i < count; i++)
        b->masses[i] =
            (mass){hm_candidate_point(&dual->candidates, members[i].candidate)[dimension],
                   members[i].share};
    qsort(b->masses, count, sizeof *b->masses, compare_masses);
    return count;
}

/* The dual may spread one centre over distant places. Along a dimension, the centre of rank `below`
 * is the mass from `below` to `below + 1`; a cut at its mean is worth its variance. */
static void find_spread_centre(const brancher *b, hm_cut cut, hm_cut *best, double *best_worth)
{
    size_t count = list_masses(b, cut.region, cut.dimension);
    const double *box = hm_region_box(&b->stage->regions, cut.region);
    double low = box[cut.dimension], high = box[b->stage->space->dimensions + cut.dimension];
    double before = 0;
    size_t first = 0;
    for (cut.below = 0; cut.below < b->stage->regions.centres[cut.region]; cut.below++) {
        double from = (double)cut.below + MINORITY, to = (double)cut.below + 1 - MINORITY;
        for (; first < count && before + b->masses[first].share < from; first++)
            before += b->masses[first].share;
        double sum = 0, squares = 0, at = before;
        for (size_t i = first; i < count && at < to; i++) {
            double part = hm_min(at + b->masses[i].share, to) - hm_max(at, from);
            double offset = b->masses[i].position - b->masses[first].position;
            sum += part * offset / (to - from);
            squares += part * offset * offset / (to - from);
            at += b->masses[i].share;
        }
        if (at < to)
            return;
        cut.position = b->masses[first].position + sum;
        if (squares - (sum * sum) > *best_worth && cut.position > low && cut.position < high) {
            *best_worth = squares - (sum * sum);
            *best = cut;
        }
    }
}

static hm_cut halve_widest(const hm_proof_stage *stage, double *width)
{
    hm_cut cut = {0};
    *width = 0;
    for (size_t region = 0; region < stage->regions.count; region++) {
        const double *low = hm_region_box(&stage->regions, region);
        const double *high = low + stage->space->dimensions;
        size_t j = hm_space_widest_side(stage->space, low);
        if (high[j] - low[j] > *width) {
            *width = high[j] - low[j];
            cut = (hm_cut){region, j, stage->regions.centres[region] / 2, (low[j] + high[j]) / 2,
                           false};
        }
    }
    return cut;
}

static bool is_deep(const brancher *b)
{
    return b->depth > FREE_CUTS * (b->stage->dual.k + 1);
}

/* False if the boxes are too small to cut. */
static bool choose_cut(const brancher *b, hm_cut *cut)
{
    double width, worth = HM_ROUNDING_MARGIN * HM_ROUNDING_MARGIN;
    *cut = halve_widest(b->stage, &width);
    if (!is_deep(b) || b->depth % HALVING_PERIOD != 0)
        for (size_t region = 0; region < b->stage->regions.count; region++)
            for (size_t j = 0; j < b->stage->space->dimensions; j++)
                find_spread_centre(b, (hm_cut){.region = region, .dimension = j}, cut, &worth);
    return width > HM_ROUNDING_MARGIN;
}

/* Needs no multipliers, and tends to the cost as the boxes shrink. */
static hm_status bound_by_middles(hm_proof_stage *stage, double *bound, hm_error *err)
{
    const hm_space *space = stage->space;
    double width;
    halve_widest(stage, &width);
    hm_assignment_clear(&stage->assignment);
    for (size_t region = 0; region < stage->regions.count; region++) {
        const double *box = hm_region_box(&stage->regions, region);
        for (size_t j = 0; j < space->dimensions; j++)
            stage->points[j] = (box[j] + box[space->dimensions + j]) / 2;
        hm_assignment_add(&stage->assignment, stage->points, &stage->proof->budget);
    }
    double *least2 = stage->assignment.nearest, cost, tau;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double least = hm_scaled_least_distance(space->scaling, least2[slot], width);
        least2[slot] = least * least;
    }
    HM_TRY(hm_capped_cost(space->scaling, least2, space->weights, hm_space_slots(space), &cost,
                          &tau, err));
    *bound = cost - (hm_proof_rounding(stage->proof) *
                     (cost + (2 * space->scaling->outlier_weight * tau)));
    return HM_OK;
}

/* Tries to prove the aim for the current case without cutting it. */
static hm_status bound_case(brancher *b, double *bound, hm_error *err)
{
    hm_proof_stage *stage = b->stage;
    const hm_budget *budget = &stage->proof->budget;
    HM_TRY(hm_regions_set(&stage->regions, stage->space, stage->dual.k, b->cuts, b->depth, err));
    HM_TRY(hm_dual_begin(&stage->dual, &stage->regions, err));
    *bound = 0;
    if (is_deep(b))
        HM_TRY(bound_by_middles(stage, bound, err));
    double gap = stage->ceiling - b->aim, temperature = FIRST_TEMPERATURE * gap;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && *bound < b->aim; attempt++) {
        HM_TRY(hm_stage_optimise(stage, temperature, LEAST_TEMPERATURE * gap, b->aim,
                                 b->deadline - budget->spent, err));
        double room = stage->dual.estimate - b->aim;
        if (room < LEAST_SLACK * gap || !has_work_left(b))
            break;
        bool finished;
        HM_TRY(hm_stage_bound(stage, room * ROOM_USED, b->deadline - budget->spent, bound,
                              &finished, err));
        temperature = stage->temperature;
    }
    return HM_OK;
}

static double *saved_multipliers(const brancher *b, size_t depth)
{
    return b->saved + (depth * hm_space_slots(b->stage->space));
}

static void save_multipliers(brancher *b)
{
    if (b->depth < b->saved_depth)
        memcpy(saved_multipliers(b, b->depth), b->stage->dual.multipliers,
               hm_space_slots(b->stage->space) * sizeof(double));
}

static void restore_multipliers(brancher *b, size_t depth)
{
    if (depth < b->saved_depth)
        memcpy(b->stage->dual.multipliers, saved_multipliers(b, depth),
               hm_space_slots(b->stage->space) * sizeof(double));
}

/* False when no case is left. */
static bool move_to_next_case(brancher *b)
{
    while (b->depth > 0 && b->cuts[b->depth - 1].upper)
        b->depth--;
    if (b->depth == 0)
        return false;
    b->cuts[b->depth - 1].upper = true;
    restore_multipliers(b, b->depth - 1);
    return true;
}

static hm_status run_pass(brancher *b, bool *proved, hm_error *err)
{
    hm_proof_stage *stage = b->stage;
    double least = INFINITY;
    *proved = false;
    b->depth = 0;
    restore_multipliers(b, 0);
    while (!*proved && has_work_left(b)) {
        double bound;
        HM_TRY(bound_case(b, &bound, err));
        if (bound >= b->aim) {
            least = hm_min(least, bound);
            *proved = !move_to_next_case(b);
            continue;
        }
        HM_TRY(hm_dual_step(&stage->dual, stage->temperature, err));
        hm_cut cut;
        if (!choose_cut(b, &cut))
            return HM_OK;
        save_multipliers(b);
        HM_TRY(HM_RESERVE(b->cuts, b->cut_capacity, b->depth + 1, err));
        b->cuts[b->depth++] = cut;
        HM_TRY(hm_stage_round(stage, err));
        b->aim = hm_min(b->aim, final_aim(stage));
        if (b->aim <= stage->proof->bound)
            return HM_OK;
    }
    if (*proved)
        hm_proof_raise(stage->proof, least);
    return HM_OK;
}

static hm_status run_passes(brancher *b, hm_error *err)
{
    hm_proof_stage *stage = b->stage;
    const hm_budget *budget = &stage->proof->budget;
    save_multipliers(b);
    for (bool proved = true; proved && stage->proof->bound < final_aim(stage);) {
        double bound = stage->proof->bound;
        b->aim = hm_min(bound + (PASS_GAIN * (stage->ceiling - bound)), final_aim(stage));
        double before = budget->spent;
        HM_TRY(run_pass(b, &proved, err));
        /* The next pass would take longer, and one that is cut short proves nothing. */
        if (!hm_watch_is_timed(budget->watch) &&
            budget->spent - before > b->deadline - budget->spent)
            break;
    }
    return HM_OK;
}

hm_status hm_branch(hm_proof_stage *stage, double allowance, hm_error *err)
{
    size_t slots = hm_space_slots(stage->space);
    size_t saved_depth = hm_max_size(SAVED_MULTIPLIERS / slots, 1);
    brancher b = {.stage = stage,
                  .deadline = stage->proof->budget.spent + allowance,
                  .saved = HM_NEW(double, (saved_depth * slots)),
                  .saved_depth = saved_depth,
                  .masses = HM_NEW(mass, stage->dual.candidates.capacity)};
    hm_status status = b.saved && b.masses ? run_passes(&b, err) : hm_out_of_memory(err);
    free(b.cuts);
    free(b.saved);
    free(b.masses);
    return status;
}
