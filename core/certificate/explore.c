#include "core/certificate/explore.h"

#include "core/base/array.h"

#include <string.h>

/* An old climb starts from a candidate, and a fresh one from a curve. */
#define FRESH_SHARE 0.5
#define MOST_JOLT 0.5
#define OLD_STRIDE 0.05
#define FRESH_STRIDE 0.3
#define FIRST_USE 0.01 /* what the end of a climb is credited with */
#define DRAW_WORK 1.0  /* for a slot */

enum {
    OLD_STEPS = 8,
    FRESH_STEPS = 20,
    CANDIDATES_PER_CLIMB = 8,
    DRAWS = 512,
    PARTNER_DRAWS = 4,
    LEAST_BLOCKS_FOR_THREADS = 32
};

hm_status hm_explorer_init(hm_explorer *explorer, hm_fit *fit, hm_pool *pool, uint64_t seed,
                           hm_error *err)
{
    size_t capacity = fit->candidates.capacity / CANDIDATES_PER_CLIMB;
    *explorer = (hm_explorer){.fit = fit,
                              .pool = fit->space->blocks >= LEAST_BLOCKS_FOR_THREADS ? pool : NULL,
                              .random = {seed},
                              .capacity = capacity,
                              .climbs = HM_NEW(hm_climb, capacity),
                              .points = HM_NEW(double, (capacity + 1) * fit->space->dimensions),
                              .drawn = HM_NEW(uint32_t, hm_max_size(capacity, DRAWS))};
    if (!explorer->climbs || !explorer->points || !explorer->drawn)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < HM_SHARES; i++)
        HM_TRY(hm_probe_init(&explorer->probes[i], fit->space, err));
    return HM_OK;
}

void hm_explorer_free(hm_explorer *explorer)
{
    free(explorer->climbs);
    free(explorer->points);
    free(explorer->drawn);
    for (size_t i = 0; i < HM_SHARES; i++)
        hm_probe_free(&explorer->probes[i]);
}

/* Passes over things of a known total size, and stops at even steps from a random start. */
typedef struct {
    double step, next;
    size_t teeth; /* that are left */
} comb;

static comb make_comb(hm_random *random, double total, size_t teeth)
{
    double step = total / (double)teeth;
    return (comb){step, step * hm_random_uniform(random), teeth};
}

static size_t comb_over(comb *c, double size)
{
    size_t stops = 0;
    for (; c->next < size && c->teeth > 0; c->teeth--) {
        c->next += c->step;
        stops++;
    }
    c->next -= size;
    return stops;
}

static double *plan_climb(hm_explorer *explorer, size_t region, hm_climb climb)
{
    const hm_fit *fit = explorer->fit;
    climb.point = explorer->points + (explorer->planned * fit->space->dimensions);
    climb.box = hm_region_box(fit->regions, region);
    climb.random.state = hm_random_next(&explorer->random);
    explorer->climbs[explorer->planned++] = climb;
    return climb.point;
}

static void plan_from_candidates(hm_explorer *explorer, size_t most)
{
    const hm_fit *fit = explorer->fit;
    comb teeth = make_comb(&explorer->random, (double)fit->k, most);
    for (size_t region = 0; region < fit->regions->count; region++) {
        size_t count;
        const hm_member *members = hm_fit_members(fit, region, &count);
        for (size_t i = 0; i < count; i++)
            for (size_t n = comb_over(&teeth, members[i].share); n > 0; n--) {
                double boldness = hm_random_uniform(&explorer->random);
                double jolt = MOST_JOLT * boldness * boldness;
                hm_climb climb = {
                    .jolt = jolt, .stride = OLD_STRIDE + (jolt / 2), .steps = OLD_STEPS};
                memcpy(plan_climb(explorer, region, climb),
                       hm_candidate_point(&fit->candidates, members[i].candidate),
                       fit->space->dimensions * sizeof(double));
            }
    }
}

static size_t draw_slots(hm_explorer *explorer)
{
    const hm_fit *fit = explorer->fit;
    size_t count = 0, slots = hm_space_slots(fit->space);
    comb teeth =
        make_comb(&explorer->random, fit->prices.total, hm_max_size(explorer->capacity, DRAWS));
    for (size_t slot = 0; slot < slots; slot++)
        for (size_t n = comb_over(&teeth, fit->charges[slot]); n > 0; n--)
            explorer->drawn[count++] = (uint32_t)slot;
    hm_budget_spend(fit->budget, DRAW_WORK * (double)slots);
    return count;
}

static double key_distance(const hm_space *space, size_t a, size_t b)
{
    double distance = 0;
    for (size_t key = 0; key < HM_KEYS; key++)
        distance = hm_max(
            distance, fabs(space->keys[(a * HM_KEYS) + key] - space->keys[(b * HM_KEYS) + key]));
    return distance;
}

/* The peaks that are hardest to find serve an outlier and some distant curves at once. So a start
 * leans from its curve toward another, as far as the first can still gain. */
static void lean_toward_partner(hm_explorer *explorer, size_t slot, size_t drawn, double *point)
{
    const hm_fit *fit = explorer->fit;
    const hm_space *space = fit->space;
    size_t partner = slot;
    double radius = sqrt(fit->multipliers[slot]), most_overlap = 0;
    for (int i = 0; i < PARTNER_DRAWS; i++) {
        size_t other = explorer->drawn[hm_random_below(&explorer->random, drawn)];
        double distance = key_distance(space, slot, other);
        double overlap = distance > 0 ? (radius + sqrt(fit->multipliers[other])) / distance : 0;
        if (overlap > most_overlap) {
            most_overlap = overlap;
            partner = other;
        }
    }
    if (partner == slot)
        return;
    double *toward = explorer->points + (explorer->capacity * space->dimensions);
    hm_space_seed(space, partner, toward);
    double share = hm_min(radius / key_distance(space, slot, partner), 1) *
                   sqrt(hm_random_uniform(&explorer->random));
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] += share * (toward[j] - point[j]);
}

static void plan_from_curves(hm_explorer *explorer)
{
    const hm_fit *fit = explorer->fit;
    size_t drawn = draw_slots(explorer);
    while (drawn > 0 && explorer->planned < explorer->capacity) {
        size_t slot = explorer->drawn[hm_random_below(&explorer->random, drawn)];
        size_t region = hm_random_below(&explorer->random, fit->regions->count);
        double *point =
            plan_climb(explorer, region, (hm_climb){.stride = FRESH_STRIDE, .steps = FRESH_STEPS});
        hm_space_seed(fit->space, slot, point);
        lean_toward_partner(explorer, slot, drawn, point);
    }
}

typedef struct {
    hm_explorer *explorer;
    size_t first;
    double work[HM_SHARES];
} batch;

static void run_climb(void *context, size_t index, unsigned worker)
{
    (void)worker;
    batch *b = context;
    hm_probe probe = b->explorer->probes[index];
    hm_climb climb = b->explorer->climbs[b->first + index];
    b->work[index] = hm_climb_run(&climb, &b->explorer->fit->prices, &probe);
}

hm_status hm_explore(hm_explorer *explorer, hm_error *err)
{
    hm_fit *fit = explorer->fit;
    explorer->planned = 0;
    plan_from_candidates(explorer, (size_t)((1 - FRESH_SHARE) * (double)explorer->capacity));
    plan_from_curves(explorer);
    batch b = {.explorer = explorer};
    while (b.first < explorer->planned && !fit->budget->over) {
        size_t count = hm_min_size(explorer->planned - b.first, HM_SHARES);
        hm_pool_for(explorer->pool, count, run_climb, &b);
        for (size_t i = 0; i < count; i++)
            hm_budget_spend(fit->budget, b.work[i]);
        b.first += count;
    }
    return hm_fit_offer(fit, explorer->points, b.first, FIRST_USE, err);
}

hm_climb hm_explore_from(hm_explorer *explorer, size_t region, const double *point)
{
    const hm_fit *fit = explorer->fit;
    explorer->planned = 0;
    memcpy(plan_climb(explorer, region, (hm_climb){.stride = OLD_STRIDE, .steps = FRESH_STEPS}),
           point, fit->space->dimensions * sizeof *point);
    hm_budget_spend(fit->budget, hm_climb_run(explorer->climbs, &fit->prices, explorer->probes));
    return *explorer->climbs;
}
