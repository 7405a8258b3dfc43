/* Tries relaxations in order of cost, and keeps the best lower bound. */
#include "core/certificate/certify.h"

#include "core/base/array.h"
#include "core/base/assert.h"
#include "core/certificate/bound/floor_bound.h"
#include "core/certificate/bound/schedule.h"
#include "core/certificate/dual/assignment.h"
#include "core/certificate/pairs/passes.h"

#include <string.h>

/* The work at effort 1. More than the usual goes only to methods that are likely to come near
 * epsilon: outlines, and pairs for clusters that lie apart. */
#define USUAL_WORK 0.55e9
#define APART_WORK 2.8e9
#define MOST_WORK 4e9

/* If less of the weight than this touches a second cluster, pairs do better than features. */
#define MOSTLY_APART 0.3
#define PAIRS_BREAK_EVEN 1.5e6 /* work for a curve, above which they do better anyway */

#define FEATURE_SHARE 0.07       /* of a time limit, before pairs take over */
#define SMALL_FEATURE_SHARE 0.25 /* of the usual work, likewise, on a small set */
#define TABLE_SHARE 0.45         /* of the work for pairs */
#define GAIN_PER_COST 1.3        /* of all k centres, when pairs start */
#define GOOD_BOUND 0.75          /* a share of the cost; features are tried if pairs prove less */

/* Floors are found if they promise this share of what the first features could prove. They settle
 * the matter if they prove this many times more. */
#define FLOORS_WORTHWHILE 0.5
#define FLOORS_DECISIVE 4.0

/* Without and with a time limit. The distances take 16 and 32 MB. */
static const size_t MOST_PAIRED_CURVES[] = {8000, 20000}, MOST_DISTANCES[] = {8 << 20, 16 << 20};

enum { FEW_CURVES = 50, CHEAPLY_PAIRED = 400 };

typedef struct {
    hm_proof *proof;
    double effort;
    bool timed;
    hm_feature_sets sets;
    hm_schedule schedule;
    double *floors;
    hm_pair_table table;
    double *multipliers; /* by the table's slots */
    bool stalled;
} plan;

/* Without a time limit, allows this much more work at effort 1. */
static void allow(plan *p, double work)
{
    hm_budget *budget = &p->proof->budget;
    hm_budget_allow(budget,
                    p->timed ? INFINITY
                             : hm_min(budget->spent + (p->effort * work), p->effort * MOST_WORK));
}

static hm_status make_table(plan *p, hm_error *err)
{
    hm_proof *proof = p->proof;
    size_t count = proof->problem->curves.count;
    hm_curves centres = hm_batch_view(&proof->solution->centres);
    hm_pair_plan pairs = {&centres,       p->sets.many,
                          p->floors,      MOST_DISTANCES[p->timed] / count,
                          hm_cpu_level(), hm_scaled_cut2(&proof->scaling, proof->solution)};
    p->multipliers = HM_NEW(double, count);
    if (!p->multipliers)
        return hm_out_of_memory(err);
    return hm_pair_table_init(&p->table, &proof->scaling, &pairs, &proof->budget, err);
}

/* Where clusters merge, the multipliers that features have found are the better start. */
static hm_status start_multipliers(plan *p, hm_error *err)
{
    const hm_pair_table *table = &p->table;
    const hm_scaling *scaling = table->scaling;
    if (table->touching < MOSTLY_APART || p->proof->evidenced == 0) {
        hm_clusters clusters = {table->count,   table->cluster_count, table->weights,
                                table->nearest, table->second,        table->labels};
        return hm_level_multipliers(scaling, clusters, GAIN_PER_COST, p->multipliers, err);
    }
    for (size_t slot = 0; slot < table->count; slot++)
        p->multipliers[slot] = p->proof->certificate->multipliers[table->curves[slot]] *
                               scaling->scale * scaling->scale;
    return HM_OK;
}

static hm_status use_pairs(plan *p, hm_error *err)
{
    hm_proof *proof = p->proof;
    if (!p->table.distances || !hm_proof_goes_on(proof))
        return HM_OK;
    hm_pair_table_measure(&p->table, TABLE_SHARE * hm_budget_left(&proof->budget),
                          proof->problem->pool, &proof->budget);
    HM_TRY(start_multipliers(p, err));
    return hm_proof_goes_on(proof)
               ? hm_run_passes(proof, &p->table, p->multipliers, &p->stalled, err)
               : HM_OK;
}

static hm_status use_features_then_pairs(plan *p, double feature_work, hm_error *err)
{
    hm_budget *budget = &p->proof->budget;
    double allowed = budget->allowed;
    hm_budget_allow(budget, budget->spent + feature_work);
    if (p->table.touching >= MOSTLY_APART)
        HM_TRY(hm_schedule_features(&p->schedule, err));
    hm_budget_allow(budget, allowed);
    return use_pairs(p, err);
}

static hm_status prove_by_default(plan *p, hm_error *err)
{
    hm_proof *proof = p->proof;
    if (p->table.distances && p->table.touching < MOSTLY_APART) {
        if (p->table.touching < HM_APART)
            allow(p, APART_WORK);
        HM_TRY(use_pairs(p, err));
        /* On a few curves, the features go on to branching, which pairs lack. */
        if (proof->bound > GOOD_BOUND * proof->cost && p->table.count > FEW_CURVES)
            return HM_OK;
        allow(p, USUAL_WORK / 2);
    }
    if (!p->table.distances || p->table.touching < MOSTLY_APART || p->table.count > CHEAPLY_PAIRED)
        return hm_schedule_features(&p->schedule, err);
    return use_features_then_pairs(p, SMALL_FEATURE_SHARE * hm_budget_left(&proof->budget), err);
}

static bool pairs_pay(const plan *p, double work)
{
    const hm_pair_table *table = &p->table;
    return table->distances && (table->touching < MOSTLY_APART || table->count <= CHEAPLY_PAIRED ||
                                work > PAIRS_BREAK_EVEN * (double)table->count);
}

static hm_status prove_until_deadline(plan *p, hm_error *err)
{
    double left = hm_budget_left(&p->proof->budget);
    if (pairs_pay(p, left)) {
        double least = hm_min(USUAL_WORK, SMALL_FEATURE_SHARE * left);
        HM_TRY(use_features_then_pairs(p, hm_clamp(FEATURE_SHARE * left, least, MOST_WORK), err));
        p->schedule.set = 1;
    }
    HM_TRY(hm_schedule_features(&p->schedule, err));
    return hm_schedule_exact(&p->schedule, err);
}

static hm_status prove(plan *p, hm_error *err)
{
    hm_proof *proof = p->proof;
    const hm_problem *problem = proof->problem;
    allow(p, problem->segments == 1 ? MOST_WORK : USUAL_WORK);
    double usual_end = proof->budget.allowed;
    HM_TRY(hm_choose_features(&proof->scaling, proof->solution,
                              hm_vertex_total(&problem->curves) > 2 * problem->curves.count,
                              problem->seed, &proof->budget, &p->sets, err));
    HM_TRY(hm_schedule_begin(&p->schedule, proof, &p->sets, err));
    allow(p, MOST_WORK);
    if (hm_proof_goes_on(proof))
        HM_TRY(hm_bound_by_floors(proof, FLOORS_WORTHWHILE * p->schedule.ceiling, &p->floors, err));
    if (hm_schedule_affords_outlines(&p->schedule)) {
        HM_TRY(hm_schedule_outlines(&p->schedule, err));
        return p->timed ? hm_schedule_exact(&p->schedule, err) : HM_OK;
    }
    p->stalled = proof->bound > FLOORS_DECISIVE * p->schedule.ceiling;
    hm_budget_allow(&proof->budget, usual_end);
    if (!p->stalled && hm_proof_goes_on(proof) &&
        problem->curves.count <= MOST_PAIRED_CURVES[p->timed])
        HM_TRY(make_table(p, err));
    return p->timed ? prove_until_deadline(p, err) : prove_by_default(p, err);
}

/* Given time, outlines close the gap for segments, and for a few short centres. */
static bool more_time_helps(const plan *p)
{
    const hm_problem *problem = p->proof->problem;
    bool closes = problem->segments == 1 || (problem->segments <= HM_MOST_OUTLINE_SEGMENTS &&
                                             problem->curves.count <= FEW_CURVES);
    return p->proof->bound < hm_proof_goal(p->proof) && (closes || !p->stalled);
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
    proof.budget = hm_budget_start(problem->watch, effort * MOST_WORK, solution->cost);
    plan p = {.proof = &proof, .effort = effort, .timed = hm_watch_is_timed(problem->watch)};
    hm_status status = hm_proof_goes_on(&proof) ? prove(&p, err) : HM_OK;
    certificate->more_time_helps = more_time_helps(&p);
    free(p.floors);
    free(p.multipliers);
    hm_pair_table_free(&p.table);
    HM_ASSERT(certificate->lower_bound <= solution->cost);
    return status;
}
