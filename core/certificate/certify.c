/* Tries relaxations in order of cost, and keeps the best lower bound. */
#include "core/certificate/certify.h"

#include "core/base/assert.h"
#include "core/certificate/bound/branch.h"
#include "core/certificate/bound/root.h"
#include "core/certificate/relaxation/feature_choice.h"
#include "core/certificate/relaxation/vertex_space.h"

#include <string.h>

#define DEFAULT_WORK 4e9

/* Slack as a share of the gap that a space leaves: about what the next space would win, for
 * features once divided by their number; and what is not worth more work. */
#define FEATURE_SLACK 1.4
#define OUTLINE_SLACK 0.3
#define FINAL_SLACK 0.04

/* How many times more work a box search takes in the next space. */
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
} handover;

static const handover last_space = {FINAL_SLACK, 1};

typedef struct {
    hm_proof *proof;
    bool spare; /* the last space reached its slack, and work is left for a costlier one */
    bool exact; /* it was exact, so none is better */
    double worked,
        searched; /* its work in all and in its last box search, in calls for one block */
} schedule;

static bool tries_next(const schedule *l)
{
    return l->spare && !l->exact && hm_proof_goes_on(l->proof);
}

static hm_status work_on(schedule *l, hm_proof_stage *stage, handover next, hm_error *err)
{
    hm_proof *proof = l->proof;
    const hm_budget *budget = &proof->budget;
    double before = budget->spent;
    HM_TRY(hm_bound_root(stage, next.slack, hm_budget_left(budget) / next.growth, &l->spare, err));
    l->worked = (budget->spent - before) / stage->space->block_work;
    l->searched = stage->model.work / stage->space->block_work;
    bool reached = l->spare;
    if (!reached && next.growth > 1 && hm_proof_goes_on(proof))
        HM_TRY(hm_bound_root(stage, FINAL_SLACK, hm_budget_left(budget), &reached, err));
    if (!hm_proof_goes_on(proof))
        return HM_OK;
    if (l->exact && hm_watch_is_timed(budget->watch))
        return hm_branch(stage, INFINITY, err);
    /* Time that the box searches were not expected to have goes to a costlier space too. */
    l->spare |= reached && hm_watch_is_timed(budget->watch);
    double allowance = hm_budget_left(budget) / next.growth;
    bool may_prove = stage->ceiling > hm_proof_goal(proof);
    if (reached && may_prove && allowance > LEAST_CASES * (budget->spent - before))
        return hm_branch(stage, allowance, err);
    return HM_OK;
}

/* Frees the space, whose making gave `status`. */
static hm_status use_space(schedule *l, hm_space *space, hm_status status, handover next,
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

static hm_status use_features(schedule *l, const hm_feature_sets *sets, size_t set, hm_error *err)
{
    size_t count = hm_feature_set_size(set);
    hm_space space;
    hm_status status = hm_feature_space(&space, &l->proof->scaling, sets->features[set], count,
                                        hm_cpu_level(), &l->proof->budget, err);
    handover next = {FEATURE_SLACK / (double)count, GROWTH_BY_FEATURES};
    return use_space(l, &space, status, set + 1 < HM_FEATURE_SETS ? next : last_space, err);
}

/* From what four features took. */
static double forecast_outline_calls(const schedule *l)
{
    size_t segments = hm_min_size(l->proof->problem->segments, HM_MOST_OUTLINE_SEGMENTS);
    return (KERNEL_SHARE * l->worked) +
           (l->searched * BOXES_OF_OUTLINES * pow(BOXES_OF_SEGMENT, (double)segments - 1));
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

static hm_status try_outlines(schedule *l, double calls, hm_error *err)
{
    hm_proof *proof = l->proof;
    bool last = false;
    for (size_t detail = 0; !last && tries_next(l); detail++) {
        hm_space space;
        hm_status status = hm_outline_space(&space, &proof->scaling, proof->problem->segments,
                                            details[detail], hm_cpu_level(), &proof->budget, err);
        last = space.exact || !outlines_are_affordable(proof, calls, detail + 1);
        HM_TRY(use_space(l, &space, status,
                         last ? last_space : (handover){OUTLINE_SLACK, GROWTH_BY_DETAIL}, err));
    }
    return HM_OK;
}

static hm_status try_relaxations(hm_proof *proof, hm_error *err)
{
    const hm_problem *problem = proof->problem;

    hm_feature_sets sets;
    schedule l = {.proof = proof};
    HM_TRY(hm_choose_features(&proof->scaling, proof->solution, problem->seed, &proof->budget,
                              &sets, err));
    HM_TRY(use_features(&l, &sets, 0, err));
    double calls = forecast_outline_calls(&l);
    bool outlines = outlines_are_affordable(proof, calls, 0);
    /* Even then, as many features as a centre has coordinates are cheap by comparison. */
    size_t set_count = outlines ? problem->segments : HM_FEATURE_SETS;
    for (size_t set = 1; set < set_count && tries_next(&l); set++)
        HM_TRY(use_features(&l, &sets, set, err));
    if (outlines)
        HM_TRY(try_outlines(&l, calls, err));
    if (!tries_next(&l) || !hm_watch_is_timed(problem->watch))
        return HM_OK;
    hm_space space;
    hm_status status = hm_exact_space(&space, &proof->scaling, problem->segments, err);
    return use_space(&l, &space, status, last_space, err);
}

hm_status hm_certify(const hm_problem *problem, double epsilon, double effort,
                     hm_solution *solution, hm_certificate *certificate, hm_error *err)
{
    certificate->lower_bound = certificate->gain_bound = 0;
    certificate->tau = problem->trim > 0 ? 0 : INFINITY;
    certificate->more_time_helps = false;
    memset(certificate->multipliers, 0, problem->curves.count * sizeof(double));
    hm_proof proof = {
        .problem = problem, .solution = solution, .certificate = certificate, .epsilon = epsilon};
    if (!hm_scaling_init(&proof.scaling, problem, solution->cost))
        return HM_OK;
    proof.cost = solution->cost / proof.scaling.cost_unit;
    proof.budget = hm_budget_start(problem->watch, effort * DEFAULT_WORK, solution->cost);
    hm_status status = hm_proof_goes_on(&proof) ? try_relaxations(&proof, err) : HM_OK;
    certificate->more_time_helps = proof.bound < hm_proof_goal(&proof);
    HM_ASSERT(certificate->lower_bound <= solution->cost);
    return status;
}
