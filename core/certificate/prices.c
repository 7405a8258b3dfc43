#include "core/certificate/prices.h"

#include "core/base/array.h"

#define SET_WORK 3.0    /* for a slot */
#define GATHER_WORK 3.0 /* for a block */
#define BOX_WORK 12.0   /* for a dimension */

enum { REACH_SIZE = 2 * HM_KEYS };

hm_status hm_prices_init(hm_prices *prices, const hm_space *space, hm_error *err)
{
    *prices = (hm_prices){space, HM_NEW(double, hm_space_slots(space)),
                          HM_NEW(double, (space->blocks * REACH_SIZE)), 0};
    return prices->multipliers && prices->reach ? HM_OK : hm_out_of_memory(err);
}

void hm_prices_free(hm_prices *prices)
{
    free(prices->multipliers);
    free(prices->reach);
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
    probe->bend = probe->slope + dimensions;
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

double hm_prices_set(hm_prices *prices, const double *multipliers)
{
    const hm_space *space = prices->space;
    prices->total = 0;
    for (size_t slot = 0; slot < hm_space_slots(space); slot++) {
        double *reach = prices->reach + (slot / HM_BLOCK_SLOTS * REACH_SIZE);
        if (slot % HM_BLOCK_SLOTS == 0)
            empty_reach(reach);
        if (space->weights[slot] == 0)
            continue;
        double radius = sqrt(multipliers[slot]) + HM_FRAME_BLUR;
        const double *keys = space->keys + (slot * HM_KEYS);
        prices->multipliers[slot] = radius * radius;
        prices->total += space->weights[slot] * multipliers[slot];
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

double hm_probe_gather(hm_probe *probe, const hm_prices *prices, const double *low,
                       const double *high)
{
    const hm_space *space = prices->space;
    double least[HM_KEYS], most[HM_KEYS];
    key_range(space, low, least);
    key_range(space, high, most);
    size_t count = 0;
    for (size_t block = 0; block < space->blocks; block++) {
        const double *reach = prices->reach + (block * REACH_SIZE);
        double gap = -INFINITY;
        for (size_t key = 0; key < HM_KEYS; key++)
            gap = hm_max(gap, hm_max(reach[key] - most[key], least[key] - reach[HM_KEYS + key]));
        probe->blocks[count] = (uint32_t)block;
        count += gap <= 0;
    }
    probe->multipliers = prices->multipliers;
    probe->count = count;
    return GATHER_WORK * (double)space->blocks;
}

double hm_probe_box(hm_probe *probe, const hm_space *space, const double *low, const double *high)
{
    for (size_t j = 0; j < space->dimensions; j++) {
        probe->middle[j] = (low[j] + high[j]) / 2;
        probe->radius[j] = ((high[j] - low[j]) / 2) + HM_FRAME_BLUR;
    }
    double work =
        (BOX_WORK * (double)space->dimensions) + (space->block_work * (double)probe->count);
    space->kernel.bound(space, probe);
    return work;
}

/* A side's parabola, at a move in the direction in which it rises. */
static double rise_at(const hm_probe *probe, size_t j, double move)
{
    return move * (fabs(probe->slope[j]) - (probe->bend[j] * move));
}

static double best_move(const hm_probe *probe, size_t j)
{
    double slope = fabs(probe->slope[j]), turn = 2 * probe->bend[j];
    return slope >= turn * probe->radius[j] ? probe->radius[j] : slope / turn;
}

double hm_probe_peak(const hm_probe *probe, size_t dimensions)
{
    double peak = probe->level;
    for (size_t j = 0; j < dimensions; j++)
        peak += rise_at(probe, j, best_move(probe, j));
    return peak;
}

void hm_probe_trim(const hm_probe *probe, size_t j, double drop, double *low, double *high)
{
    double best = best_move(probe, j);
    if (rise_at(probe, j, best) - rise_at(probe, j, -probe->radius[j]) <= drop)
        return;
    /* Going back by t from the best move loses steepness * t + bend * t^2. */
    double steepness = hm_max(fabs(probe->slope[j]) - (2 * probe->bend[j] * best), 0);
    double back =
        2 * drop / (steepness + sqrt((steepness * steepness) + (4 * probe->bend[j] * drop)));
    double move = best - back - HM_FRAME_BLUR;
    if (probe->slope[j] > 0)
        *low = hm_clamp(probe->middle[j] + move, *low, *high);
    else
        *high = hm_clamp(probe->middle[j] - move, *low, *high);
}

bool hm_prices_narrow(const hm_prices *prices, double *box)
{
    const hm_space *space = prices->space;
    double all[REACH_SIZE], *high = box + space->dimensions;
    empty_reach(all);
    for (size_t block = 0; block < space->blocks; block++) {
        const double *reach = prices->reach + (block * REACH_SIZE);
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
