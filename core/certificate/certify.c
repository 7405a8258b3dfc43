/* Climbs through spaces of centres, from cheap and loose to dear and exact, as far as pays. */
#include "core/certificate/certify.h"

#include "core/certificate/branch.h"
#include "core/certificate/feature_space.h"
#include "core/certificate/kernels/kernels.h"
#include "core/certificate/vertex_space.h"

#include <string.h>

#define DEFAULT_WORK 4e9

/* Slack, as a share of the gap that a space leaves: before moving on, and in the last space. */
#define PASSING_SLACK 0.3
#define FINAL_SLACK 0.04

/* How many times more boxes a sweep takes. */
#define GROWTH_BY_FEATURES 8.0 /* with two more */
#define GROWTH_BY_OUTLINES 6.0 /* for segments, against four features */
#define GROWTH_BY_SEGMENT 60.0
#define GROWTH_BY_DETAIL 3.0

/* Branching is begun only with work for this many times what the root took. */
#define LEAST_CASES 12.0

static const hm_detail details[] = {{6, 4, 2}, {12, 8, 4}, {24, 16, 8}, {64, 32, 16}};

/* What came of a space. */
typedef struct {
    bool reached; /* its slack, with work to spare for a dearer one */
    double boxes; /* the work of its last sweep, over that of a block */
} outcome;

static hm_status work_on(hm_stage *stage, double next_growth, outcome *result, hm_error *err)
{
    hm_proof *proof = stage->proof;
    const hm_budget *budget = &proof->budget;
    double before = budget->spent;
    if (next_growth > 0)
        HM_TRY(hm_stage_tighten(stage, PASSING_SLACK, hm_budget_left(budget) / next_growth,
                                &result->reached, err));
    result->boxes = stage->pace.work / stage->space->block_work;
    bool reached = result->reached;
    if (!reached && hm_proof_goes_on(proof))
        HM_TRY(hm_stage_tighten(stage, FINAL_SLACK, hm_budget_left(budget), &reached, err));
    if (!reached || !hm_proof_goes_on(proof))
        return HM_OK;
    if (result->reached && stage->ceiling < hm_proof_goal(proof))
        return HM_OK;
    bool last = stage->space->exact && hm_watch_is_timed(budget->watch);
    double allowance =
        last ? INFINITY : hm_budget_left(budget) / (result->reached ? next_growth : 1);
    if (allowance < LEAST_CASES * (budget->spent - before))
        return HM_OK;
    return hm_branch(stage, allowance, err);
}

/* Frees the space, whose making gave `status`. `next_growth` is how many times dearer the next
 * space is, or 0 if there is none. */
static hm_status use_space(hm_proof *proof, hm_space *space, hm_status status, double next_growth,
                           outcome *result, hm_error *err)
{
    hm_stage stage = {0};
    *result = (outcome){0};
    if (status == HM_OK)
        status = hm_stage_init(&stage, proof, space, err);
    if (status == HM_OK)
        status = work_on(&stage, next_growth, result, err);
    hm_stage_free(&stage);
    hm_space_free(space);
    return status;
}

static hm_status use_features(hm_proof *proof, size_t count, outcome *result, hm_error *err)
{
    hm_feature features[HM_MOST_FEATURES];
    for (size_t j = 0; j < count; j++) {
        size_t step = j < 4 ? j * count / 4 : 0;
        for (size_t m = 0, seen = 3; j >= 4 && seen < j; m++) {
            bool used = false;
            for (size_t q = 0; q < 4; q++)
                used |= q * count / 4 == m;
            seen += !used;
            step = m;
        }
        double angle = 2 * M_PI * (double)step / (double)count;
        features[j].direction = (hm_point){cos(angle) * (1 - 1e-15), sin(angle) * (1 - 1e-15)};
    }
    hm_space space;
    hm_status status =
        hm_feature_space(&space, &proof->frame, features, count, hm_cpu_level(), err);
    return use_space(proof, &space, status, GROWTH_BY_FEATURES, result, err);
}

static bool outlines_are_affordable(const hm_proof *proof, double boxes)
{
    size_t segments = proof->problem->segments;
    if (segments > HM_MOST_OUTLINE_SEGMENTS)
        return false;
    double work =
        boxes * GROWTH_BY_OUTLINES * hm_outline_work(&proof->problem->curves, segments, details[0]);
    for (size_t i = 1; i < segments; i++)
        work *= GROWTH_BY_SEGMENT;
    return work < hm_budget_left(&proof->budget);
}

static hm_status climb_spaces(hm_proof *proof, hm_error *err)
{
    size_t segments = proof->problem->segments;
    outcome last;
    HM_TRY(use_features(proof, HM_KEYS, &last, err));
    bool outlines = outlines_are_affordable(proof, last.boxes);
    for (size_t count = HM_KEYS + 2; !outlines && count <= HM_MOST_FEATURES; count += 2)
        if (last.reached && hm_proof_goes_on(proof))
            HM_TRY(use_features(proof, count, &last, err));
    hm_space space;
    for (size_t i = 0; outlines && i < HM_COUNT_OF(details); i++) {
        if (!last.reached || !hm_proof_goes_on(proof))
            break;
        hm_status status =
            hm_outline_space(&space, &proof->frame, segments, details[i], hm_cpu_level(), err);
        outlines = !space.exact;
        HM_TRY(use_space(proof, &space, status, space.exact ? 0 : GROWTH_BY_DETAIL, &last, err));
    }
    if (!last.reached || !hm_proof_goes_on(proof) || !hm_watch_is_timed(proof->budget.watch))
        return HM_OK;
    hm_status status = hm_exact_space(&space, &proof->frame, segments, err);
    return use_space(proof, &space, status, 0, &last, err);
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
