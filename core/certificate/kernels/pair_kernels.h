/* The inner loops of the search with pair inequalities, in single precision. Their body is
 * pair_kernel.h. All instruction sets give the same bits. */
#ifndef HM_CERTIFICATE_KERNELS_PAIR_KERNELS_H
#define HM_CERTIFICATE_KERNELS_PAIR_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    HM_PAIR_FEATURES = 64,
    HM_PAIR_BLOCK = 16,        /* slots that the search for a partner takes or skips together */
    HM_MOST_GROUP_SLOTS = 8192 /* a power of two */
};

/* A distance in 16 bits: a float's exponent from 2^-30 up, and 11 bits of its fraction. */
enum { HM_PACKED_SHIFT = 12, HM_PACKED_BASE = (127 - 30) << 23 };

/* By slot: a curve's floor f, its share z and its excess t = z (r - f). */
typedef struct {
    float *floors, *shares, *excesses;
} hm_pair_point;

/* One curve's packed distances to the slots of its group. */
typedef struct {
    const uint16_t *distances;
    size_t first;           /* the slot of the first of those; a multiple of HM_PAIR_BLOCK */
    const uint32_t *blocks; /* the first slots of those that are to be searched */
    size_t block_count;
} hm_pair_row;

/* A curve that has a say in where a box is cut. Its loss at distance r is
 * weight * (min(r, reach)^2 - floor^2), if that is positive. */
typedef struct {
    const float *features;
    float weight, floor, reach;
    uint32_t slot;
} hm_cut_witness;

typedef struct {
    /* The slot q with about the largest violation (d - f_p - f_q)(z_p + z_q - 1) - t_p - t_q,
     * or p itself if there is none. */
    size_t (*most_violated)(hm_pair_row row, const hm_pair_point *point, size_t p);
    /* The most by which any feature is below `low` or above `high`, or 0. */
    float (*distance_to_box)(const float *features, const float *low, const float *high);
    /* For each feature, the sum of weight * value. */
    void (*sum_features)(const hm_cut_witness *curves, size_t count, float *sums);
    /* For each feature, the loss if the centre's value is at most `cuts`, and if at least. */
    void (*cut_losses)(const hm_cut_witness *curves, size_t count, const float *cuts, float *lower,
                       float *upper);
} hm_pair_kernels;

hm_pair_kernels hm_pair_kernels_portable(void);
hm_pair_kernels hm_pair_kernels_avx2(void);
hm_pair_kernels hm_pair_kernels_avx512(void);

#endif
