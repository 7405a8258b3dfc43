#include "core/certificate/tighten.h"

#define FIT_SHARE 0.35 /* of the allowance */

/* The slack to aim for. */
#define FIRST_SLACK 0.3  /* as a share of the estimate */
#define LEAST_ROOM 0.02  /* above the goal, as a share of the gap, for a sweep to aim at it */
#define ROOM_USED 0.95   /* the rest is for peaks that the fit missed */
#define LEAST_WORTH 0.02 /* of an estimate, as a share of the cost, when slack is scaled by it */

/* The way there. */
#define SAFETY 0.8          /* the last sweep is planned to take this share of what is left */
#define SCOUT_SHARE 0.12    /* and one before it this share */
#define OVERRUN 3.0         /* one that ran out is taken to need this many times its work */
#define LEAST_GROWTH 0.6    /* of the pace */
#define LONGEST_LEAP 3.5    /* by which a scouting sweep divides the slack */
#define LEAST_PROGRESS 0.85 /* a sweep must cut the slack to this share to be worth running */
#define LEAST_GAIN 0.2      /* and a dear one must raise the bound by this share of epsilon */

enum { MOST_SURPRISES = 6 }; /* sweeps that find much more than the fit knew, and are run again */

/* The least slack that a sweep is expected to reach with this much work. */
static double slack_for(const hm_slack_pace *pace, double work)
{
    return pace->slack * pow(pace->work / hm_max(work, 1), 1 / pace->growth);
}

static void learn_pace(hm_slack_pace *pace, double slack, double work)
{
    if (pace->work > 0 && slack < LEAST_PROGRESS * pace->slack)
        pace->growth = hm_max(log(work / pace->work) / log(pace->slack / slack), LEAST_GROWTH);
    pace->slack = slack;
    pace->work = hm_max(work, 1);
}

static void learn_from_overrun(hm_slack_pace *pace, double slack, double work)
{
    hm_slack_pace guess = *pace;
    learn_pace(&guess, slack, OVERRUN * work);
    pace->growth = hm_max(pace->growth, guess.growth);
}

/* A sweep that runs out of work proves little, so cheaper ones feel the way. */
static double plan_slack(const hm_proof_stage *stage, double wanted, double left)
{
    const hm_slack_pace *pace = &stage->pace;
    if (pace->work == 0)
        return hm_max(wanted, FIRST_SLACK * stage->fit.estimate);
    /* In many dimensions the work can grow ever faster, so no leap is long. */
    double leap = pace->slack / LONGEST_LEAP;
    if (stage->space->dimensions > HM_KEYS && wanted < leap / 2 &&
        leap > slack_for(pace, SCOUT_SHARE * left))
        return leap;
    double within_reach = slack_for(pace, SAFETY * left);
    if (wanted >= within_reach)
        return wanted;
    double scouting = slack_for(pace, SCOUT_SHARE * left);
    return scouting < pace->slack / 2 ? hm_max(scouting, leap) : within_reach;
}

/* Whether the closest sweep in reach would take much of a default budget and add little. */
static bool is_futile(const hm_proof_stage *stage, double wanted, double left)
{
    const hm_proof *proof = stage->proof;
    const hm_slack_pace *pace = &stage->pace;
    double slack = hm_max(wanted, slack_for(pace, SAFETY * left));
    double worth_having = proof->bound * (1 + (LEAST_GAIN * proof->epsilon));
    return !hm_watch_is_timed(proof->budget.watch) &&
           slack < slack_for(pace, SCOUT_SHARE * hm_budget_left(&proof->budget)) &&
           stage->fit.estimate - slack < hm_min(hm_proof_goal(proof), worth_having);
}

/* All the room above the goal if that is enough, else a share of the gap. */
static double wanted_slack(const hm_proof_stage *stage, double share)
{
    const hm_proof *proof = stage->proof;
    double estimate = stage->fit.estimate, room = estimate - hm_proof_goal(proof);
    double gap = hm_max(proof->cost - estimate, HM_LEAST_GAP * proof->cost);
    return room > LEAST_ROOM * gap ? room * ROOM_USED
                                   : share * gap * hm_max(estimate / proof->cost, LEAST_WORTH);
}

static hm_status fit_root(hm_proof_stage *stage, double share, double allowance, hm_error *err)
{
    const hm_proof *proof = stage->proof;
    double deadline = proof->budget.spent + allowance;
    double softness = stage->softness;
    while (!proof->budget.over) {
        HM_TRY(
            hm_stage_fit(stage, softness, softness, INFINITY, deadline - proof->budget.spent, err));
        double slack = hm_max(wanted_slack(stage, share),
                              slack_for(&stage->pace, hm_budget_left(&proof->budget)));
        if (softness <= HM_SOFTNESS_PER_SLACK * slack || proof->budget.spent > deadline)
            break;
        softness /= 2;
    }
    return hm_stage_round(stage, err);
}

hm_status hm_tighten(hm_proof_stage *stage, double share, double allowance, bool *reached,
                     hm_error *err)
{
    hm_proof *proof = stage->proof;
    const hm_budget *budget = &proof->budget;
    double deadline = budget->spent + allowance;
    HM_TRY(fit_root(stage, share, FIT_SHARE * allowance, err));
    *reached = false;
    for (int surprises = 0; !*reached && hm_proof_goes_on(proof);) {
        double left = hm_budget_left_before(budget, deadline);
        double wanted = wanted_slack(stage, share), slack = plan_slack(stage, wanted, left);
        if (slack > wanted && stage->pace.work > 0 && slack > LEAST_PROGRESS * stage->pace.slack)
            break;
        if (is_futile(stage, wanted, left))
            break;
        double estimate = stage->fit.estimate, before = budget->spent, bound;
        bool finished;
        HM_TRY(hm_stage_sweep(stage, slack, left, &bound, &finished, err));
        if (!finished) {
            learn_from_overrun(&stage->pace, slack, budget->spent - before);
            break;
        }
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
