/* Climbs through spaces of centres, from cheap and loose to dear and exact, as far as pays. */
#include "core/certificate/certify.h"

#include "core/certificate/branch.h"
#include "core/certificate/feature_choice.h"
#include "core/certificate/tighten.h"
#include "core/certificate/vertex_space.h"

#include <string.h>

#define DEFAULT_WORK 4e9

/* Slack as a share of the gap that a space leaves: about what the next space would win, for
 * features once divided by their number; and what is not worth more work. */
#define FEATURE_SLACK 1.4
#define OUTLINE_SLACK 0.3
#define FINAL_SLACK 0.04

/* How many times more work a sweep takes in the next space. */
#define GROWTH_BY_FEATURES 6.0
#define GROWTH_BY_DETAIL 3.0

/* How many times more boxes: for segments than for four features, and for each further segment. */
#define BOXES_OF_OUTLINES 3.0
#define BOXES_OF_SEGMENT 100.0
#define KERNEL_SHARE 0.5 /* of the work in a space goes with the cost of its kernel */

/* Branching is begun only with work left for this many times what the root took. */
#define LEAST_CASES 12.0

static const hm_row_detail details[] = {{6, 4, 2}, {12, 8, 4}, {24, 16, 8}, {64, 32, 16}};

/* A space is left for the next if it can reach `slack` on the work left over `growth`. */
typedef struct {
    double slack, growth;
} passage;

static const passage last_space = {FINAL_SLACK, 1};

typedef struct {
    hm_proof *proof;
    bool spare;           /* the last space reached its slack, and work is left for a dearer one */
    bool exact;           /* it was exact, so none is better */
    double worked, swept; /* its work in all and in its last sweep, in calls for one block */
} ladder;

static bool climbs_on(const ladder *l)
{
    return l->spare && !l->exact && hm_proof_goes_on(l->proof);
}

static hm_status work_on(ladder *l, hm_proof_stage *stage, passage next, hm_error *err)
{
    hm_proof *proof = l->proof;
    const hm_budget *budget = &proof->budget;
    double before = budget->spent;
    HM_TRY(hm_tighten(stage, next.slack, hm_budget_left(budget) / next.growth, &l->spare, err));
    l->worked = (budget->spent - before) / stage->space->block_work;
    l->swept = stage->pace.work / stage->space->block_work;
    bool reached = l->spare;
    if (!reached && next.growth > 1 && hm_proof_goes_on(proof))
        HM_TRY(hm_tighten(stage, FINAL_SLACK, hm_budget_left(budget), &reached, err));
    if (!hm_proof_goes_on(proof))
        return HM_OK;
    if (l->exact && hm_watch_is_timed(budget->watch))
        return hm_branch(stage, INFINITY, err);
    /* Time that the sweeps were not expected to have goes to a dearer space too. */
    l->spare |= reached && hm_watch_is_timed(budget->watch);
    double allowance = hm_budget_left(budget) / next.growth;
    bool may_prove = stage->ceiling > hm_proof_goal(proof);
    if (reached && may_prove && allowance > LEAST_CASES * (budget->spent - before))
        return hm_branch(stage, allowance, err);
    return HM_OK;
}

/* Frees the space, whose making gave `status`. */
static hm_status use_space(ladder *l, hm_space *space, hm_status status, passage next,
                           hm_error *err)
{
    hm_proof_stage stage = {0};
    l->exact = space->exact;
    if (status == HM_OK && hm_proof_goes_on(l->proof))
        status = hm_stage_init(&stage, l->proof, space, err);
    if (status == HM_OK && hm_proof_goes_on(l->proof))
        status = work_on(l, &stage, next, err);
    hm_stage_free(&stage);
    hm_space_free(space);
    return status;
}

static hm_status use_features(ladder *l, const hm_feature_sets *sets, size_t set, hm_error *err)
{
    size_t count = hm_feature_set_size(set);
    hm_space space;
    hm_status status = hm_feature_space(&space, &l->proof->frame, sets->features[set], count,
                                        hm_cpu_level(), &l->proof->budget, err);
    passage next = {FEATURE_SLACK / (double)count, GROWTH_BY_FEATURES};
    return use_space(l, &space, status, set + 1 < HM_FEATURE_SETS ? next : last_space, err);
}

/* From what four features took. */
static double forecast_outline_calls(const ladder *l)
{
    size_t segments = hm_min_size(l->proof->problem->segments, HM_MOST_OUTLINE_SEGMENTS);
    return (KERNEL_SHARE * l->worked) +
           (l->swept * BOXES_OF_OUTLINES * pow(BOXES_OF_SEGMENT, (double)segments - 1));
}

static bool outlines_are_affordable(const hm_proof *proof, double calls, size_t detail)
{
    const hm_problem *problem = proof->problem;
    if (problem->segments > HM_MOST_OUTLINE_SEGMENTS || detail == HM_COUNT_OF(details) ||
        !hm_outline_fits(&problem->curves, problem->segments, details[detail]))
        return false;
    return calls * hm_outline_work(&problem->curves, problem->segments, details[detail]) <
           hm_budget_left(&proof->budget);
}

static hm_status climb_outlines(ladder *l, double calls, hm_error *err)
{
    hm_proof *proof = l->proof;
    bool last = false;
    for (size_t detail = 0; !last && climbs_on(l); detail++) {
        hm_space space;
        hm_status status = hm_outline_space(&space, &proof->frame, proof->problem->segments,
                                            details[detail], hm_cpu_level(), &proof->budget, err);
        last = space.exact || !outlines_are_affordable(proof, calls, detail + 1);
        HM_TRY(use_space(l, &space, status,
                         last ? last_space : (passage){OUTLINE_SLACK, GROWTH_BY_DETAIL}, err));
    }
    return HM_OK;
}

static hm_status climb_spaces(hm_proof *proof, hm_error *err)
{
    const hm_problem *problem = proof->problem;
    hm_curves centres = hm_batch_view(&proof->solution->centres);
    hm_feature_sets sets;
    ladder l = {.proof = proof};
    HM_TRY(hm_choose_features(&proof->frame, &centres, problem->seed, &proof->budget, &sets, err));
    HM_TRY(use_features(&l, &sets, 0, err));
    double calls = forecast_outline_calls(&l);
    bool outlines = outlines_are_affordable(proof, calls, 0);
    /* Even then, as many features as a centre has coordinates are cheap by comparison. */
    size_t set_count = outlines ? problem->segments : HM_FEATURE_SETS;
    for (size_t set = 1; set < set_count && climbs_on(&l); set++)
        HM_TRY(use_features(&l, &sets, set, err));
    if (outlines)
        HM_TRY(climb_outlines(&l, calls, err));
    if (!climbs_on(&l) || !hm_watch_is_timed(problem->watch))
        return HM_OK;
    hm_space space;
    hm_status status = hm_exact_space(&space, &proof->frame, problem->segments, err);
    return use_space(&l, &space, status, last_space, err);
}

hm_status hm_certify(const hm_problem *problem, double epsilon, double effort,
                     hm_solution *solution, hm_certificate *certificate, hm_error *err)
{
    certificate->lower_bound = certificate->gain_bound = 0;
    memset(certificate->multipliers, 0, problem->curves.count * sizeof(double));
    hm_proof proof = {
        .problem = problem, .solution = solution, .certificate = certificate, .epsilon = epsilon};
    if (!hm_frame_init(&proof.frame, &problem->curves, solution->cost))
        return HM_OK;
    proof.cost = solution->cost / proof.frame.cost_unit;
    proof.budget = hm_budget_start(problem->watch, effort * DEFAULT_WORK, solution->cost);
    return hm_proof_goes_on(&proof) ? climb_spaces(&proof, err) : HM_OK;
}
