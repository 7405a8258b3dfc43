#include "core/certificate/stage.h"

#include "core/base/array.h"

#include <string.h>

#define FIRST_SOFTNESS 0.04 /* as a share of the cost */
#define STALL 0.05          /* a round that adds less than this share of the softness is idle */
#define FIND_USE 1.0        /* what a point from a sweep is credited with */

/* As shares of a sweep's slack. */
#define ALARM_GAP 0.2   /* under the threshold */
#define ALARM_STEP 0.05 /* the least that an alarm moves it */
#define EASING 0.25     /* the rise at each look, once work runs short */

/* As shares of the work left. */
#define LOOK_SHARE 0.25  /* between two looks at a sweep */
#define SHORT_SHARE 0.2  /* of what a sweep began with: below it, work runs short */
#define POLISH_SHARE 0.3 /* the most for polishing centres */

#define WORTH_POLISHING 0.05 /* a saving, as a share of epsilon */

enum { MOST_ROUNDS = 24, MOST_IDLE_ROUNDS = 2 };

static hm_status start_from_centres(hm_proof_stage *stage, hm_error *err)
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
    stage->ceiling = stage->polished = hm_service_cost(&stage->service);
    stage->softness = FIRST_SOFTNESS * hm_max(stage->ceiling, HM_LEAST_GAP * stage->proof->cost);
    HM_TRY(hm_service_multipliers(&stage->service, stage->fit.multipliers, err));
    HM_TRY(hm_fit_begin(&stage->fit, &stage->regions, err));
    HM_TRY(hm_fit_offer(&stage->fit, stage->points, stage->service.count, 1, err));
    return hm_explore(&stage->explorer, err);
}

hm_status hm_stage_init(hm_proof_stage *stage, hm_proof *proof, const hm_space *space,
                        hm_error *err)
{
    const hm_problem *problem = proof->problem;
    *stage = (hm_proof_stage){.proof = proof,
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

void hm_stage_free(hm_proof_stage *stage)
{
    hm_regions_free(&stage->regions);
    hm_fit_free(&stage->fit);
    hm_explorer_free(&stage->explorer);
    hm_sweeper_destroy(stage->sweeper);
    hm_service_free(&stage->service);
    free(stage->points);
}

static hm_status fit_until_idle(hm_proof_stage *stage, double deadline, hm_error *err)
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

hm_status hm_stage_fit(hm_proof_stage *stage, double softness, double least, double goal,
                       double allowance, hm_error *err)
{
    const hm_budget *budget = &stage->proof->budget;
    double deadline = budget->spent + allowance;
    for (stage->softness = hm_max(softness, least); !budget->over;) {
        HM_TRY(fit_until_idle(stage, (budget->spent + deadline) / 2, err));
        double room = stage->fit.estimate - goal;
        if (stage->softness <= hm_max(least, HM_SOFTNESS_PER_SLACK * room) ||
            budget->spent > deadline)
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

static void raise_limits(region_sweep *sweep, double rise)
{
    sweep->limits.alarm += rise;
    sweep->limits.enough += rise;
}

/* A peak that the fit missed can be let stand, which costs its excess once for each centre. Or the
 * multipliers around it can be lowered, which costs that once and leaves closed boxes closed. */
static hm_status meet_alarm(hm_proof_stage *stage, region_sweep *sweep, const double *point,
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
        raise_limits(sweep, excess);
    }
    return hm_fit_offer(&stage->fit, peak.point, 1, FIND_USE, err);
}

/* An open box would ruin the bound, so a sweep that runs short of work settles for less. Then it
 * does not count as finished. */
static hm_status run_sweep(hm_proof_stage *stage, region_sweep *sweep, double deadline,
                           hm_sweep_result *result, hm_error *err)
{
    const hm_budget *budget = &stage->proof->budget;
    double left = hm_budget_left_before(budget, deadline), scarce = SHORT_SHARE * left;
    bool eased = false;
    do {
        if (left < scarce) {
            raise_limits(sweep, EASING * sweep->slack);
            eased = true;
        }
        sweep->limits.deadline = budget->spent + (LOOK_SHARE * left) + 1;
        *result = hm_sweep_on(stage->sweeper, sweep->limits);
        while (result->alarming && !result->finished) {
            HM_TRY(meet_alarm(stage, sweep, result->alarming, err));
            *result = hm_sweep_on(stage->sweeper, sweep->limits);
        }
        left = hm_budget_left_before(budget, deadline);
    } while (!result->finished && left > 0);
    result->finished &= !eased;
    return HM_OK;
}

static hm_status sweep_region(hm_proof_stage *stage, size_t region, double slack, double deadline,
                              hm_sweep_result *result, hm_error *err)
{
    hm_fit *fit = &stage->fit;
    const double *box = hm_region_box(&stage->regions, region);
    double enough = fit->best_gains[region] + slack;
    region_sweep sweep = {.region = region,
                          .slack = slack,
                          .limits = {.enough = enough, .alarm = enough - (ALARM_GAP * slack)}};
    hm_sweep_begin(stage->sweeper, &fit->prices, box);
    HM_TRY(run_sweep(stage, &sweep, deadline, result, err));
    if (memcmp(box, stage->space->root, 2 * stage->space->dimensions * sizeof *box) == 0)
        hm_proof_offer_evidence(stage->proof, stage->space, fit->multipliers, fit->prices.total,
                                result->bound);
    return HM_OK;
}

hm_status hm_stage_sweep(hm_proof_stage *stage, double slack, double allowance, double *bound,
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

hm_status hm_stage_round(hm_proof_stage *stage, hm_error *err)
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
    bool promising = cost < stage->polished * (1 - (WORTH_POLISHING * proof->epsilon));
    if (space->of_vertices && promising &&
        hm_proof_polish_work(proof) < POLISH_SHARE * hm_budget_left(&proof->budget)) {
        HM_TRY(hm_proof_offer_centres(proof, space, stage->points, stage->fit.k, err));
        stage->polished = hm_min(cost, proof->cost);
    }
    stage->ceiling = hm_min(hm_min(stage->ceiling, cost), proof->cost);
    return HM_OK;
}
