/* Solves the Lagrangian dual in one space by column generation, and proves its value by spatial
 * branch and bound on the gain. A point that gains more than the dual knew becomes a candidate. */
#include "core/certificate/bound/stage.h"

#include "core/base/array.h"

#include <string.h>

#define AMPLE_ROOM 0.55        /* above the goal, as a share of what the cost leaves */
#define FIRST_TEMPERATURE 0.04 /* as a share of the cost */
#define GAIN_PER_COST 1.0      /* of all k centres, at the start */
#define STALL 0.05   /* a round that adds less than this share of the temperature is idle */
#define FIND_USE 1.0 /* what a point from a box search is credited with */

/* As shares of a box search's slack. */
#define VIOLATION_GAP 0.2   /* under the threshold */
#define VIOLATION_STEP 0.05 /* the least that a violator moves it */
#define EASING 0.25         /* the rise at each check, once work runs short */

/* As shares of the work left. */
#define CHECK_SHARE 0.25 /* between two checks of a box search */
#define SHORT_SHARE 0.2  /* of what a box search began with: below it, work runs short */
#define POLISH_SHARE 0.3 /* the most for polishing centres */

#define WORTH_POLISHING 0.05 /* a saving, as a share of epsilon */

enum { MOST_ROUNDS = 24, MOST_IDLE_ROUNDS = 2 };

static hm_status start_from_centres(hm_proof_stage *stage, hm_error *err)
{
    const hm_space *space = stage->space;
    hm_curves centres = hm_batch_view(&stage->proof->solution->centres);
    size_t count = hm_min_size(centres.count, stage->dual.k);
    hm_assignment_clear(&stage->assignment);
    for (size_t i = 0; i < count && !stage->proof->budget.over; i++) {
        double *point = stage->points + (i * space->dimensions);
        space->embed(space, hm_line_at(&centres, i), point);
        hm_assignment_add(&stage->assignment, point, &stage->proof->budget);
    }
    HM_TRY(hm_assignment_cost(&stage->assignment, &stage->ceiling, err));
    stage->polished = stage->ceiling;
    stage->temperature =
        FIRST_TEMPERATURE * hm_max(stage->ceiling, HM_LEAST_GAP * stage->proof->cost);
    HM_TRY(hm_level_multipliers(space->scaling, hm_assignment_clusters(&stage->assignment),
                                GAIN_PER_COST, stage->dual.multipliers, err));
    HM_TRY(hm_dual_begin(&stage->dual, &stage->regions, err));
    HM_TRY(hm_dual_offer(&stage->dual, stage->points, stage->assignment.count, 1, err));
    return hm_generate(&stage->generator, err);
}

hm_status hm_stage_init(hm_proof_stage *stage, hm_proof *proof, const hm_space *space,
                        hm_error *err)
{
    const hm_problem *problem = proof->problem;
    *stage = (hm_proof_stage){.proof = proof,
                              .space = space,
                              .points = HM_NEW(double, problem->k * space->dimensions),
                              .model = {.growth = (double)space->dimensions / 3}};
    if (!stage->points)
        return hm_out_of_memory(err);
    HM_TRY(hm_regions_set(&stage->regions, space, problem->k, NULL, 0, err));
    HM_TRY(hm_dual_init(&stage->dual, space, problem->k, &proof->budget, err));
    HM_TRY(hm_generator_init(&stage->generator, &stage->dual, problem->pool, problem->seed, err));
    HM_TRY(hm_box_search_create(space, problem->pool, &proof->budget, &stage->search, err));
    HM_TRY(hm_assignment_init(&stage->assignment, space, err));
    return start_from_centres(stage, err);
}

void hm_stage_free(hm_proof_stage *stage)
{
    hm_regions_free(&stage->regions);
    hm_dual_free(&stage->dual);
    hm_generator_free(&stage->generator);
    hm_box_search_destroy(stage->search);
    hm_assignment_free(&stage->assignment);
    free(stage->points);
}

bool hm_stage_has_room(const hm_proof_stage *stage)
{
    double goal = hm_proof_goal(stage->proof);
    return stage->dual.estimate - goal > AMPLE_ROOM * (stage->proof->cost - goal);
}

static hm_status optimise_until_stalled(hm_proof_stage *stage, double deadline, hm_error *err)
{
    hm_dual *dual = &stage->dual;
    double best = -INFINITY;
    for (int round = 0, idle = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS; round++) {
        HM_TRY(hm_dual_step(dual, stage->temperature, err));
        HM_TRY(hm_generate(&stage->generator, err));
        hm_dual_level_peaks(dual, stage->temperature);
        idle = dual->estimate > best + (STALL * stage->temperature) ? 0 : idle + 1;
        best = hm_max(best, dual->estimate);
        if (dual->budget->over || dual->budget->spent > deadline ||
            (round > 0 && stage->regions.count == 1 && hm_stage_has_room(stage)))
            break;
    }
    return HM_OK;
}

hm_status hm_stage_optimise(hm_proof_stage *stage, double temperature, double least, double goal,
                            double allowance, hm_error *err)
{
    const hm_budget *budget = &stage->proof->budget;
    double deadline = budget->spent + allowance;
    for (stage->temperature = hm_max(temperature, least); !budget->over;) {
        HM_TRY(optimise_until_stalled(stage, (budget->spent + deadline) / 2, err));
        double room = stage->dual.estimate - goal;
        if (stage->temperature <= hm_max(least, HM_TEMPERATURE_PER_SLACK * room) ||
            budget->spent > deadline)
            break;
        stage->temperature = hm_max(stage->temperature / 2, least);
    }
    return HM_OK;
}

/* The box search of one region. */
typedef struct {
    size_t region;
    double slack; /* for each centre */
    hm_box_limits limits;
    double lowered; /* taken off the weighted multipliers so far */
} region_search;

static void raise_limits(region_search *task, double rise)
{
    task->limits.violation += rise;
    task->limits.threshold += rise;
}

/* A peak that the dual missed can be let stand, which costs its excess once for each centre. Or the
 * multipliers around it can be lowered, which costs that once and leaves closed boxes closed. */
static hm_status handle_violator(hm_proof_stage *stage, region_search *task, const double *point,
                                 hm_error *err)
{
    hm_ascent peak = hm_generate_from(&stage->generator, task->region, point);
    double excess = hm_max(peak.gain - task->limits.violation, 0) + (VIOLATION_STEP * task->slack);
    double lowering = excess + (VIOLATION_GAP * task->slack);
    if (lowering < peak.gain &&
        task->lowered + lowering < (double)stage->regions.centres[task->region] * excess) {
        hm_dual_lower_at(&stage->dual, peak.point, lowering / peak.gain);
        task->lowered += lowering;
    } else {
        raise_limits(task, excess);
    }
    return hm_dual_offer(&stage->dual, peak.point, 1, FIND_USE, err);
}

/* An open box would ruin the bound, so a box search that runs short of work settles for less. Then
 * it does not count as finished. */
static hm_status run_box_search(hm_proof_stage *stage, region_search *task, double deadline,
                                hm_box_result *result, hm_error *err)
{
    const hm_budget *budget = &stage->proof->budget;
    double left = hm_budget_left_before(budget, deadline), scarce = SHORT_SHARE * left;
    bool eased = false;
    do {
        if (left < scarce) {
            raise_limits(task, EASING * task->slack);
            eased = true;
        }
        task->limits.deadline = budget->spent + (CHECK_SHARE * left) + 1;
        *result = hm_box_search_resume(stage->search, task->limits);
        while (result->violator && !result->finished) {
            HM_TRY(handle_violator(stage, task, result->violator, err));
            *result = hm_box_search_resume(stage->search, task->limits);
        }
        left = hm_budget_left_before(budget, deadline);
    } while (!result->finished && left > 0);
    result->finished &= !eased;
    return HM_OK;
}

static hm_status bound_region(hm_proof_stage *stage, size_t region, double slack, double deadline,
                              hm_box_result *result, hm_error *err)
{
    hm_dual *dual = &stage->dual;
    const double *box = hm_region_box(&stage->regions, region);
    double threshold = dual->best_gains[region] + slack;
    region_search task = {
        .region = region,
        .slack = slack,
        .limits = {.threshold = threshold, .violation = threshold - (VIOLATION_GAP * slack)}};
    hm_box_search_begin(stage->search, &dual->prepared, box);
    HM_TRY(run_box_search(stage, &task, deadline, result, err));
    if (memcmp(box, stage->space->root, 2 * stage->space->dimensions * sizeof *box) == 0)
        hm_proof_offer_evidence(stage->proof, stage->space->curves, dual->multipliers,
                                dual->prepared.sums, result->bound);
    return HM_OK;
}

hm_status hm_stage_bound(hm_proof_stage *stage, double slack, double allowance, double *bound,
                         bool *finished, hm_error *err)
{
    double deadline = stage->proof->budget.spent + allowance, gains = 0;
    *finished = true;
    for (size_t region = 0; region < stage->regions.count; region++) {
        hm_box_result result;
        HM_TRY(bound_region(stage, region, slack / (double)stage->dual.k, deadline, &result, err));
        gains += (double)stage->regions.centres[region] * result.bound;
        *finished &= result.finished;
    }
    *bound = hm_proof_bound_from(stage->proof, stage->dual.prepared.sums, gains);
    return HM_OK;
}

hm_status hm_stage_round(hm_proof_stage *stage, hm_error *err)
{
    const hm_space *space = stage->space;
    hm_proof *proof = stage->proof;
    hm_dual_round(&stage->dual, stage->points);
    hm_assignment_clear(&stage->assignment);
    for (size_t i = 0; i < stage->dual.k && !proof->budget.over; i++)
        hm_assignment_add(&stage->assignment, stage->points + (i * space->dimensions),
                          &proof->budget);
    if (proof->budget.over)
        return HM_OK;
    double cost;
    HM_TRY(hm_assignment_cost(&stage->assignment, &cost, err));
    bool promising = cost < stage->polished * (1 - (WORTH_POLISHING * proof->epsilon));
    if (space->of_vertices && promising &&
        hm_proof_polish_work(proof) < POLISH_SHARE * hm_budget_left(&proof->budget)) {
        HM_TRY(hm_proof_offer_centres(proof, space, stage->points, stage->dual.k, err));
        stage->polished = hm_min(cost, proof->cost);
    }
    stage->ceiling = hm_min(hm_min(stage->ceiling, cost), proof->cost);
    return HM_OK;
}
