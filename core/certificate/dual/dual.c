/* Multiplicative gradient ascent with Nesterov momentum on the dual, whose maximum over the
 * candidates is smoothed by a softmax. The gradient in a curve's weighted multiplier is 1 - cover,
 * where its cover is the sum of the shares of the candidates that it gains from. */
#include "core/certificate/dual/dual.h"

#include "core/base/array.h"
#include "core/base/assert.h"
#include "core/certificate/dual/cap.h"

#include <string.h>

/* The moves of the multipliers. */
enum { ITERATIONS = 16 }; /* in a step */
#define MOMENTUM 0.9
#define STEP                                                                                 \
    0.7 /* a relative move, for a temperature as large as all the weighted multipliers; 2 is \
           unstable */
#define LONGEST_STEP 0.02
#define MOST_EXCESS_COVER 2.0
#define LEAST_DAMPING 0.1
#define RECOVERY 1.1        /* of the damping, at each step */
#define HEADROOM 1.5        /* from the multipliers to their limit */
#define LEVEL_TOLERANCE 0.5 /* of a centre's part of the temperature */
#define LEAST_WEIGHTED 1e-12
#define MOST_MULTIPLIER (HM_SCALED_DIAMETER * HM_SCALED_DIAMETER * 0.99)

/* The shares of the candidates. */
enum { MOST_SHARE_PASSES = 20 };
#define SHARE_TOLERANCE 0.001
#define LEAST_SHARE 0.01 /* of the mean; a candidate with less covers nothing */
#define USE_DECAY 0.7    /* at each step */
#define USE_BONUS 0.1    /* for a candidate in use, when centres are picked */

#define ENTRY_WORK 1.8
#define SLOT_WORK 2.5
#define MEMBER_WORK 15.0

enum {
    BASE_CANDIDATES = 192,
    CANDIDATES_PER_CENTRE = 24,
    CANDIDATE_BYTES = 3 << 20, /* for all, without their entries */
    CANDIDATE_OVERHEAD = 8     /* doubles that each takes beside its point */
};

static size_t candidate_capacity(const hm_space *space, size_t k)
{
    size_t fitting = CANDIDATE_BYTES / sizeof(double) / (space->dimensions + CANDIDATE_OVERHEAD);
    return hm_min_size(BASE_CANDIDATES + (CANDIDATES_PER_CENTRE * k), fitting);
}

hm_status hm_dual_init(hm_dual *dual, const hm_space *space, size_t k, hm_budget *budget,
                       hm_error *err)
{
    size_t slots = hm_space_slots(space), capacity = candidate_capacity(space, k);
    *dual = (hm_dual){.space = space,
                      .budget = budget,
                      .k = k,
                      .multipliers = HM_NEW(double, slots),
                      .gains = HM_NEW(double, capacity),
                      .best_gains = HM_NEW(double, k),
                      .member_ends = HM_NEW(size_t, k),
                      .weighted = HM_NEW(float, slots),
                      .cover = HM_NEW(float, slots),
                      .velocity = HM_NEW(float, slots),
                      .shares = HM_NEW(double, capacity)};
    if (!dual->multipliers || !dual->gains || !dual->best_gains || !dual->member_ends ||
        !dual->weighted || !dual->cover || !dual->velocity || !dual->shares)
        return hm_out_of_memory(err);
    HM_TRY(hm_probe_init(&dual->probe, space, err));
    HM_TRY(hm_multipliers_init(&dual->prepared, space, err));
    HM_TRY(hm_multipliers_init(&dual->limit, space, err));
    return hm_candidates_init(&dual->candidates, space, capacity, err);
}

void hm_dual_free(hm_dual *dual)
{
    free(dual->multipliers);
    free(dual->gains);
    free(dual->best_gains);
    free(dual->members);
    free(dual->member_ends);
    free(dual->weighted);
    free(dual->cover);
    free(dual->velocity);
    free(dual->shares);
    hm_probe_free(&dual->probe);
    hm_multipliers_free(&dual->prepared);
    hm_multipliers_free(&dual->limit);
    hm_candidates_free(&dual->candidates);
}

static double trimmed_total(const hm_dual *dual)
{
    return hm_trimmed_total(dual->space->scaling, dual->prepared.sums);
}

static void evaluate(hm_dual *dual)
{
    const hm_candidates *set = &dual->candidates;
    for (size_t i = 0; i < set->count; i++)
        dual->gains[i] = hm_candidate_gain(set, i, dual->weighted);
    dual->estimate = trimmed_total(dual);
    for (size_t region = 0; region < dual->regions->count; region++) {
        size_t count;
        const hm_member *members = hm_dual_members(dual, region, &count);
        double best = 0;
        for (size_t i = 0; i < count; i++)
            best = hm_max(best, dual->gains[members[i].candidate]);
        dual->best_gains[region] = best;
        dual->estimate -= (double)dual->regions->centres[region] * best;
    }
    hm_budget_spend(dual->budget, ENTRY_WORK * (double)set->entry_count);
}

static hm_status list_members(hm_dual *dual, hm_error *err)
{
    const hm_candidates *set = &dual->candidates;
    size_t count = 0;
    for (size_t region = 0; region < dual->regions->count; region++) {
        HM_TRY(HM_RESERVE(dual->members, dual->member_capacity, count + set->count + 1, err));
        const double *box = hm_region_box(dual->regions, region);
        for (size_t i = 0; i < set->count; i++)
            if (hm_space_box_holds(dual->space, box, hm_candidate_point(set, i)))
                dual->members[count++] = (hm_member){.candidate = i};
        dual->member_ends[region] = count;
    }
    evaluate(dual);
    return HM_OK;
}

static void add_candidate(hm_dual *dual, const double *point, double use)
{
    hm_budget_spend(dual->budget,
                    hm_candidates_add(&dual->candidates, point, use, &dual->limit, &dual->probe));
}

static void raise_limit(hm_dual *dual)
{
    double *raised = dual->limit.values;
    for (size_t slot = 0; slot < hm_space_slots(dual->space); slot++)
        raised[slot] = dual->multipliers[slot] * HEADROOM;
    hm_budget_spend(dual->budget, hm_multipliers_set(&dual->limit, raised));
    hm_candidates *set = &dual->candidates;
    size_t count = set->count;
    set->count = set->entry_count = 0;
    for (size_t i = 0; i < count && !dual->budget->over; i++)
        add_candidate(dual, hm_candidate_point(set, i), set->items[i].use);
}

static void set_multiplier(hm_dual *dual, size_t slot, double multiplier)
{
    double weight = dual->space->weights[slot];
    dual->multipliers[slot] = hm_min(multiplier, MOST_MULTIPLIER);
    dual->weighted[slot] = (float)(weight * dual->multipliers[slot]);
}

hm_status hm_dual_begin(hm_dual *dual, const hm_regions *regions, hm_error *err)
{
    const hm_space *space = dual->space;
    dual->regions = regions;
    dual->damping = 1;
    /* A very light curve must not raise the cap. */
    double most_start =
        space->scaling->trim > 0 ? LEAST_WEIGHTED / space->scaling->outlier_weight : INFINITY;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double weight = space->weights[slot];
        set_multiplier(dual, slot,
                       weight > 0 ? hm_max(dual->multipliers[slot],
                                           hm_min(LEAST_WEIGHTED / weight, most_start))
                                  : 0);
        dual->velocity[slot] = 0;
    }
    hm_budget_spend(dual->budget, hm_multipliers_set(&dual->prepared, dual->multipliers));
    dual->tau = dual->prepared.sums.most;
    dual->tau_velocity = 0;
    raise_limit(dual);
    return list_members(dual, err);
}

hm_status hm_dual_offer(hm_dual *dual, const double *points, size_t count, double use,
                        hm_error *err)
{
    hm_budget_spend(dual->budget, hm_candidates_make_room(&dual->candidates, count));
    for (size_t i = 0; i < count && !dual->budget->over; i++)
        add_candidate(dual, points + (i * dual->space->dimensions), use);
    return list_members(dual, err);
}

/* The factor that makes the shares add up to `centres`, when none may pass 1. Without that limit
 * one peak could draw all the centres, and every multiplier elsewhere would diverge. */
static double share_factor(const hm_member *members, size_t count, double centres)
{
    double factor = 0;
    for (int pass = 0; pass < MOST_SHARE_PASSES; pass++) {
        double full = 0, rest = 0;
        for (size_t i = 0; i < count; i++) {
            bool is_full = factor * members[i].softmax >= 1;
            full += is_full;
            rest += is_full ? 0 : members[i].softmax;
        }
        if (rest == 0 || full + (factor * rest) > centres * (1 - SHARE_TOLERANCE))
            break;
        factor = (centres - full) / rest;
    }
    return factor;
}

/* Spreads each region's centres over its best candidates. */
static void spread_centres(hm_dual *dual, double centre_temperature)
{
    memset(dual->shares, 0, dual->candidates.count * sizeof *dual->shares);
    for (size_t region = 0; region < dual->regions->count; region++) {
        size_t count;
        hm_member *members = hm_dual_members(dual, region, &count);
        double best = dual->best_gains[region], per_temperature = 1 / centre_temperature;
        for (size_t i = 0; i < count; i++)
            members[i].softmax =
                hm_soft_exp((best - dual->gains[members[i].candidate]) * per_temperature);
        double factor = share_factor(members, count, (double)dual->regions->centres[region]);
        for (size_t i = 0; i < count; i++) {
            double share = hm_min(factor * members[i].softmax, 1);
            dual->shares[members[i].candidate] += share;
            members[i].share += share / ITERATIONS;
        }
        hm_budget_spend(dual->budget, MEMBER_WORK * (double)count);
    }
}

static void find_cover(hm_dual *dual)
{
    hm_candidates *set = &dual->candidates;
    size_t entries = 0;
    memset(dual->cover, 0, hm_space_slots(dual->space) * sizeof *dual->cover);
    for (size_t i = 0; i < set->count; i++) {
        set->items[i].use += dual->shares[i] * ((1 - USE_DECAY) / ITERATIONS);
        if (dual->shares[i] * (double)set->count < LEAST_SHARE * (double)dual->k)
            continue;
        hm_candidate_cover(set, i, dual->weighted, (float)dual->shares[i], dual->cover);
        entries += set->items[i].count;
    }
    hm_budget_spend(dual->budget, ENTRY_WORK * (double)entries);
}

/* A curve covered less than once gets a higher multiplier, and one covered more a lower. */
static void move_multipliers(hm_dual *dual, double step)
{
    size_t slots = hm_space_slots(dual->space);
    for (size_t slot = 0; slot < slots; slot++) {
        double subgradient = hm_max(1 - (double)dual->cover[slot], -MOST_EXCESS_COVER);
        double velocity = (MOMENTUM * dual->velocity[slot]) + subgradient;
        dual->velocity[slot] = (float)velocity;
        double factor = dual->weighted[slot] < LEAST_WEIGHTED
                            ? 1 + step
                            : 1 + (step * (subgradient + (MOMENTUM * velocity)));
        set_multiplier(dual, slot,
                       hm_min(dual->multipliers[slot] * factor, dual->limit.values[slot]));
    }
    hm_budget_spend(dual->budget, SLOT_WORK * (double)slots);
}

/* The outliers' weight presses on the cap with the same momentum as moves the multipliers. */
static void cap_multipliers(hm_dual *dual, double step)
{
    const hm_space *space = dual->space;
    size_t slots = hm_space_slots(space);
    dual->tau_velocity = (MOMENTUM * dual->tau_velocity) + 1;
    double pressure = step * (1 + (MOMENTUM * dual->tau_velocity)) * space->scaling->outlier_weight;
    dual->tau = hm_proximal_cap(dual->multipliers, space->weights, slots, pressure, dual->tau);
    for (size_t slot = 0; slot < slots; slot++)
        if (dual->multipliers[slot] > dual->tau)
            set_multiplier(dual, slot, dual->tau);
    hm_budget_spend(dual->budget, SLOT_WORK * (double)slots);
}

/* The weighted multipliers of the curves that the limit holds back. */
static double held_total(const hm_dual *dual)
{
    double held = 0;
    for (size_t slot = 0; slot < hm_space_slots(dual->space); slot++)
        if (dual->multipliers[slot] >= dual->limit.values[slot])
            held += dual->weighted[slot];
    return held;
}

hm_status hm_dual_step(hm_dual *dual, double temperature, hm_error *err)
{
    if (held_total(dual) > temperature) {
        raise_limit(dual);
        HM_TRY(list_members(dual, err));
    }
    hm_candidates *set = &dual->candidates;
    for (size_t i = 0; i < set->count; i++)
        set->items[i].use *= USE_DECAY;
    double step =
        dual->damping * hm_min(STEP * temperature / dual->prepared.sums.total, LONGEST_STEP);
    double before = dual->estimate;
    for (size_t i = 0; i < dual->member_ends[dual->regions->count - 1]; i++)
        dual->members[i].share = 0;
    for (int i = 0; i < ITERATIONS && !dual->budget->over; i++) {
        spread_centres(dual, temperature / (double)dual->k);
        find_cover(dual);
        move_multipliers(dual, step);
        if (dual->space->scaling->trim > 0)
            cap_multipliers(dual, step);
        evaluate(dual);
    }
    double stale_total = trimmed_total(dual);
    hm_budget_spend(dual->budget, hm_multipliers_set(&dual->prepared, dual->multipliers));
    dual->estimate += trimmed_total(dual) - stale_total;
    /* A fall shows that the multipliers swing. */
    dual->damping = dual->estimate < before - temperature ? hm_max(dual->damping / 2, LEAST_DAMPING)
                                                          : hm_min(dual->damping * RECOVERY, 1);
    return HM_OK;
}

static void lower_at(hm_dual *dual, const double *point, double share)
{
    HM_ASSERT(share >= 0 && share <= 1); /* a closed box stays closed only if none rises */
    const hm_space *space = dual->space;
    double work = hm_probe_gather(&dual->probe, &dual->prepared, point, point);
    for (size_t at = 0; at < dual->probe.count; at++) {
        size_t block = dual->probe.blocks[at];
        double distances2[HM_BLOCK_SLOTS];
        space->kernel.measure(space, point, block, distances2);
        for (size_t i = 0, slot = block * HM_BLOCK_SLOTS; i < HM_BLOCK_SLOTS; i++, slot++) {
            double surplus = hm_max(dual->multipliers[slot] - distances2[i], 0);
            set_multiplier(dual, slot, dual->multipliers[slot] - (share * surplus));
        }
    }
    hm_budget_spend(dual->budget, work + (space->block_work * (double)dual->probe.count));
}

void hm_dual_lower_at(hm_dual *dual, const double *point, double share)
{
    lower_at(dual, point, share);
    hm_budget_spend(dual->budget, hm_multipliers_set(&dual->prepared, dual->multipliers));
}

/* Lowering one peak to a level costs its excess once, and leaving it costs that for every centre.
 * So it pays to lower as many peaks as a region has centres. */
static void level_region(hm_dual *dual, size_t region, double tolerance)
{
    size_t count, centres = dual->regions->centres[region];
    const hm_member *members = hm_dual_members(dual, region, &count);
    if (count < centres)
        return;
    for (size_t i = 0; i < count; i++)
        dual->shares[i] = dual->gains[members[i].candidate];
    double level = hm_nth_largest(dual->shares, count, centres - 1) + tolerance;
    for (size_t i = 0; i < count && !dual->budget->over; i++) {
        size_t candidate = members[i].candidate;
        if (dual->gains[candidate] <= level)
            continue;
        double gain = hm_candidate_gain(&dual->candidates, candidate, dual->weighted);
        if (gain > level)
            lower_at(dual, hm_candidate_point(&dual->candidates, candidate), 1 - (level / gain));
    }
}

void hm_dual_level_peaks(hm_dual *dual, double temperature)
{
    for (size_t region = 0; region < dual->regions->count; region++)
        level_region(dual, region, LEVEL_TOLERANCE * temperature / (double)dual->k);
    hm_budget_spend(dual->budget, hm_multipliers_set(&dual->prepared, dual->multipliers));
    evaluate(dual);
}

/* The candidate of a region that gains most from what is left, among those that the dual uses. */
static const hm_member *best_member(hm_dual *dual, size_t region, const float *weighted)
{
    size_t count;
    const hm_member *members = hm_dual_members(dual, region, &count), *best = NULL;
    double most = -1;
    for (const hm_member *m = members; m < members + count; m++) {
        /* Gains only fall, so the last one known can rule a candidate out. */
        double *gain = &dual->gains[m->candidate], bonus = 1 + (USE_BONUS * hm_min(m->share, 1));
        if (*gain * bonus <= most)
            continue;
        *gain = hm_candidate_gain(&dual->candidates, m->candidate, weighted);
        if (*gain * bonus > most) {
            most = *gain * bonus;
            best = m;
        }
    }
    hm_budget_spend(dual->budget, MEMBER_WORK * (double)count);
    return best;
}

void hm_dual_round(hm_dual *dual, double *points)
{
    size_t dimensions = dual->space->dimensions;
    float *left = memcpy(dual->cover, dual->weighted, hm_space_slots(dual->space) * sizeof *left);
    for (size_t region = dual->regions->count; region-- > 0;)
        for (size_t i = 0; i < dual->regions->centres[region]; i++, points += dimensions) {
            const hm_member *best = best_member(dual, region, left);
            memcpy(points,
                   best ? hm_candidate_point(&dual->candidates, best->candidate)
                        : hm_region_box(dual->regions, region),
                   dimensions * sizeof *points);
            if (best)
                hm_candidate_serve(&dual->candidates, best->candidate, left);
        }
    evaluate(dual);
}
