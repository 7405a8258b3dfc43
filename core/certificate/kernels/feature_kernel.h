/* Bounds the gain over a box when the distance is the largest difference of any feature. Each curve
 * is held to one feature, which leaves a parabola in each dimension. See
 * docs/methods/guarantees.md. */
#ifndef HM_CERTIFICATE_KERNELS_FEATURE_KERNEL_H
#define HM_CERTIFICATE_KERNELS_FEATURE_KERNEL_H

#include "core/certificate/kernels/sums.h"

typedef struct {
    slot_sums gain, constant_bound, level;
    slot_sums gradient[HM_MOST_FEATURES], weight[HM_MOST_FEATURES];
} feature_sums;

/* With y the squared difference in that feature, from near^2 to far^2 in the box, the chord gives
 *     max(0, multiplier - y) <= slope * (max(far^2, multiplier) - y).
 * Returns whether any of these curves can gain in the box. */
INLINED bool add_features(const hm_space *space, size_t dimensions, const hm_probe *probe,
                          size_t block, size_t part, feature_sums *sums)
{
    size_t slot = (block * HM_BLOCK_SLOTS) + (part * LANES);
    const double *row = space->table + (block * dimensions * HM_BLOCK_SLOTS) + (part * LANES);
    lanes offset = field(row, 0) - probe->middle[0], held = splat(0);
    lanes distance = magnitude(offset), clearance = distance - probe->radius[0];
    for (size_t j = 1; j < dimensions; j++) {
        lanes difference = field(row, j) - probe->middle[j], size = magnitude(difference);
        lane_mask clearer = below(clearance, size - probe->radius[j]);
        clearance = greater(size - probe->radius[j], clearance);
        distance = greater(distance, size);
        held = choose(clearer, splat((double)j), held);
        offset = choose(clearer, difference, offset);
    }
    lanes multiplier = load(probe->multipliers + slot), weight = load(space->weights + slot);
    lanes near = positive(clearance), far = magnitude(offset) + (magnitude(offset) - clearance);
    lanes most_gain = positive(multiplier - (near * near));
    lanes share = weight * chord_slope(most_gain, (far - near) * (far + near));
    sums->gain.part[part] += weight * positive(multiplier - (distance * distance));
    sums->constant_bound.part[part] += weight * most_gain;
    sums->level.part[part] += share * (greater(far * far, multiplier) - (offset * offset));
    for (size_t j = 0; j < dimensions; j++) {
        lane_mask here = equal(held, splat((double)j));
        lanes *gradient = &sums->gradient[j].part[part], *held_weight = &sums->weight[j].part[part];
        *gradient = choose(here, *gradient + (share * offset), *gradient);
        *held_weight = choose(here, *held_weight + share, *held_weight);
    }
    return any(below(splat(0), most_gain));
}

INLINED void bound_features_in(const hm_space *space, size_t dimensions, hm_probe *probe)
{
    feature_sums sums;
    sums.gain = sums.constant_bound = sums.level = (slot_sums){0};
    for (size_t j = 0; j < dimensions; j++)
        sums.gradient[j] = sums.weight[j] = (slot_sums){0};
    size_t live = 0;
    for (size_t at = 0; at < probe->count; at++) {
        bool can_gain = false;
        for (size_t part = 0; part < PARTS; part++)
            can_gain |= add_features(space, dimensions, probe, probe->blocks[at], part, &sums);
        hm_probe_keep(probe, at, &live, can_gain);
    }
    probe->weight = 0;
    for (size_t j = 0; j < dimensions; j++) {
        probe->slope[j] = 2 * total(&sums.gradient[j]);
        probe->curvature[j] = total(&sums.weight[j]);
        probe->weight += probe->curvature[j];
    }
    probe->count = live;
    probe->gain = total(&sums.gain);
    probe->level = total(&sums.level);
    probe->constant_bound = total(&sums.constant_bound);
}

static void bound_features(const hm_space *space, hm_probe *probe)
{
    if (space->dimensions == 4)
        bound_features_in(space, 4, probe);
    else if (space->dimensions == 6)
        bound_features_in(space, 6, probe);
    else if (space->dimensions == 7)
        bound_features_in(space, 7, probe);
    else if (space->dimensions == 8)
        bound_features_in(space, 8, probe);
    else
        bound_features_in(space, space->dimensions, probe);
}

static void measure_features(const hm_space *space, const double *point, size_t block,
                             double *distances2)
{
    for (size_t lane = 0; lane < HM_BLOCK_SLOTS; lane += LANES) {
        const double *row = hm_space_row(space, (block * HM_BLOCK_SLOTS) + lane);
        lanes distance = splat(0);
        for (size_t j = 0; j < space->dimensions; j++)
            distance = greater(distance, magnitude(field(row, j) - point[j]));
        store(distances2 + lane, distance * distance);
    }
}

#endif
