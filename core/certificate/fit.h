/* Fits the multipliers: raises  sum of weight * multiplier - sum of the centres' best gains,  with
 * each best gain taken over a set of candidates. */
#ifndef HM_CERTIFICATE_FIT_H
#define HM_CERTIFICATE_FIT_H

#include "core/certificate/budget.h"
#include "core/certificate/candidates.h"
#include "core/certificate/regions.h"

/* A candidate inside a region, and how many of the region's centres the fit puts on it. */
typedef struct {
    size_t candidate;
    double appeal; /* in the present iteration */
    double share;  /* the mean over the last step */
} hm_member;

typedef struct {
    const hm_space *space;
    hm_budget *budget;
    size_t k;
    const hm_regions *regions;

    double *multipliers; /* by slot */
    hm_prices prices;    /* of those */
    double estimate;     /* of the bound that they can prove; never much too low */
    hm_candidates candidates;
    double *gains;      /* by candidate */
    double *best_gains; /* by region */
    hm_member *members; /* region by region */
    size_t member_capacity, *member_ends;

    hm_prices cap;                     /* up to which the candidates' entries are complete */
    float *charges, *cover, *velocity; /* by slot */
    double damping;                    /* of the step, up to 1 */
    double *shares;                    /* by candidate */
    hm_probe probe;
} hm_fit;

/* The caller frees the fit on failure too. */
hm_status hm_fit_init(hm_fit *fit, const hm_space *space, size_t k, hm_budget *budget,
                      hm_error *err);
void hm_fit_free(hm_fit *fit);

/* Takes up `regions`, which must outlast their use, and whatever `multipliers` now holds. */
hm_status hm_fit_begin(hm_fit *fit, const hm_regions *regions, hm_error *err);

/* Adds points as candidates. The more `use` they are credited with, the longer they are kept. */
hm_status hm_fit_offer(hm_fit *fit, const double *points, size_t count, double use, hm_error *err);

/* Moves the multipliers, with the best gains softened so as to lose about `softness` in all. */
hm_status hm_fit_step(hm_fit *fit, double softness, hm_error *err);

/* Lowers the multipliers under the few candidates that gain much more than the rest. */
void hm_fit_shave(hm_fit *fit, double softness);

/* Takes `share` off what each curve gains from a point, by lowering its multiplier. */
void hm_fit_discount(hm_fit *fit, const double *point, double share);

/* Writes k points, each in its region: greedily, the candidates that gain the most. */
void hm_fit_pick(hm_fit *fit, double *points);

static inline hm_member *hm_fit_members(const hm_fit *fit, size_t region, size_t *count)
{
    size_t first = region ? fit->member_ends[region - 1] : 0;
    *count = fit->member_ends[region] - first;
    return fit->members + first;
}

#endif
