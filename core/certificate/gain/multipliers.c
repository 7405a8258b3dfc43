#include "core/certificate/gain/multipliers.h"

#include "core/base/array.h"
#include "core/base/assert.h"

#define SET_WORK 3.0    /* for a slot */
#define GATHER_WORK 3.0 /* for a block */
#define BOX_WORK 12.0   /* for a dimension */

enum { REACH_SIZE = 2 * HM_KEYS };

hm_status hm_multipliers_init(hm_multipliers *prepared, const hm_space *space, hm_error *err)
{
    *prepared = (hm_multipliers){space,
                                 HM_NEW(double, hm_space_slots(space)),
                                 HM_NEW(double, (space->blocks * REACH_SIZE)),
                                 {0, 0}};
    return prepared->values && prepared->reach ? HM_OK : hm_out_of_memory(err);
}

void hm_multipliers_free(hm_multipliers *prepared)
{
    free(prepared->values);
    free(prepared->reach);
}

hm_status hm_probe_init(hm_probe *probe, const hm_space *space, hm_error *err)
{
    /* Padded, so that two threads' probes never share a cache line. */
    enum { PADDING = 16 };
    size_t dimensions = space->dimensions;
    *probe = (hm_probe){.middle = HM_NEW(double, (4 * dimensions) + PADDING),
                        .blocks = HM_NEW(uint32_t, space->blocks + PADDING)};
    if (!probe->middle || !probe->blocks)
        return hm_out_of_memory(err);
    probe->radius = probe->middle + dimensions;
    probe->slope = probe->radius + dimensions;
    probe->curvature = probe->slope + dimensions;
    return HM_OK;
}

void hm_probe_free(hm_probe *probe)
{
    free(probe->middle);
    free(probe->blocks);
}

static void empty_reach(double *reach)
{
    for (size_t key = 0; key < HM_KEYS; key++) {
        reach[key] = INFINITY;
        reach[HM_KEYS + key] = -INFINITY;
    }
}

static void widen_reach(double *reach, const double *low, const double *high, double padding)
{
    for (size_t key = 0; key < HM_KEYS; key++) {
        reach[key] = hm_min(reach[key], low[key] - padding);
        reach[HM_KEYS + key] = hm_max(reach[HM_KEYS + key], high[key] + padding);
    }
}

hm_multiplier_sums hm_sum_multipliers(const double *multipliers, const double *weights,
                                      size_t count)
{
    hm_multiplier_sums sums = {0};
    for (size_t i = 0; i < count; i++) {
        sums.total += weights[i] * multipliers[i];
        sums.most = hm_max(sums.most, weights[i] > 0 ? multipliers[i] : 0);
    }
    return sums;
}

double hm_multipliers_set(hm_multipliers *prepared, const double *multipliers)
{
    const hm_space *space = prepared->space;
    prepared->sums = hm_sum_multipliers(multipliers, space->weights, hm_space_slots(space));
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double *reach = prepared->reach + (slot / HM_BLOCK_SLOTS * REACH_SIZE);
        if (slot % HM_BLOCK_SLOTS == 0)
            empty_reach(reach);
        if (space->weights[slot] == 0)
            continue;
        /* The root box holds a best centre only for multipliers in this range. */
        HM_ASSERT(multipliers[slot] >= 0 &&
                  multipliers[slot] < HM_SCALED_DIAMETER * HM_SCALED_DIAMETER);
        double radius = sqrt(multipliers[slot]) + HM_ROUNDING_MARGIN;
        const double *keys = space->keys + (slot * HM_KEYS);
        prepared->values[slot] = radius * radius;

        widen_reach(reach, keys, keys, radius);
    }
    return SET_WORK * (double)hm_space_slots(space);
}

/* The range of each key over a box. The keys of vertices are the sides of their bounding box. */
static void key_range(const hm_space *space, const double *corner, double *keys)
{
    for (size_t key = 0; key < HM_KEYS; key++)
        keys[key] = corner[space->of_vertices ? key % 2 : key];
    for (size_t j = 2; space->of_vertices && j < space->dimensions; j++) {
        keys[j % 2] = hm_min(keys[j % 2], corner[j]);
        keys[2 + (j % 2)] = hm_max(keys[2 + (j % 2)], corner[j]);
    }
}

double hm_probe_gather(hm_probe *probe, const hm_multipliers *prepared, const double *low,
                       const double *high)
{
    const hm_space *space = prepared->space;
    double least[HM_KEYS], most[HM_KEYS];
    key_range(space, low, least);
    key_range(space, high, most);
    size_t count = 0;
    for (size_t block = 0; block < space->blocks; block++) {
        const double *reach = prepared->reach + (block * REACH_SIZE);
        double gap = -INFINITY;
        for (size_t key = 0; key < HM_KEYS; key++)
            gap = hm_max(gap, hm_max(reach[key] - most[key], least[key] - reach[HM_KEYS + key]));
        probe->blocks[count] = (uint32_t)block;
        count += gap <= 0;
    }
    probe->multipliers = prepared->values;
    probe->count = count;
    return GATHER_WORK * (double)space->blocks;
}

double hm_probe_box(hm_probe *probe, const hm_space *space, const double *low, const double *high)
{
    for (size_t j = 0; j < space->dimensions; j++) {
        HM_ASSERT(low[j] <= high[j]);
        probe->middle[j] = (low[j] + high[j]) / 2;
        probe->radius[j] = ((high[j] - low[j]) / 2) + HM_ROUNDING_MARGIN;
    }
    double work =
        (BOX_WORK * (double)space->dimensions) + (space->block_work * (double)probe->count);
    space->kernel.bound(space, probe);
    /* A NaN would close a box unseen. */
    HM_ASSERT(probe->constant_bound >= 0 && isfinite(probe->level));
    return work;
}

/* A side's parabola, at a move in the direction in which it rises. */
static double rise_at(const hm_probe *probe, size_t j, double move)
{
    return move * (fabs(probe->slope[j]) - (probe->curvature[j] * move));
}

static double best_move(const hm_probe *probe, size_t j)
{
    double slope = fabs(probe->slope[j]), turn = 2 * probe->curvature[j];
    return slope >= turn * probe->radius[j] ? probe->radius[j] : slope / turn;
}

double hm_probe_peak(const hm_probe *probe, size_t dimensions)
{
    double peak = probe->level;
    for (size_t j = 0; j < dimensions; j++)
        peak += rise_at(probe, j, best_move(probe, j));
    return peak;
}

void hm_probe_contract(const hm_probe *probe, size_t j, double drop, double *low, double *high)
{
    double best = best_move(probe, j);
    if (rise_at(probe, j, best) - rise_at(probe, j, -probe->radius[j]) <= drop)
        return;
    /* Going back by t from the best move loses gradient * t + curvature * t^2. */
    double gradient = hm_max(fabs(probe->slope[j]) - (2 * probe->curvature[j] * best), 0);
    double back =
        2 * drop / (gradient + sqrt((gradient * gradient) + (4 * probe->curvature[j] * drop)));
    double move = best - back - HM_ROUNDING_MARGIN;
    if (probe->slope[j] > 0)
        *low = hm_clamp(probe->middle[j] + move, *low, *high);
    else
        *high = hm_clamp(probe->middle[j] - move, *low, *high);
}

bool hm_multipliers_narrow(const hm_multipliers *prepared, double *box)
{
    const hm_space *space = prepared->space;
    double all[REACH_SIZE], *high = box + space->dimensions;
    empty_reach(all);
    for (size_t block = 0; block < space->blocks; block++) {
        const double *reach = prepared->reach + (block * REACH_SIZE);
        widen_reach(all, reach, reach + HM_KEYS, 0);
    }
    for (size_t j = 0; j < (space->of_vertices ? space->dimensions : HM_KEYS); j++) {
        box[j] = hm_max(box[j], all[space->of_vertices ? j % 2 : j]);
        high[j] = hm_min(high[j], all[HM_KEYS + (space->of_vertices ? 2 + (j % 2) : j)]);
        if (box[j] > high[j])
            return false;
    }
    return true;
}
