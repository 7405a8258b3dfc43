/* Searches the tree again and again, each time for a higher bound, and balances the multipliers in
 * between. The work of a pass is taken to grow e times with each `temperature` that it proves more,
 * and that is fitted to the passes so far. */
#include "core/certificate/pairs/passes.h"

#include "core/base/array.h"
#include "core/certificate/pairs/balance.h"

/* The temperature, as a share of the gap between the cost and the last bound. */
#define FIRST_TEMPERATURE 0.15
#define LEAST_TEMPERATURE 0.04
#define MOST_TEMPERATURE 0.3
#define LEARNING 0.4 /* how far one pass moves it */

/* The work of a pass. Cheap ones grow slowly, as they serve to balance the multipliers. */
#define FIRST_WORK 4e4 /* for a curve */
#define EARLY_GROWTH 1.4
#define LATE_GROWTH 2.5
#define LAST_GROWTH 5.0
#define EARLY_SHARE 0.025 /* of the work left */
#define LAST_SHARE 0.7    /* of the work left, that the last pass is planned to take */

/* The aim of a pass. */
#define LONGEST_FALL 0.15    /* of the threshold, relatively */
#define FIRST_AIM 0.5        /* as a share of the bound so far */
#define TRUST 0.4            /* in the rise that balancing forecasts */
#define LONGEST_STEP 0.33    /* as a share of the gap */
#define PAST_GOAL 0.02       /* likewise; it pays for a few peaks */
#define LEAST_PROGRESS 0.015 /* likewise; a pass that gains less is idle */

#define SETBACK 0.15 /* likewise */

/* A pass that takes too long. */
#define OVERRUN 1.8       /* times its plan */
#define SHORT_OF_WORK 0.8 /* of what it had left */
#define CHECKS 4.0        /* in the planned work, or in what is left, from then on */
#define FIRST_EASING 0.25 /* as a share of the temperature */
#define EASING_GROWTH 1.4

#define CLEARANCE 0.1       /* below a peak, as a share of the temperature */
#define SHARPENING 0.7      /* of the temperature, for balancing */
#define BALANCING_STEP 0.25 /* at a gap as large as the cost */

enum { MOST_IDLE_PASSES = 4 };

typedef struct {
    hm_proof *proof;
    const hm_pair_table *table;
    hm_pair_tree *tree;
    double *multipliers;
    double temperature; /* as a share of the gap */
    double bound, work; /* of the last pass */
    double step;        /* of balancing */
    bool restored;      /* the multipliers are not those of the last search */
} passes;

static hm_multiplier_sums sum_multipliers(const passes *p)
{
    return hm_sum_multipliers(p->multipliers, p->table->weights, p->table->count);
}

static double gap_of(const passes *p)
{
    return hm_max(p->proof->cost - p->bound, HM_FLOAT_MARGIN * p->proof->cost);
}

/* An open box would ruin the bound, so a pass that takes too long settles for ever less. It may be
 * held up in one place or everywhere, so it tries the cure for each in turn. */
static void run_pass(passes *p, double aim, double planned)
{
    hm_proof *proof = p->proof;
    const hm_budget *budget = &proof->budget;
    double k = (double)proof->problem->k, before = budget->spent;
    double step = p->temperature * gap_of(p) / k, easing = FIRST_EASING * step;
    double threshold = (hm_trimmed_total(&proof->scaling, sum_multipliers(p)) - aim) / k;
    hm_pair_tree_begin(p->tree, proof->problem->k, hm_max(threshold, 0), CLEARANCE * step);
    double left = hm_budget_left(budget),
           patience = hm_min(OVERRUN * planned, SHORT_OF_WORK * left);
    for (bool here = true; !hm_pair_tree_resume(p->tree, budget->spent + patience + 1) && left > 0;
         here = !here) {
        if (here)
            hm_pair_tree_lower_here(p->tree, easing);
        else
            hm_pair_tree_raise_threshold(p->tree, easing);
        easing *= EASING_GROWTH;
        left = hm_budget_left(budget);
        patience = hm_min(planned, left / 2) / CHECKS;
    }
    hm_multiplier_sums sums = sum_multipliers(p);
    double gain = hm_pair_tree_bound(p->tree);
    hm_proof_offer_evidence(proof, p->table->curves, p->multipliers, sums, gain);
    p->bound = hm_proof_bound_from(proof, sums, k * gain);
    p->work = budget->spent - before;
}

/* The work for the next pass, or 0 if it could not prove more. */
static double plan_work(const passes *p)
{
    double left = LAST_SHARE * hm_budget_left(&p->proof->budget);
    double growth = p->work < EARLY_SHARE * left ? EARLY_GROWTH : LATE_GROWTH;
    if (left < p->work)
        return 0;
    double next = p->work * growth;
    return next * (1 + growth) < left ? next : hm_min(left, LAST_GROWTH * p->work);
}

static hm_status next_pass(passes *p, hm_error *err)
{
    hm_proof *proof = p->proof;
    double gap = gap_of(p), temperature = p->temperature * gap, last_work = p->work, rise = 0;
    hm_balance balance = {proof->problem->k, SHARPENING * temperature,
                          p->step * sqrt(hm_min(gap / proof->cost, 1))};
    if (!p->restored)
        HM_TRY(hm_balance_multipliers(p->tree, p->table, balance, p->multipliers, &rise,
                                      &proof->budget, err));
    double planned = hm_max(plan_work(p), last_work);
    double base = p->bound + (TRUST * hm_clamp(rise, 0, temperature));
    double aim = base + (temperature * log(planned / last_work));
    double gains = hm_trimmed_total(&proof->scaling, sum_multipliers(p)) - base;
    aim = hm_min(aim, hm_min(p->bound + (LONGEST_STEP * gap), base + (LONGEST_FALL * gains)));
    aim = hm_min(aim, hm_proof_goal(proof) + (PAST_GOAL * gap));
    run_pass(p, aim, planned);
    double seen =
        hm_max(p->bound - base, 0) / hm_max(log(p->work / last_work), log(EARLY_GROWTH) / 2) / gap;
    p->temperature =
        hm_clamp(p->temperature + (LEARNING * (hm_min(seen, 2 * p->temperature) - p->temperature)),
                 LEAST_TEMPERATURE, MOST_TEMPERATURE);
    return HM_OK;
}

/* After a setback, the next pass goes on from the best multipliers, and later steps are shorter. */
static hm_status run_all(passes *p, double *best_multipliers, bool *stalled, hm_error *err)
{
    hm_proof *proof = p->proof;
    size_t bytes = p->table->count * sizeof *best_multipliers;
    p->bound = FIRST_AIM * proof->bound;
    run_pass(p, p->bound, FIRST_WORK * (double)p->table->count);
    passes best = *p;
    memcpy(best_multipliers, p->multipliers, bytes);
    int idle = 0;
    while (idle < MOST_IDLE_PASSES && hm_proof_goes_on(proof) && plan_work(p) > 0) {
        HM_TRY(next_pass(p, err));
        idle = p->bound > best.bound + (LEAST_PROGRESS * gap_of(&best)) ? 0 : idle + 1;
        p->restored = p->bound < best.bound - (SETBACK * gap_of(&best));
        if (p->restored) {
            memcpy(p->multipliers, best_multipliers, bytes);
            p->bound = best.bound;
            p->work = best.work;
            p->step /= 2;
        } else if (p->bound > best.bound) {
            memcpy(best_multipliers, p->multipliers, bytes);
            best = *p;
        }
    }
    *stalled = idle >= MOST_IDLE_PASSES - 1;
    return HM_OK;
}

hm_status hm_run_passes(hm_proof *proof, const hm_pair_table *table, double *multipliers,
                        bool *stalled, hm_error *err)
{
    passes p = {.proof = proof,
                .table = table,
                .multipliers = multipliers,
                .temperature = FIRST_TEMPERATURE,
                .step = BALANCING_STEP};
    *stalled = false;
    HM_TRY(hm_pair_tree_create(table, multipliers, proof->problem->pool, &proof->budget, &p.tree,
                               err));
    double *best = HM_NEW(double, table->count);
    hm_status status = best ? run_all(&p, best, stalled, err) : hm_out_of_memory(err);
    free(best);
    hm_pair_tree_destroy(p.tree);
    return status;
}
