#include "core/certificate/fit.h"

#include "core/base/array.h"

#include <string.h>

/* The moves of the multipliers. */
enum { ITERATIONS = 16 }; /* in a step */
#define MOMENTUM 0.9
#define STEP 0.7 /* a relative move, for a softness as large as all the charges; 2 is unstable */
#define LONGEST_STEP 0.02
#define HARDEST_PUSH 2.0
#define LEAST_DAMPING 0.1
#define RECOVERY 1.1        /* of the damping, at each step */
#define HEADROOM 1.5        /* from the multipliers to their cap */
#define SHAVE_TOLERANCE 0.5 /* of a centre's part of the softness */
#define LEAST_CHARGE 1e-12
#define MOST_MULTIPLIER (HM_FRAME_REACH * HM_FRAME_REACH * 0.99)

/* The shares of the candidates. */
enum { MOST_SHARE_PASSES = 20 };
#define SHARE_TOLERANCE 0.001
#define LEAST_SHARE 0.01 /* of the mean; a candidate with less covers nothing */
#define USE_DECAY 0.7    /* at each step */
#define FAVOUR 0.1       /* for a candidate in use, when centres are picked */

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

hm_status hm_fit_init(hm_fit *fit, const hm_space *space, size_t k, hm_budget *budget,
                      hm_error *err)
{
    size_t slots = hm_space_slots(space), capacity = candidate_capacity(space, k);
    *fit = (hm_fit){.space = space,
                    .budget = budget,
                    .k = k,
                    .multipliers = HM_NEW(double, slots),
                    .gains = HM_NEW(double, capacity),
                    .best_gains = HM_NEW(double, k),
                    .member_ends = HM_NEW(size_t, k),
                    .charges = HM_NEW(float, slots),
                    .cover = HM_NEW(float, slots),
                    .velocity = HM_NEW(float, slots),
                    .shares = HM_NEW(double, capacity)};
    if (!fit->multipliers || !fit->gains || !fit->best_gains || !fit->member_ends ||
        !fit->charges || !fit->cover || !fit->velocity || !fit->shares)
        return hm_out_of_memory(err);
    HM_TRY(hm_probe_init(&fit->probe, space, err));
    HM_TRY(hm_prices_init(&fit->prices, space, err));
    HM_TRY(hm_prices_init(&fit->cap, space, err));
    return hm_candidates_init(&fit->candidates, space, capacity, err);
}

void hm_fit_free(hm_fit *fit)
{
    free(fit->multipliers);
    free(fit->gains);
    free(fit->best_gains);
    free(fit->members);
    free(fit->member_ends);
    free(fit->charges);
    free(fit->cover);
    free(fit->velocity);
    free(fit->shares);
    hm_probe_free(&fit->probe);
    hm_prices_free(&fit->prices);
    hm_prices_free(&fit->cap);
    hm_candidates_free(&fit->candidates);
}

static void appraise(hm_fit *fit)
{
    const hm_candidates *set = &fit->candidates;
    for (size_t i = 0; i < set->count; i++)
        fit->gains[i] = hm_candidate_gain(set, i, fit->charges);
    fit->estimate = fit->prices.total;
    for (size_t region = 0; region < fit->regions->count; region++) {
        size_t count;
        const hm_member *members = hm_fit_members(fit, region, &count);
        double best = 0;
        for (size_t i = 0; i < count; i++)
            best = hm_max(best, fit->gains[members[i].candidate]);
        fit->best_gains[region] = best;
        fit->estimate -= (double)fit->regions->centres[region] * best;
    }
    hm_budget_spend(fit->budget, ENTRY_WORK * (double)set->entry_count);
}

static hm_status list_members(hm_fit *fit, hm_error *err)
{
    const hm_candidates *set = &fit->candidates;
    size_t count = 0;
    for (size_t region = 0; region < fit->regions->count; region++) {
        HM_TRY(HM_RESERVE(fit->members, fit->member_capacity, count + set->count + 1, err));
        const double *box = hm_region_box(fit->regions, region);
        for (size_t i = 0; i < set->count; i++)
            if (hm_space_box_holds(fit->space, box, hm_candidate_point(set, i)))
                fit->members[count++] = (hm_member){.candidate = i};
        fit->member_ends[region] = count;
    }
    appraise(fit);
    return HM_OK;
}

static void add_candidate(hm_fit *fit, const double *point, double use)
{
    hm_budget_spend(fit->budget,
                    hm_candidates_add(&fit->candidates, point, use, &fit->cap, &fit->probe));
}

static void raise_cap(hm_fit *fit)
{
    double *raised = fit->cap.multipliers;
    for (size_t slot = 0; slot < hm_space_slots(fit->space); slot++)
        raised[slot] = fit->multipliers[slot] * HEADROOM;
    hm_budget_spend(fit->budget, hm_prices_set(&fit->cap, raised));
    hm_candidates *set = &fit->candidates;
    size_t count = set->count;
    set->count = set->entry_count = 0;
    for (size_t i = 0; i < count && !fit->budget->over; i++)
        add_candidate(fit, hm_candidate_point(set, i), set->items[i].use);
}

static void set_multiplier(hm_fit *fit, size_t slot, double multiplier)
{
    double weight = fit->space->weights[slot];
    fit->multipliers[slot] = hm_min(multiplier, MOST_MULTIPLIER);
    fit->charges[slot] = (float)(weight * fit->multipliers[slot]);
}

hm_status hm_fit_begin(hm_fit *fit, const hm_regions *regions, hm_error *err)
{
    const hm_space *space = fit->space;
    fit->regions = regions;
    fit->damping = 1;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double weight = space->weights[slot];
        set_multiplier(fit, slot,
                       weight > 0 ? hm_max(fit->multipliers[slot], LEAST_CHARGE / weight) : 0);
        fit->velocity[slot] = 0;
    }
    hm_budget_spend(fit->budget, hm_prices_set(&fit->prices, fit->multipliers));
    raise_cap(fit);
    return list_members(fit, err);
}

hm_status hm_fit_offer(hm_fit *fit, const double *points, size_t count, double use, hm_error *err)
{
    hm_budget_spend(fit->budget, hm_candidates_make_room(&fit->candidates, count));
    for (size_t i = 0; i < count && !fit->budget->over; i++)
        add_candidate(fit, points + (i * fit->space->dimensions), use);
    return list_members(fit, err);
}

/* Like exp(-x), with a longer tail, and the same bits on every machine. */
static double fade(double x)
{
    double value = 1 / (1 + (hm_min(x, 1e6) / 16));
    for (int squaring = 0; squaring < 4; squaring++)
        value *= value;
    return value;
}

/* The factor that makes the shares add up to `centres`, when none may pass 1. Without that limit
 * one peak could draw all the centres, and every multiplier elsewhere would soar. */
static double share_factor(const hm_member *members, size_t count, double centres)
{
    double factor = 0;
    for (int pass = 0; pass < MOST_SHARE_PASSES; pass++) {
        double full = 0, rest = 0;
        for (size_t i = 0; i < count; i++) {
            bool is_full = factor * members[i].appeal >= 1;
            full += is_full;
            rest += is_full ? 0 : members[i].appeal;
        }
        if (rest == 0 || full + (factor * rest) > centres * (1 - SHARE_TOLERANCE))
            break;
        factor = (centres - full) / rest;
    }
    return factor;
}

/* Spreads each region's centres over its best candidates. */
static void share_out(hm_fit *fit, double temperature)
{
    memset(fit->shares, 0, fit->candidates.count * sizeof *fit->shares);
    for (size_t region = 0; region < fit->regions->count; region++) {
        size_t count;
        hm_member *members = hm_fit_members(fit, region, &count);
        double best = fit->best_gains[region], coldness = 1 / temperature;
        for (size_t i = 0; i < count; i++)
            members[i].appeal = fade((best - fit->gains[members[i].candidate]) * coldness);
        double factor = share_factor(members, count, (double)fit->regions->centres[region]);
        for (size_t i = 0; i < count; i++) {
            double share = hm_min(factor * members[i].appeal, 1);
            fit->shares[members[i].candidate] += share;
            members[i].share += share / ITERATIONS;
        }
        hm_budget_spend(fit->budget, MEMBER_WORK * (double)count);
    }
}

static void find_cover(hm_fit *fit)
{
    hm_candidates *set = &fit->candidates;
    size_t entries = 0;
    memset(fit->cover, 0, hm_space_slots(fit->space) * sizeof *fit->cover);
    for (size_t i = 0; i < set->count; i++) {
        set->items[i].use += fit->shares[i] * ((1 - USE_DECAY) / ITERATIONS);
        if (fit->shares[i] * (double)set->count < LEAST_SHARE * (double)fit->k)
            continue;
        hm_candidate_cover(set, i, fit->charges, (float)fit->shares[i], fit->cover);
        entries += set->items[i].count;
    }
    hm_budget_spend(fit->budget, ENTRY_WORK * (double)entries);
}

/* A curve covered less than once is charged more, and one covered more is charged less. */
static void move_multipliers(hm_fit *fit, double step)
{
    size_t slots = hm_space_slots(fit->space);
    for (size_t slot = 0; slot < slots; slot++) {
        double push = hm_max(1 - (double)fit->cover[slot], -HARDEST_PUSH);
        double velocity = (MOMENTUM * fit->velocity[slot]) + push;
        fit->velocity[slot] = (float)velocity;
        double factor = fit->charges[slot] < LEAST_CHARGE
                            ? 1 + step
                            : 1 + (step * (push + (MOMENTUM * velocity)));
        set_multiplier(fit, slot,
                       hm_min(fit->multipliers[slot] * factor, fit->cap.multipliers[slot]));
    }
    hm_budget_spend(fit->budget, SLOT_WORK * (double)slots);
}

/* The charge of the curves that the cap holds back. */
static double held_charge(const hm_fit *fit)
{
    double held = 0;
    for (size_t slot = 0; slot < hm_space_slots(fit->space); slot++)
        if (fit->multipliers[slot] >= fit->cap.multipliers[slot])
            held += fit->charges[slot];
    return held;
}

hm_status hm_fit_step(hm_fit *fit, double softness, hm_error *err)
{
    if (held_charge(fit) > softness) {
        raise_cap(fit);
        HM_TRY(list_members(fit, err));
    }
    hm_candidates *set = &fit->candidates;
    for (size_t i = 0; i < set->count; i++)
        set->items[i].use *= USE_DECAY;
    double step = fit->damping * hm_min(STEP * softness / fit->prices.total, LONGEST_STEP);
    double before = fit->estimate;
    for (size_t i = 0; i < fit->member_ends[fit->regions->count - 1]; i++)
        fit->members[i].share = 0;
    for (int i = 0; i < ITERATIONS && !fit->budget->over; i++) {
        share_out(fit, softness / (double)fit->k);
        find_cover(fit);
        move_multipliers(fit, step);
        appraise(fit);
    }
    double stale_total = fit->prices.total;
    hm_budget_spend(fit->budget, hm_prices_set(&fit->prices, fit->multipliers));
    fit->estimate += fit->prices.total - stale_total;
    /* A fall shows that the multipliers swing. */
    fit->damping = fit->estimate < before - softness ? hm_max(fit->damping / 2, LEAST_DAMPING)
                                                     : hm_min(fit->damping * RECOVERY, 1);
    return HM_OK;
}

static void discount(hm_fit *fit, const double *point, double share)
{
    const hm_space *space = fit->space;
    double work = hm_probe_gather(&fit->probe, &fit->prices, point, point);
    for (size_t at = 0; at < fit->probe.count; at++) {
        size_t block = fit->probe.blocks[at];
        double distances2[HM_BLOCK_SLOTS];
        space->kernel.measure(space, point, block, distances2);
        for (size_t i = 0, slot = block * HM_BLOCK_SLOTS; i < HM_BLOCK_SLOTS; i++, slot++) {
            double surplus = hm_max(fit->multipliers[slot] - distances2[i], 0);
            set_multiplier(fit, slot, fit->multipliers[slot] - (share * surplus));
        }
    }
    hm_budget_spend(fit->budget, work + (space->block_work * (double)fit->probe.count));
}

void hm_fit_discount(hm_fit *fit, const double *point, double share)
{
    discount(fit, point, share);
    hm_budget_spend(fit->budget, hm_prices_set(&fit->prices, fit->multipliers));
}

/* Lowering one peak to a level costs its excess once, and leaving it costs that for every centre.
 * So it pays to lower as many peaks as a region has centres. */
static void shave_region(hm_fit *fit, size_t region, double tolerance)
{
    size_t count, centres = fit->regions->centres[region];
    const hm_member *members = hm_fit_members(fit, region, &count);
    if (count < centres)
        return;
    for (size_t i = 0; i < count; i++)
        fit->shares[i] = fit->gains[members[i].candidate];
    double level = hm_nth_largest(fit->shares, count, centres - 1) + tolerance;
    for (size_t i = 0; i < count && !fit->budget->over; i++) {
        size_t candidate = members[i].candidate;
        if (fit->gains[candidate] <= level)
            continue;
        double gain = hm_candidate_gain(&fit->candidates, candidate, fit->charges);
        if (gain > level)
            discount(fit, hm_candidate_point(&fit->candidates, candidate), 1 - (level / gain));
    }
}

void hm_fit_shave(hm_fit *fit, double softness)
{
    for (size_t region = 0; region < fit->regions->count; region++)
        shave_region(fit, region, SHAVE_TOLERANCE * softness / (double)fit->k);
    hm_budget_spend(fit->budget, hm_prices_set(&fit->prices, fit->multipliers));
    appraise(fit);
}

/* The candidate of a region that gains most from what is left, among those that the fit uses. */
static const hm_member *best_member(hm_fit *fit, size_t region, const float *charges)
{
    size_t count;
    const hm_member *members = hm_fit_members(fit, region, &count), *best = NULL;
    double most = -1;
    for (const hm_member *m = members; m < members + count; m++) {
        /* Gains only fall, so the last one known can rule a candidate out. */
        double *gain = &fit->gains[m->candidate], favour = 1 + (FAVOUR * hm_min(m->share, 1));
        if (*gain * favour <= most)
            continue;
        *gain = hm_candidate_gain(&fit->candidates, m->candidate, charges);
        if (*gain * favour > most) {
            most = *gain * favour;
            best = m;
        }
    }
    hm_budget_spend(fit->budget, MEMBER_WORK * (double)count);
    return best;
}

void hm_fit_pick(hm_fit *fit, double *points)
{
    size_t dimensions = fit->space->dimensions;
    float *left = memcpy(fit->cover, fit->charges, hm_space_slots(fit->space) * sizeof *left);
    for (size_t region = fit->regions->count; region-- > 0;)
        for (size_t i = 0; i < fit->regions->centres[region]; i++, points += dimensions) {
            const hm_member *best = best_member(fit, region, left);
            memcpy(points,
                   best ? hm_candidate_point(&fit->candidates, best->candidate)
                        : hm_region_box(fit->regions, region),
                   dimensions * sizeof *points);
            if (best)
                hm_candidate_collect(&fit->candidates, best->candidate, left);
        }
    appraise(fit);
}
