/* A space is left for the next as soon as its slack is less than what the next should win. */
#include "core/certificate/bound/schedule.h"

#include "core/certificate/bound/branch.h"
#include "core/certificate/bound/root.h"
#include "core/certificate/relaxation/vertex_space.h"

/* Slack as a share of the gap that a space leaves: about what the next space would win, for
 * features once divided by their number; and what is not worth more work. */
#define FEATURE_SLACK 1.4
#define SLACK_PER_RISE 1.0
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
    double rise; /* how much more the next should prove, relatively */
} handover;

static const handover last_space = {FINAL_SLACK, 1, INFINITY};

typedef hm_schedule schedule;

static bool tries_next(const schedule *s)
{
    return s->spare && !s->exact && hm_proof_goes_on(s->proof);
}

static hm_status work_on(schedule *s, hm_proof_stage *stage, handover next, hm_error *err)
{
    hm_proof *proof = s->proof;
    const hm_budget *budget = &proof->budget;
    double before = budget->spent;
    double gap = hm_max(1 - (stage->ceiling / proof->cost), HM_LEAST_GAP);
    double slack = hm_clamp(SLACK_PER_RISE * next.rise / gap, FINAL_SLACK, next.slack);
    HM_TRY(hm_bound_root(stage, slack, hm_budget_left(budget) / next.growth, &s->spare, err));
    s->worked = (budget->spent - before) / stage->space->block_work;
    s->searched = stage->model.work / stage->space->block_work;
    bool reached = s->spare;
    if (!reached && next.growth > 1 && hm_proof_goes_on(proof))
        HM_TRY(hm_bound_root(stage, FINAL_SLACK, hm_budget_left(budget), &reached, err));
    if (!hm_proof_goes_on(proof))
        return HM_OK;
    if (s->exact && hm_watch_is_timed(budget->watch))
        return hm_branch(stage, INFINITY, err);
    /* Time that the box searches were not expected to have goes to a costlier space too. */
    s->spare |= reached && hm_watch_is_timed(budget->watch);
    double allowance = hm_budget_left(budget) / next.growth;
    bool may_prove = stage->ceiling > hm_proof_goal(proof);
    if (reached && may_prove && allowance > LEAST_CASES * (budget->spent - before))
        return hm_branch(stage, allowance, err);
    return HM_OK;
}

/* Frees the space, whose making gave `status`. */
static hm_status use_space(schedule *s, hm_space *space, hm_status status, handover next,
                           hm_error *err)
{
    hm_proof_stage stage = {0};
    s->exact = space->exact;
    if (status == HM_OK && hm_proof_goes_on(s->proof))
        status = hm_stage_init(&stage, s->proof, space, err);
    if (status == HM_OK && hm_proof_goes_on(s->proof))
        status = work_on(s, &stage, next, err);
    s->ceiling = s->proof->budget.over ? s->proof->cost : stage.ceiling;
    hm_stage_free(&stage);
    hm_space_free(space);
    return status;
}

static hm_status use_features(schedule *s, hm_error *err)
{
    size_t set = s->set++, count = hm_feature_set_size(set);
    hm_space space;
    hm_status status = hm_feature_space(&space, &s->proof->scaling, s->sets->features[set], count,
                                        hm_cpu_level(), &s->proof->budget, err);
    if (set + 1 == HM_FEATURE_SETS)
        return use_space(s, &space, status, last_space, err);
    double more = (double)(hm_feature_set_size(set + 1) - count) / 2;
    handover next = {FEATURE_SLACK / (double)count,
                     more < 1 ? sqrt(GROWTH_BY_FEATURES) : GROWTH_BY_FEATURES, 0};
    const double *costs = s->sets->costs;
    for (size_t later = set + 1; later < HM_FEATURE_SETS && costs[set] > 0; later++)
        next.rise = hm_max(next.rise, ((costs[later] / costs[set]) - 1) / (double)(later - set));
    return use_space(s, &space, status, next, err);
}

/* From what four features took. */
static double forecast_outline_calls(const schedule *s)
{
    size_t segments = hm_min_size(s->proof->problem->segments, HM_MOST_OUTLINE_SEGMENTS);
    return (KERNEL_SHARE * s->worked) +
           (s->searched * BOXES_OF_OUTLINES * pow(BOXES_OF_SEGMENT, (double)segments - 1));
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

static hm_status try_outlines(schedule *s, double calls, hm_error *err)
{
    hm_proof *proof = s->proof;
    bool last = false;
    for (size_t detail = 0; !last && tries_next(s); detail++) {
        hm_space space;
        hm_status status = hm_outline_space(&space, &proof->scaling, proof->problem->segments,
                                            details[detail], hm_cpu_level(), &proof->budget, err);
        last = space.exact || !outlines_are_affordable(proof, calls, detail + 1);
        HM_TRY(use_space(s, &space, status,
                         last ? last_space : (handover){OUTLINE_SLACK, GROWTH_BY_DETAIL, INFINITY},
                         err));
    }
    return HM_OK;
}

hm_status hm_schedule_begin(hm_schedule *s, hm_proof *proof, const hm_feature_sets *sets,
                            hm_error *err)
{
    *s = (hm_schedule){.proof = proof, .sets = sets};
    HM_TRY(use_features(s, err));
    s->outline_calls = forecast_outline_calls(s);
    return HM_OK;
}

bool hm_schedule_affords_outlines(const hm_schedule *s)
{
    return outlines_are_affordable(s->proof, s->outline_calls, 0);
}

hm_status hm_schedule_features(hm_schedule *s, hm_error *err)
{
    s->spare = true;
    while (s->set < HM_FEATURE_SETS && tries_next(s))
        HM_TRY(use_features(s, err));
    return HM_OK;
}

hm_status hm_schedule_outlines(hm_schedule *s, hm_error *err)
{
    /* As many features as a centre has coordinates are cheap by comparison. */
    s->spare = true;
    while (hm_feature_set_size(s->set) <= 2 * (s->proof->problem->segments + 1) && tries_next(s))
        HM_TRY(use_features(s, err));
    return try_outlines(s, s->outline_calls, err);
}

hm_status hm_schedule_exact(hm_schedule *s, hm_error *err)
{
    if (!tries_next(s))
        return HM_OK;
    hm_space space;
    hm_status status = hm_exact_space(&space, &s->proof->scaling, s->proof->problem->segments, err);
    return use_space(s, &space, status, last_space, err);
}
