#include "core/certificate/stage.h"

#include "core/base/array.h"

#include <string.h>

/* As shares of the cost. */
#define FIRST_SOFTNESS 0.04
#define FIRST_SLACK 0.3
#define LEAST_GAP 1e-9

#define SOFTNESS_PER_SLACK 0.2
#define STALL 0.05    /* a round that adds less than this share of the softness is idle */
#define FIT_SHARE 0.3 /* of the allowance */
#define SAFETY 0.8    /* a sweep is planned to take this share of what is left */
#define SCOUT_SHARE 0.12
#define LEAST_GROWTH 0.6
#define LEAST_PROGRESS 0.85 /* a sweep must cut the slack to this share to be worth running */
#define ALARM_GAP 0.2
#define ALARM_STEP 0.05
#define LEAST_ROOM 0.02
#define ROOM_USED 0.95
#define LEAST_WORTH 0.02
#define FIND_USE 1.0

enum { MOST_ROUNDS = 24, MOST_IDLE_ROUNDS = 3, MOST_SURPRISES = 6 };

static hm_status start_from_centres(hm_stage *stage, hm_error *err)
{
    const hm_space *space = stage->space;
    hm_curves centres = hm_batch_view(&stage->proof->solution->centres);
    size_t count = hm_min_size(centres.count, stage->fit.k);
    hm_service_clear(&stage->service);
    for (size_t i = 0; i < count && !stage->proof->budget.over; i++) {
        double *point = stage->points + (i * space->dimensions);
        space->embed(space, hm_line_at(&centres, i), point);
        hm_service_add(&stage->service, point, &stage->proof->budget);
    }
    stage->ceiling = hm_service_cost(&stage->service);
    stage->softness = FIRST_SOFTNESS * hm_max(stage->ceiling, LEAST_GAP * stage->proof->cost);
    HM_TRY(hm_service_multipliers(&stage->service, stage->fit.multipliers, err));
    HM_TRY(hm_fit_begin(&stage->fit, &stage->regions, err));
    HM_TRY(hm_fit_offer(&stage->fit, stage->points, stage->service.count, 1, err));
    return hm_explore(&stage->explorer, err);
}

hm_status hm_stage_init(hm_stage *stage, hm_proof *proof, const hm_space *space, hm_error *err)
{
    const hm_problem *problem = proof->problem;
    *stage = (hm_stage){.proof = proof,
                        .space = space,
                        .points = HM_NEW(double, problem->k * space->dimensions),

                        .pace = {.growth = (double)space->dimensions / 3}};
    if (!stage->points)
        return hm_out_of_memory(err);
    HM_TRY(hm_regions_set(&stage->regions, space, problem->k, NULL, 0, err));
    HM_TRY(hm_fit_init(&stage->fit, space, problem->k, &proof->budget, err));
    HM_TRY(hm_explorer_init(&stage->explorer, &stage->fit, problem->pool, problem->seed, err));
    HM_TRY(hm_sweeper_create(space, problem->pool, &proof->budget, &stage->sweeper, err));
    HM_TRY(hm_service_init(&stage->service, space, err));
    return start_from_centres(stage, err);
}

void hm_stage_free(hm_stage *stage)
{
    hm_regions_free(&stage->regions);
    hm_fit_free(&stage->fit);
    hm_explorer_free(&stage->explorer);
    hm_sweeper_destroy(stage->sweeper);
    hm_service_free(&stage->service);
    free(stage->points);
}

static hm_status fit_until_idle(hm_stage *stage, double deadline, hm_error *err)
{
    hm_fit *fit = &stage->fit;
    double best = -INFINITY;
    for (int round = 0, idle = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS; round++) {
        HM_TRY(hm_fit_step(fit, stage->softness, err));
        HM_TRY(hm_explore(&stage->explorer, err));
        hm_fit_shave(fit, stage->softness);
        idle = fit->estimate > best + (STALL * stage->softness) ? 0 : idle + 1;
        best = hm_max(best, fit->estimate);
        if (fit->budget->over || fit->budget->spent > deadline)
            break;
    }
    return HM_OK;
}

hm_status hm_stage_fit(hm_stage *stage, double softness, double least, double goal,
                       double allowance, hm_error *err)
{
    const hm_budget *budget = &stage->proof->budget;
    double deadline = budget->spent + allowance;
    for (stage->softness = hm_max(softness, least); !budget->over;) {
        HM_TRY(fit_until_idle(stage, (budget->spent + deadline) / 2, err));
        double room = stage->fit.estimate - goal;
        if (stage->softness <= hm_max(least, SOFTNESS_PER_SLACK * room) || budget->spent > deadline)
            break;
        stage->softness = hm_max(stage->softness / 2, least);
    }
    return HM_OK;
}

/* The sweep of one region. */
typedef struct {
    size_t region;
    double slack; /* for each centre */
    hm_sweep_limits limits;
    double discounted; /* taken off the charges so far */
} region_sweep;

/* A peak that the fit missed can be let stand, which costs its excess once for each centre. Or the
 * multipliers around it can be lowered, which costs that once, and leaves the closed boxes closed.
 */
static hm_status meet_alarm(hm_stage *stage, region_sweep *sweep, const double *point,
                            hm_error *err)
{
    hm_climb peak = hm_explore_from(&stage->explorer, sweep->region, point);
    double excess = hm_max(peak.gain - sweep->limits.alarm, 0) + (ALARM_STEP * sweep->slack);
    double discount = excess + (ALARM_GAP * sweep->slack);
    if (discount < peak.gain &&
        sweep->discounted + discount < (double)stage->regions.centres[sweep->region] * excess) {
        hm_fit_discount(&stage->fit, peak.point, discount / peak.gain);
        sweep->discounted += discount;
    } else {
        sweep->limits.alarm += excess;
        sweep->limits.enough += excess;
    }
    return hm_fit_offer(&stage->fit, peak.point, 1, FIND_USE, err);
}

static hm_status sweep_region(hm_stage *stage, size_t region, double slack, double deadline,
                              hm_sweep_result *result, hm_error *err)
{
    hm_fit *fit = &stage->fit;
    const double *box = hm_region_box(&stage->regions, region);
    double enough = fit->best_gains[region] + slack;
    region_sweep sweep = {region, slack, {enough, enough - (ALARM_GAP * slack), deadline}, 0};
    hm_sweep_begin(stage->sweeper, &fit->prices, box);
    *result = hm_sweep_on(stage->sweeper, sweep.limits);
    while (result->alarming && !result->finished) {
        HM_TRY(meet_alarm(stage, &sweep, result->alarming, err));
        *result = hm_sweep_on(stage->sweeper, sweep.limits);
    }
    if (memcmp(box, stage->space->root, 2 * stage->space->dimensions * sizeof *box) == 0)
        hm_proof_offer_evidence(stage->proof, stage->space, fit->multipliers, fit->prices.total,
                                result->bound);
    return HM_OK;
}

hm_status hm_stage_sweep(hm_stage *stage, double slack, double allowance, double *bound,
                         bool *finished, hm_error *err)
{
    double deadline = stage->proof->budget.spent + allowance, gains = 0;
    *finished = true;
    for (size_t region = 0; region < stage->regions.count; region++) {
        hm_sweep_result result;
        HM_TRY(sweep_region(stage, region, slack / (double)stage->fit.k, deadline, &result, err));
        gains += (double)stage->regions.centres[region] * result.bound;
        *finished &= result.finished;
    }
    *bound = hm_proof_bound_from(stage->proof, stage->fit.prices.total, gains);
    return HM_OK;
}

hm_status hm_stage_round(hm_stage *stage, hm_error *err)
{
    const hm_space *space = stage->space;
    hm_proof *proof = stage->proof;
    hm_fit_pick(&stage->fit, stage->points);
    hm_service_clear(&stage->service);
    for (size_t i = 0; i < stage->fit.k && !proof->budget.over; i++)
        hm_service_add(&stage->service, stage->points + (i * space->dimensions), &proof->budget);
    if (proof->budget.over)
        return HM_OK;
    double cost = hm_service_cost(&stage->service);
    if (space->of_vertices && cost < stage->ceiling * (1 - LEAST_GAP))
        HM_TRY(hm_proof_offer_centres(proof, space, stage->points, stage->fit.k, err));
    stage->ceiling = hm_min(hm_min(stage->ceiling, cost), proof->cost);
    return HM_OK;
}

/* The least slack that a sweep is expected to reach with this much work. */
static double slack_for(const hm_pace *pace, double work)
{
    return pace->slack * pow(pace->work / hm_max(work, 1), 1 / pace->growth);
}

static void learn_pace(hm_pace *pace, double slack, double work)
{
    if (pace->work > 0 && slack < LEAST_PROGRESS * pace->slack)
        pace->growth = hm_max(log(work / pace->work) / log(pace->slack / slack), LEAST_GROWTH);
    pace->slack = slack;
    pace->work = hm_max(work, 1);
}

/* A sweep that runs out of work proves little, so cheaper ones feel the way. */
static double plan_slack(const hm_stage *stage, double wanted, double left)
{
    const hm_pace *pace = &stage->pace;
    if (pace->work == 0)
        return hm_max(wanted, FIRST_SLACK * stage->fit.estimate);
    double within_reach = slack_for(pace, SAFETY * left);
    if (wanted >= within_reach)
        return wanted;
    double scouting = slack_for(pace, SCOUT_SHARE * left);
    return scouting < pace->slack / 2 ? hm_max(scouting, pace->slack / 4) : within_reach;
}

/* All the room above the goal if that is enough, else a share of the gap. */
static double wanted_slack(const hm_stage *stage, double share)
{
    const hm_proof *proof = stage->proof;
    double estimate = stage->fit.estimate, room = estimate - hm_proof_goal(proof);
    double gap = hm_max(proof->cost - estimate, LEAST_GAP * proof->cost);
    return room > LEAST_ROOM * gap ? room * ROOM_USED
                                   : share * gap * hm_max(estimate / proof->cost, LEAST_WORTH);
}

static hm_status fit_root(hm_stage *stage, double share, double allowance, hm_error *err)
{
    const hm_proof *proof = stage->proof;
    double deadline = proof->budget.spent + allowance;
    for (double softness = stage->softness; !proof->budget.over; softness /= 2) {
        HM_TRY(
            hm_stage_fit(stage, softness, softness, INFINITY, deadline - proof->budget.spent, err));
        if (softness <= SOFTNESS_PER_SLACK * wanted_slack(stage, share) ||
            proof->budget.spent > deadline)
            break;
    }
    return hm_stage_round(stage, err);
}

hm_status hm_stage_tighten(hm_stage *stage, double share, double allowance, bool *reached,
                           hm_error *err)
{
    hm_proof *proof = stage->proof;
    const hm_budget *budget = &proof->budget;
    double deadline = budget->spent + allowance;
    HM_TRY(fit_root(stage, share, FIT_SHARE * allowance, err));
    *reached = false;
    for (int surprises = 0; !*reached && hm_proof_goes_on(proof);) {
        double left = hm_min(deadline - budget->spent, hm_budget_left(budget));
        double wanted = wanted_slack(stage, share), slack = plan_slack(stage, wanted, left);
        if (slack > wanted && stage->pace.work > 0 && slack > LEAST_PROGRESS * stage->pace.slack)
            break;
        double estimate = stage->fit.estimate, before = budget->spent, bound;
        bool finished;
        HM_TRY(hm_stage_sweep(stage, slack, left, &bound, &finished, err));
        if (!finished)
            break;
        learn_pace(&stage->pace, slack, budget->spent - before);
        hm_fit_shave(&stage->fit, stage->softness);
        double expected = estimate - slack;
        bool surprised = bound < expected - (wanted / 2) || expected > hm_proof_goal(proof);
        if (surprised && hm_proof_goes_on(proof) && surprises++ < MOST_SURPRISES)
            HM_TRY(fit_root(stage, share, FIT_SHARE * (deadline - budget->spent), err));
        else
            *reached = slack <= wanted;
    }
    return HM_OK;
}
