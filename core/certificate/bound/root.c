/* Chooses the tolerance of each box search from a power law fitted to the earlier ones:
 *     work = last work * (last slack / slack)^growth. */
#include "core/certificate/bound/root.h"

#define DUAL_SHARE 0.35 /* of the allowance */

/* The slack to aim for. */
#define FIRST_SLACK 0.3  /* as a share of the estimate */
#define EASY_SLACK 0.02  /* likewise */
#define EASY_CALLS 1e5   /* of the kernel, on all blocks */
#define LEAST_ROOM 0.02  /* above the goal, as a share of the gap, for a box search to aim at it */
#define ROOM_USED 0.95   /* the rest is for peaks that the dual missed */
#define LEAST_WORTH 0.02 /* of an estimate, as a share of the cost, when slack is scaled by it */

/* The way there. */
#define SAFETY 0.8         /* the last box search is planned to take this share of what is left */
#define TRIAL_SHARE 0.12   /* and one before it this share */
#define OVERRUN 3.0        /* one that ran out is taken to need this many times its work */
#define LEAST_GROWTH 0.6   /* of the work model */
#define MOST_REDUCTION 3.5 /* by which a trial box search divides the slack */
#define LEAST_PROGRESS                                                                      \
    0.85               /* a box search must cut the slack to this share to be worth running \
                        */
#define LEAST_GAIN 0.2 /* and a costly one must raise the bound by this share of epsilon */

enum {
    MOST_RESTARTS = 6
}; /* box searches that find much more than the dual knew, and are run again */

/* The least slack that a box search is expected to reach with this much work. */
static double slack_for(const hm_work_model *model, double work)
{
    return model->slack * pow(model->work / hm_max(work, 1), 1 / model->growth);
}

static void update_model(hm_work_model *model, double slack, double work)
{
    if (model->work > 0 && slack < LEAST_PROGRESS * model->slack)
        model->growth = hm_max(log(work / model->work) / log(model->slack / slack), LEAST_GROWTH);
    model->slack = slack;
    model->work = hm_max(work, 1);
}

static void update_after_overrun(hm_work_model *model, double slack, double work)
{
    hm_work_model guess = *model;
    update_model(&guess, slack, OVERRUN * work);
    model->growth = hm_max(model->growth, guess.growth);
}

/* A box search that runs out of work proves little, so cheaper ones calibrate the work model first.
 */
static double plan_slack(const hm_proof_stage *stage, double wanted, double left)
{
    const hm_work_model *model = &stage->model;
    /* For segments, the default work is ample for any slack that is not tiny. */
    bool easy = stage->space->exact && stage->space->dimensions == HM_KEYS &&
                wanted > EASY_SLACK * stage->dual.estimate &&
                left > EASY_CALLS * stage->space->block_work * (double)stage->space->blocks;
    if (model->work == 0 && easy)
        return wanted;
    if (model->work == 0)
        return hm_max(wanted, FIRST_SLACK * stage->dual.estimate);
    /* In many dimensions the work can grow ever faster, so the slack falls by steps. */
    double reduced = model->slack / MOST_REDUCTION;
    if (stage->space->dimensions > HM_KEYS && wanted < reduced / 2 &&
        reduced > slack_for(model, TRIAL_SHARE * left))
        return reduced;
    double within_reach = slack_for(model, SAFETY * left);
    if (wanted >= within_reach)
        return wanted;
    double trial = slack_for(model, TRIAL_SHARE * left);
    return trial < model->slack / 2 ? hm_max(trial, reduced) : within_reach;
}

/* Whether the closest box search in reach would take much of a default budget and add little. */
static bool is_futile(const hm_proof_stage *stage, double wanted, double left)
{
    const hm_proof *proof = stage->proof;
    const hm_work_model *model = &stage->model;
    double slack = hm_max(wanted, slack_for(model, SAFETY * left));
    double worth_having = proof->bound * (1 + (LEAST_GAIN * proof->epsilon));
    return !hm_watch_is_timed(proof->budget.watch) &&
           slack < slack_for(model, TRIAL_SHARE * hm_budget_left(&proof->budget)) &&
           stage->dual.estimate - slack < hm_min(hm_proof_goal(proof), worth_having);
}

/* All the room above the goal if that is enough, else a share of the gap. */
static double wanted_slack(const hm_proof_stage *stage, double share)
{
    const hm_proof *proof = stage->proof;
    double estimate = stage->dual.estimate, room = estimate - hm_proof_goal(proof);
    double gap = hm_max(proof->cost - estimate, HM_LEAST_GAP * proof->cost);
    return room > LEAST_ROOM * gap ? room * ROOM_USED
                                   : share * gap * hm_max(estimate / proof->cost, LEAST_WORTH);
}

static hm_status optimise_root(hm_proof_stage *stage, double share, double allowance, hm_error *err)
{
    const hm_proof *proof = stage->proof;
    double deadline = proof->budget.spent + allowance;
    double temperature = stage->temperature;
    while (!proof->budget.over) {
        HM_TRY(hm_stage_optimise(stage, temperature, temperature, INFINITY,
                                 deadline - proof->budget.spent, err));
        double slack = hm_max(wanted_slack(stage, share),
                              slack_for(&stage->model, hm_budget_left(&proof->budget)));
        if (temperature <= HM_TEMPERATURE_PER_SLACK * slack || proof->budget.spent > deadline ||
            hm_stage_has_room(stage))
            break;
        temperature /= 2;
    }
    return hm_stage_round(stage, err);
}

hm_status hm_bound_root(hm_proof_stage *stage, double share, double allowance, bool *reached,
                        hm_error *err)
{
    hm_proof *proof = stage->proof;
    const hm_budget *budget = &proof->budget;
    double deadline = budget->spent + allowance;
    HM_TRY(optimise_root(stage, share, DUAL_SHARE * allowance, err));
    *reached = false;
    for (int restarts = 0; !*reached && hm_proof_goes_on(proof);) {
        double left = hm_budget_left_before(budget, deadline);
        double wanted = wanted_slack(stage, share), slack = plan_slack(stage, wanted, left);
        if (slack > wanted && stage->model.work > 0 && slack > LEAST_PROGRESS * stage->model.slack)
            break;
        if (is_futile(stage, wanted, left))
            break;
        double estimate = stage->dual.estimate, before = budget->spent, bound;
        bool finished;
        HM_TRY(hm_stage_bound(stage, slack, left, &bound, &finished, err));
        if (!finished) {
            update_after_overrun(&stage->model, slack, budget->spent - before);
            break;
        }
        update_model(&stage->model, slack, budget->spent - before);
        hm_dual_level_peaks(&stage->dual, stage->temperature);
        double expected = estimate - slack;
        bool fell_short = bound < expected - (wanted / 2) || expected > hm_proof_goal(proof);
        if (fell_short && hm_proof_goes_on(proof) && restarts++ < MOST_RESTARTS)
            HM_TRY(optimise_root(stage, share, DUAL_SHARE * (deadline - budget->spent), err));
        else
            *reached = slack <= wanted;
    }
    return HM_OK;
}
