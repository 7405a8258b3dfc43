/* Column generation by multistart local ascent of the gain. */
#include "core/certificate/dual/generation.h"

#include "core/base/array.h"

#include <string.h>

/* An old ascent starts from a candidate, and a fresh one from a curve. */
#define FRESH_SHARE 0.5
#define MOST_PERTURBATION 0.5
#define OLD_STEP_LENGTH 0.05
#define FRESH_STEP_LENGTH 0.3
#define FIRST_USE 0.01 /* what the end of an ascent is credited with */
#define DRAW_WORK 1.0  /* for a slot */

enum {
    OLD_STEPS = 8,
    FRESH_STEPS = 20,
    CANDIDATES_PER_ASCENT = 8,
    DRAWS = 512,
    PARTNER_DRAWS = 4,
    LEAST_BLOCKS_FOR_THREADS = 32
};

hm_status hm_generator_init(hm_generator *generator, hm_dual *dual, hm_pool *pool, uint64_t seed,
                            hm_error *err)
{
    size_t capacity = dual->candidates.capacity / CANDIDATES_PER_ASCENT;
    *generator =
        (hm_generator){.dual = dual,
                       .pool = dual->space->blocks >= LEAST_BLOCKS_FOR_THREADS ? pool : NULL,
                       .random = {seed},
                       .capacity = capacity,
                       .ascents = HM_NEW(hm_ascent, capacity),
                       .points = HM_NEW(double, (capacity + 1) * dual->space->dimensions),
                       .drawn = HM_NEW(uint32_t, hm_max_size(capacity, DRAWS))};
    if (!generator->ascents || !generator->points || !generator->drawn)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < HM_PARALLEL_TASKS; i++)
        HM_TRY(hm_probe_init(&generator->probes[i], dual->space, err));
    return HM_OK;
}

void hm_generator_free(hm_generator *generator)
{
    free(generator->ascents);
    free(generator->points);
    free(generator->drawn);
    for (size_t i = 0; i < HM_PARALLEL_TASKS; i++)
        hm_probe_free(&generator->probes[i]);
}

/* Systematic sampling: draws at even steps, from a random start, over a known total size. */
typedef struct {
    double step, next;
    size_t draws; /* that are left */
} systematic;

static systematic systematic_start(hm_random *random, double total, size_t draws)
{
    double step = total / (double)draws;
    return (systematic){step, step * hm_random_uniform(random), draws};
}

static size_t systematic_draws(systematic *c, double size)
{
    size_t stops = 0;
    for (; c->next < size && c->draws > 0; c->draws--) {
        c->next += c->step;
        stops++;
    }
    c->next -= size;
    return stops;
}

static double *plan_ascent(hm_generator *generator, size_t region, hm_ascent ascent)
{
    const hm_dual *dual = generator->dual;
    ascent.point = generator->points + (generator->planned * dual->space->dimensions);
    ascent.box = hm_region_box(dual->regions, region);
    ascent.random.state = hm_random_next(&generator->random);
    generator->ascents[generator->planned++] = ascent;
    return ascent.point;
}

static void plan_from_candidates(hm_generator *generator, size_t most)
{
    const hm_dual *dual = generator->dual;
    systematic draws = systematic_start(&generator->random, (double)dual->k, most);
    for (size_t region = 0; region < dual->regions->count; region++) {
        size_t count;
        const hm_member *members = hm_dual_members(dual, region, &count);
        for (size_t i = 0; i < count; i++)
            for (size_t n = systematic_draws(&draws, members[i].share); n > 0; n--) {
                double spread = hm_random_uniform(&generator->random);
                double perturbation = MOST_PERTURBATION * spread * spread;
                hm_ascent ascent = {.perturbation = perturbation,
                                    .step_length = OLD_STEP_LENGTH + (perturbation / 2),
                                    .steps = OLD_STEPS};
                memcpy(plan_ascent(generator, region, ascent),
                       hm_candidate_point(&dual->candidates, members[i].candidate),
                       dual->space->dimensions * sizeof(double));
            }
    }
}

static size_t draw_slots(hm_generator *generator)
{
    const hm_dual *dual = generator->dual;
    size_t count = 0, slots = hm_space_slots(dual->space);
    systematic draws = systematic_start(&generator->random, dual->prepared.sums.total,
                                        hm_max_size(generator->capacity, DRAWS));
    for (size_t slot = 0; slot < slots; slot++)
        for (size_t n = systematic_draws(&draws, dual->weighted[slot]); n > 0; n--)
            generator->drawn[count++] = (uint32_t)slot;
    hm_budget_spend(dual->budget, DRAW_WORK * (double)slots);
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
 * moves from its curve toward another, as far as the first can still gain. */
static void move_toward_partner(hm_generator *generator, size_t slot, size_t drawn, double *point)
{
    const hm_dual *dual = generator->dual;
    const hm_space *space = dual->space;
    size_t partner = slot;
    double radius = sqrt(dual->multipliers[slot]), most_overlap = 0;
    for (int i = 0; i < PARTNER_DRAWS; i++) {
        size_t other = generator->drawn[hm_random_below(&generator->random, drawn)];
        double distance = key_distance(space, slot, other);
        double overlap = distance > 0 ? (radius + sqrt(dual->multipliers[other])) / distance : 0;
        if (overlap > most_overlap) {
            most_overlap = overlap;
            partner = other;
        }
    }
    if (partner == slot)
        return;
    double *toward = generator->points + (generator->capacity * space->dimensions);
    hm_space_seed(space, partner, toward);
    double share = hm_min(radius / key_distance(space, slot, partner), 1) *
                   sqrt(hm_random_uniform(&generator->random));
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] += share * (toward[j] - point[j]);
}

static void plan_from_curves(hm_generator *generator)
{
    const hm_dual *dual = generator->dual;
    size_t drawn = draw_slots(generator);
    while (drawn > 0 && generator->planned < generator->capacity) {
        size_t slot = generator->drawn[hm_random_below(&generator->random, drawn)];
        size_t region = hm_random_below(&generator->random, dual->regions->count);
        double *point = plan_ascent(
            generator, region, (hm_ascent){.step_length = FRESH_STEP_LENGTH, .steps = FRESH_STEPS});
        hm_space_seed(dual->space, slot, point);
        move_toward_partner(generator, slot, drawn, point);
    }
}

typedef struct {
    hm_generator *generator;
    size_t first;
    double work[HM_PARALLEL_TASKS];
} batch;

static void run_ascent(void *context, size_t index, unsigned worker)
{
    (void)worker;
    batch *b = context;
    hm_probe probe = b->generator->probes[index];
    hm_ascent ascent = b->generator->ascents[b->first + index];
    b->work[index] = hm_ascent_run(&ascent, &b->generator->dual->prepared, &probe);
}

hm_status hm_generate(hm_generator *generator, hm_error *err)
{
    hm_dual *dual = generator->dual;
    generator->planned = 0;
    plan_from_candidates(generator, (size_t)((1 - FRESH_SHARE) * (double)generator->capacity));
    plan_from_curves(generator);
    batch b = {.generator = generator};
    while (b.first < generator->planned && !dual->budget->over) {
        size_t count = hm_min_size(generator->planned - b.first, HM_PARALLEL_TASKS);
        hm_pool_for(generator->pool, count, run_ascent, &b);
        for (size_t i = 0; i < count; i++)
            hm_budget_spend(dual->budget, b.work[i]);
        b.first += count;
    }
    return hm_dual_offer(dual, generator->points, b.first, FIRST_USE, err);
}

hm_ascent hm_generate_from(hm_generator *generator, size_t region, const double *point)
{
    const hm_dual *dual = generator->dual;
    generator->planned = 0;
    memcpy(plan_ascent(generator, region,
                       (hm_ascent){.step_length = OLD_STEP_LENGTH, .steps = FRESH_STEPS}),
           point, dual->space->dimensions * sizeof *point);
    hm_budget_spend(dual->budget,
                    hm_ascent_run(generator->ascents, &dual->prepared, generator->probes));
    return *generator->ascents;
}
