/* Lagrange multipliers prepared for the kernels, and the probe that bounds their gain in a box. */
#ifndef HM_CERTIFICATE_GAIN_MULTIPLIERS_H
#define HM_CERTIFICATE_GAIN_MULTIPLIERS_H

#include "core/certificate/space/space.h"

/* Work is cut into this many shares whatever the thread count, so the result is the same. */
enum { HM_PARALLEL_TASKS = 16 };

/* What the bound needs of the multipliers, as given. */
typedef struct {
    double total; /* of weight * multiplier */
    double most;  /* the largest, which is the cap tau */
} hm_multiplier_sums;

/* Curves of no weight do not count. */
hm_multiplier_sums hm_sum_multipliers(const double *multipliers, const double *weights,
                                      size_t count);

/* The dual's value before the gains are taken off: sum of w m - s W tau. */
static inline double hm_trimmed_total(const hm_scaling *scaling, hm_multiplier_sums sums)
{
    return sums.total - (scaling->outlier_weight * sums.most);
}

typedef struct {
    const hm_space *space;
    double *values; /* by slot, raised to cover the rounding margin */
    double *reach;  /* for each block, a box of keys outside which none of it gains */
    hm_multiplier_sums sums;
} hm_multipliers;

/* The caller frees these two on failure too. */
hm_status hm_multipliers_init(hm_multipliers *prepared, const hm_space *space, hm_error *err);
hm_status hm_probe_init(hm_probe *probe, const hm_space *space, hm_error *err);
void hm_multipliers_free(hm_multipliers *prepared);
void hm_probe_free(hm_probe *probe);

/* Both return the work done. */
double hm_multipliers_set(hm_multipliers *prepared, const double *multipliers);

/* Points `probe` at these multipliers, with the blocks that might gain in the box from low to high.
 */
double hm_probe_gather(hm_probe *probe, const hm_multipliers *prepared, const double *low,
                       const double *high);

/* Answers the probe for a box inside the one it was gathered for. Returns the work done. */
double hm_probe_box(hm_probe *probe, const hm_space *space, const double *low, const double *high);

/* The highest point of an answered probe's paraboloid, which bounds the gain in the box. */
double hm_probe_peak(const hm_probe *probe, size_t dimensions);

/* Narrows side j of the probe's box, from `*low` to `*high`, so that all that is cut off lies
 * `drop` or more below the peak. */
void hm_probe_contract(const hm_probe *probe, size_t j, double drop, double *low, double *high);

/* Narrows a box to where some curve may gain. False if there is no such place. */
bool hm_multipliers_narrow(const hm_multipliers *prepared, double *box);

#endif
