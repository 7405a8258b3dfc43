#include "core/certificate/dual/candidates.h"

#include "core/base/array.h"

#include <string.h>

enum {
    USUAL_ENTRY_CAPACITY = 160000, /* under 6 MB */
    LEAST_FULL_CANDIDATES = 16     /* fit, even if each is near every curve */
};

#define LEAST_COST 1e-30 /* keeps the floats normal, and so fast */
#define MOST_COST 1e30
#define MOVE_WORK 2.0  /* for an entry */
#define SORT_WORK 60.0 /* for a candidate */

hm_status hm_candidates_init(hm_candidates *set, const hm_space *space, size_t capacity,
                             hm_error *err)
{
    size_t entries = hm_max_size(USUAL_ENTRY_CAPACITY, LEAST_FULL_CANDIDATES * space->blocks);
    entries = hm_min_size(entries, capacity * space->blocks);
    *set = (hm_candidates){.space = space,
                           .capacity = capacity,
                           .items = HM_NEW(hm_candidate, capacity),
                           .points = HM_NEW(double, capacity * space->dimensions),
                           .uses = HM_NEW(double, capacity),
                           .entry_capacity = entries,
                           .blocks = HM_NEW(uint32_t, entries),
                           .costs = HM_NEW(float, (entries * HM_BLOCK_SLOTS))};
    bool complete = set->items && set->points && set->uses && set->blocks && set->costs;
    return complete ? HM_OK : hm_out_of_memory(err);
}

void hm_candidates_free(hm_candidates *set)
{
    free(set->items);
    free(set->points);
    free(set->uses);
    free(set->blocks);
    free(set->costs);
}

/* Fills the next entry, and keeps it if a curve there can gain. */
static void add_entry(hm_candidates *set, const double *point, uint32_t block, const double *limits)
{
    const hm_space *space = set->space;
    const double *weights = space->weights + ((size_t)block * HM_BLOCK_SLOTS);
    float *costs = set->costs + (set->entry_count * HM_BLOCK_SLOTS);
    double distances2[HM_BLOCK_SLOTS];
    space->kernel.measure(space, point, block, distances2);
    bool gains = false;
    for (size_t i = 0; i < HM_BLOCK_SLOTS; i++) {
        costs[i] = (float)hm_clamp(weights[i] * distances2[i], LEAST_COST, MOST_COST);
        gains |= distances2[i] < limits[((size_t)block * HM_BLOCK_SLOTS) + i];
    }
    set->blocks[set->entry_count] = block;
    set->entry_count += gains;
}

double hm_candidates_add(hm_candidates *set, const double *point, double use,
                         const hm_multipliers *limit, hm_probe *probe)
{
    double work = hm_probe_gather(probe, limit, point, point);
    if (set->count == set->capacity || set->entry_count + probe->count > set->entry_capacity)
        return work;
    size_t first = set->entry_count;
    for (size_t i = 0; i < probe->count; i++)
        add_entry(set, point, probe->blocks[i], limit->values);
    memmove(hm_candidate_point(set, set->count), point, set->space->dimensions * sizeof *point);
    set->items[set->count++] = (hm_candidate){first, set->entry_count - first, use};
    return work + (set->space->block_work * (double)probe->count);
}

static int compare_falling(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a < b) - (a > b);
}

double hm_nth_largest(double *values, size_t count, size_t rank)
{
    qsort(values, count, sizeof *values, compare_falling);
    return values[rank];
}

static void keep(hm_candidates *set, size_t index)
{
    hm_candidate item = set->items[index];
    memmove(set->blocks + set->entry_count, set->blocks + item.first,
            item.count * sizeof *set->blocks);
    memmove(set->costs + (set->entry_count * HM_BLOCK_SLOTS),
            set->costs + (item.first * HM_BLOCK_SLOTS),
            item.count * HM_BLOCK_SLOTS * sizeof *set->costs);
    memmove(hm_candidate_point(set, set->count), hm_candidate_point(set, index),
            set->space->dimensions * sizeof *set->points);
    set->items[set->count++] = (hm_candidate){set->entry_count, item.count, item.use};
    set->entry_count += item.count;
}

double hm_candidates_make_room(hm_candidates *set, size_t room)
{
    size_t count = set->count, usual_size = (set->entry_count / hm_max_size(count, 1)) + 1;
    size_t fitting = hm_min_size(set->capacity, set->entry_capacity / usual_size);
    size_t kept = fitting - hm_min_size(room, fitting / 2);
    if (count <= kept)
        return 0;
    for (size_t i = 0; i < count; i++)
        set->uses[i] = set->items[i].use;
    double least = hm_nth_largest(set->uses, count, kept - 1);
    size_t ties = kept;
    for (size_t i = 0; i < count; i++)
        ties -= set->items[i].use > least;
    set->count = set->entry_count = 0;
    for (size_t i = 0; i < count; i++) {
        bool tied = set->items[i].use == least && ties > 0;
        ties -= tied;
        if (tied || set->items[i].use > least)
            keep(set, i);
    }
    return (SORT_WORK * (double)count) + (MOVE_WORK * (double)set->entry_count);
}

/* Half a block, which every target has registers for. */
typedef float floats __attribute__((vector_size(HM_BLOCK_SLOTS / 2 * sizeof(float))));
typedef int32_t flags __attribute__((vector_size(sizeof(floats))));

static floats half_at(const float *blocks, size_t block, size_t half)
{
    floats value;
    memcpy(&value, blocks + (block * HM_BLOCK_SLOTS) + (half * HM_BLOCK_SLOTS / 2), sizeof value);
    return value;
}

double hm_candidate_gain(const hm_candidates *set, size_t index, const float *weighted)
{
    hm_candidate item = set->items[index];
    floats sums[2] = {{0}, {0}};
    for (size_t entry = item.first; entry < item.first + item.count; entry++)
        for (size_t half = 0; half < 2; half++) {
            floats gain =
                half_at(weighted, set->blocks[entry], half) - half_at(set->costs, entry, half);
            sums[half] += (floats)((flags)gain & (gain > 0));
        }
    floats sum = sums[0] + sums[1];
    return ((double)sum[0] + sum[1]) + ((double)sum[2] + sum[3]);
}

void hm_candidate_cover(const hm_candidates *set, size_t index, const float *weighted, float share,
                        float *cover)
{
    hm_candidate item = set->items[index];
    const uint32_t *blocks = set->blocks;
    const float *costs = set->costs;
    floats shares = {share, share, share, share};
    for (size_t entry = item.first; entry < item.first + item.count; entry++) {
        size_t block = blocks[entry];
        for (size_t half = 0; half < 2; half++) {
            flags gains = half_at(weighted, block, half) > half_at(costs, entry, half);
            floats sum = half_at(cover, block, half) + (floats)((flags)shares & gains);
            memcpy(cover + (block * HM_BLOCK_SLOTS) + (half * HM_BLOCK_SLOTS / 2), &sum,
                   sizeof sum);
        }
    }
}

void hm_candidate_serve(const hm_candidates *set, size_t index, float *weighted)
{
    hm_candidate item = set->items[index];
    for (size_t entry = item.first; entry < item.first + item.count; entry++)
        for (size_t i = 0; i < HM_BLOCK_SLOTS; i++) {
            float *weighted_multiplier =
                &weighted[((size_t)set->blocks[entry] * HM_BLOCK_SLOTS) + i];
            *weighted_multiplier =
                fminf(*weighted_multiplier, set->costs[(entry * HM_BLOCK_SLOTS) + i]);
        }
}
