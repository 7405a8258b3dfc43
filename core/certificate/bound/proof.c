/* The Lagrangian bound, with its margins for rounding. For multipliers m >= 0,
 *     cost >= sum of w m - s W max m - k max G,
 * where G(c) = sum of w max(0, m - d(p, c)^2), and a share s of the weight W is trimmed. */
#include "core/certificate/bound/proof.h"

#include "core/base/assert.h"
#include "core/certificate/relaxation/vertex_space.h"

#include <float.h>

/* Aims a hair high, so that cost / bound is within 1 + epsilon however that is rounded. */
#define GOAL_MARGIN 1e-14

/* The work of a descent to a local optimum: for each curve, vertex and centre. */
#define DESCENT_CURVE_WORK 1e4
#define DESCENT_VERTEX_WORK 1e3
#define DESCENT_CENTRE_WORK 3e5

enum { OPERATIONS_IN_A_TERM = 1000 }; /* far more than there are */

double hm_proof_goal(const hm_proof *proof)
{
    return proof->cost / (1 + proof->epsilon) * (1 + GOAL_MARGIN);
}

double hm_proof_rounding(const hm_proof *proof)
{
    return 4 * DBL_EPSILON * (double)(proof->problem->curves.count + OPERATIONS_IN_A_TERM);
}

/* What rounding may have taken from one centre's gain. */
static double gain_margin(const hm_proof *proof, double total)
{
    return hm_proof_rounding(proof) * total;
}

double hm_proof_bound_from(const hm_proof *proof, hm_multiplier_sums sums, double gains)
{
    /* One margin for each gain, one for the total and one for the outliers' term, which is less. */
    double margins = (double)(proof->problem->k + 2) * gain_margin(proof, sums.total);
    return hm_trimmed_total(&proof->scaling, sums) - gains - margins;
}

void hm_proof_raise(hm_proof *proof, double bound)
{
    HM_ASSERT(!isnan(bound));
    proof->bound = hm_max(proof->bound, bound);
    proof->certificate->lower_bound = proof->bound * proof->scaling.cost_unit;
    proof->budget.lower_bound = proof->certificate->lower_bound;
}

void hm_proof_offer_evidence(hm_proof *proof, const uint32_t *curves, const double *multipliers,
                             hm_multiplier_sums sums, double gain)
{
    HM_ASSERT(gain >= 0);
    double bound = hm_proof_bound_from(proof, sums, (double)proof->problem->k * gain);
    if (!(bound > proof->evidenced))
        return;
    proof->evidenced = bound;
    hm_proof_raise(proof, bound);
    hm_certificate *certificate = proof->certificate;
    for (size_t slot = 0; slot < proof->problem->curves.count; slot++)
        certificate->multipliers[curves[slot]] =
            hm_unscaled_multiplier(&proof->scaling, curves[slot], multipliers[slot]);
    if (proof->problem->trim > 0)
        certificate->tau = sums.most / proof->scaling.scale / proof->scaling.scale;
    /* A wider margin, so that a reader's own sums come out no higher than the bound. */
    certificate->gain_bound =
        (gain + (4 * gain_margin(proof, sums.total))) * proof->scaling.cost_unit;
}

/* While the search polishes a trial, the watch still hears of the best centres and bound. */
static bool relay_progress(void *context, double cost, double lower_bound)
{
    (void)cost;
    (void)lower_bound;
    hm_budget *budget = context;
    return hm_watch_continues(budget->watch, budget->cost, budget->lower_bound);
}

double hm_proof_polish_work(const hm_proof *proof)
{
    const hm_curves *curves = &proof->problem->curves;
    return (DESCENT_CURVE_WORK * (double)curves->count) +
           (DESCENT_VERTEX_WORK * (double)hm_vertex_total(curves)) +
           (DESCENT_CENTRE_WORK * (double)proof->problem->k);
}

static hm_status polish(hm_proof *proof, const hm_space *space, const double *points, size_t count,
                        hm_solution *trial, hm_error *err)
{
    for (size_t i = 0; i < count; i++) {
        hm_point vertices[HM_MAX_SEGMENTS + 1];
        hm_space_vertices(space, points + (i * space->dimensions), vertices);
        HM_TRY(hm_batch_add_line(&trial->centres, (hm_line){vertices, space->dimensions / 2}, err));
    }
    hm_watch relay = {.progress = relay_progress, .context = &proof->budget};
    hm_problem problem = *proof->problem;
    problem.watch = &relay;
    HM_TRY(hm_search(&problem, 0, trial, err));
    hm_budget_spend(&proof->budget, hm_proof_polish_work(proof));
    return HM_OK;
}

hm_status hm_proof_offer_centres(hm_proof *proof, const hm_space *space, const double *points,
                                 size_t count, hm_error *err)
{
    hm_solution trial = {0};
    hm_status status = polish(proof, space, points, count, &trial, err);
    if (status == HM_OK && trial.cost < proof->solution->cost) {
        hm_solution_swap(proof->solution, &trial);
        proof->cost = proof->solution->cost / proof->scaling.cost_unit;
        proof->budget.cost = proof->solution->cost;
    }
    hm_batch_free(&trial.centres);
    return status;
}
