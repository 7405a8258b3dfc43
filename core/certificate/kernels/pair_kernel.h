/* The body of pair_kernels.h. Lanes are features, or else only a maximum is taken across them, so
 * the width changes nothing. */
#ifndef HM_CERTIFICATE_KERNELS_PAIR_KERNEL_H
#define HM_CERTIFICATE_KERNELS_PAIR_KERNEL_H

#include "core/base/vector/floats.h"
#include "core/certificate/kernels/pair_kernels.h"

typedef int32_t words __attribute__((vector_size(sizeof(lanes))));
typedef uint16_t half_words __attribute__((vector_size(sizeof(lanes) / 2)));

/* Features go in strips that fit the registers. */
enum { STRIP = 4, STRIP_FEATURES = STRIP * LANES };

static inline float greatest_lane(lanes a)
{
    float most = a[0];
    for (size_t i = 1; i < LANES; i++)
        most = a[i] > most ? a[i] : most;
    return most;
}

static inline lanes unpack(const uint16_t *from)
{
    half_words packed;
    memcpy(&packed, from, sizeof packed);
    return (lanes)((__builtin_convertvector(packed, words) << HM_PACKED_SHIFT) + HM_PACKED_BASE);
}

/* The slot rides in the low bits of the violation, so one maximum finds both. */
static size_t most_violated(hm_pair_row row, const hm_pair_point *point, size_t p)
{
    static const int32_t numbers[HM_PAIR_BLOCK] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};
    words lane_numbers;
    memcpy(&lane_numbers, numbers, sizeof lane_numbers);
    lanes most = splat(0);
    float floor = point->floors[p], lack = 1 - point->shares[p], excess = point->excesses[p];
    for (size_t i = 0; i < row.block_count; i++)
        for (size_t part = 0; part < HM_PAIR_BLOCK; part += LANES) {
            size_t q = row.blocks[i] + part, place = q - row.first;
            lanes gap = unpack(row.distances + place) - (load(point->floors + q) + floor);
            lanes overlap = greater(load(point->shares + q) - lack, splat(0));
            lanes violation = (gap * overlap) - (load(point->excesses + q) + excess);
            words tagged =
                ((words)violation & -HM_MOST_GROUP_SLOTS) | (lane_numbers + (int32_t)place);
            most = greater((lanes)tagged, most);
        }
    float best = greatest_lane(most);
    uint32_t bits;
    memcpy(&bits, &best, sizeof bits);
    return best > 0x1p-60F ? row.first + (bits % HM_MOST_GROUP_SLOTS) : p;
}

static float distance_to_box(const float *features, const float *low, const float *high)
{
    lanes most = splat(0);
    for (size_t j = 0; j < HM_PAIR_FEATURES; j += LANES) {
        lanes value = load(features + j);
        most = greater(greater(load(low + j) - value, value - load(high + j)), most);
    }
    return greatest_lane(most);
}

static void sum_features(const hm_cut_witness *curves, size_t count, float *sums)
{
    for (size_t first = 0; first < HM_PAIR_FEATURES; first += STRIP_FEATURES) {
        lanes sum[STRIP] = {0};
        for (const hm_cut_witness *c = curves; c < curves + count; c++)
            for (size_t i = 0; i < STRIP; i++)
                sum[i] += c->weight * load(c->features + first + (i * LANES));
        memcpy(sums + first, sum, sizeof sum);
    }
}

static void cut_losses(const hm_cut_witness *curves, size_t count, const float *cuts, float *lower,
                       float *upper)
{
    for (size_t first = 0; first < HM_PAIR_FEATURES; first += STRIP_FEATURES) {
        lanes all[STRIP] = {0}, above[STRIP] = {0};
        for (const hm_cut_witness *c = curves; c < curves + count; c++)
            for (size_t i = 0, j = first; i < STRIP; i++, j += LANES) {
                lanes offset = load(c->features + j) - load(cuts + j);
                lanes distance =
                    greater(lesser(magnitude(offset), splat(c->reach)), splat(c->floor));
                lanes loss = c->weight * ((distance * distance) - (c->floor * c->floor));
                all[i] += loss;
                above[i] += choose(below(splat(0), offset), loss, splat(0));
            }
        for (size_t i = 0; i < STRIP; i++) {
            store(lower + first + (i * LANES), above[i]);
            store(upper + first + (i * LANES), all[i] - above[i]);
        }
    }
}

#endif
