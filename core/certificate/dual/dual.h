/* The Lagrangian dual, restricted to a set of candidate centres: raises
 *     sum of weight * multiplier - outlier weight * tau - sum of the centres' best gains. */
#ifndef HM_CERTIFICATE_DUAL_DUAL_H
#define HM_CERTIFICATE_DUAL_DUAL_H

#include "core/certificate/dual/candidates.h"
#include "core/certificate/dual/regions.h"
#include "core/certificate/space/budget.h"

/* A candidate inside a region, and how many of the region's centres the dual puts on it. */
typedef struct {
    size_t candidate;
    double softmax; /* in the present iteration */
    double share;   /* the mean over the last step */
} hm_member;

typedef struct {
    const hm_space *space;
    hm_budget *budget;
    size_t k;
    const hm_regions *regions;

    double *multipliers;     /* by slot */
    hm_multipliers prepared; /* of those */
    double estimate;         /* of the bound that they can prove; never much too low */
    hm_candidates candidates;
    double *gains;      /* by candidate */
    double *best_gains; /* by region */
    hm_member *members; /* region by region */
    size_t member_capacity, *member_ends;

    hm_multipliers limit;               /* up to which the candidates' entries are complete */
    float *weighted, *cover, *velocity; /* by slot */
    double tau, tau_velocity;           /* with a trim, the cap of the last step */
    double damping;                     /* of the step, up to 1 */
    double *shares;                     /* by candidate */
    hm_probe probe;
} hm_dual;

/* The caller frees the dual on failure too. */
hm_status hm_dual_init(hm_dual *dual, const hm_space *space, size_t k, hm_budget *budget,
                       hm_error *err);
void hm_dual_free(hm_dual *dual);

/* Takes up `regions`, which must outlast their use, and whatever `multipliers` now holds. */
hm_status hm_dual_begin(hm_dual *dual, const hm_regions *regions, hm_error *err);

/* Adds points as candidates. The more `use` they are credited with, the longer they are kept. */
hm_status hm_dual_offer(hm_dual *dual, const double *points, size_t count, double use,
                        hm_error *err);

/* Moves the multipliers, with the best gains softened so as to lose about `temperature` in all. */
hm_status hm_dual_step(hm_dual *dual, double temperature, hm_error *err);

/* Lowers the multipliers under the few candidates that gain much more than the rest. */
void hm_dual_level_peaks(hm_dual *dual, double temperature);

/* Takes `share` off what each curve gains from a point, by lowering its multiplier. */
void hm_dual_lower_at(hm_dual *dual, const double *point, double share);

/* Writes k points, each in its region: greedily, the candidates that gain the most. */
void hm_dual_round(hm_dual *dual, double *points);

static inline hm_member *hm_dual_members(const hm_dual *dual, size_t region, size_t *count)
{
    size_t first = region ? dual->member_ends[region - 1] : 0;
    *count = dual->member_ends[region] - first;
    return dual->members + first;
}

#endif
