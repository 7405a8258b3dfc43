/* The assignment of each curve to the nearest of some points of a space. */
#ifndef HM_CERTIFICATE_DUAL_ASSIGNMENT_H
#define HM_CERTIFICATE_DUAL_ASSIGNMENT_H

#include "core/certificate/space/budget.h"
#include "core/certificate/space/space.h"

typedef struct {
    const hm_space *space;
    size_t count;             /* of points added */
    uint32_t *labels;         /* by slot: the nearest point */
    double *nearest, *second; /* by slot: squared distances, at most HM_SCALED_DIAMETER^2 */
} hm_assignment;

/* The caller frees it on failure too. */
hm_status hm_assignment_init(hm_assignment *assignment, const hm_space *space, hm_error *err);
void hm_assignment_free(hm_assignment *assignment);

void hm_assignment_clear(hm_assignment *assignment);
void hm_assignment_add(hm_assignment *assignment, const double *point, hm_budget *budget);

/* The trimmed cost of `distances2`, by slot, in the form  sum of w min(d^2, tau) - s W tau,  which
 * no choice of tau can put above the true one. `*tau` is the squared distance at the cut. */
hm_status hm_capped_cost(const hm_scaling *scaling, const double *distances2, const double *weights,
                         size_t count, double *cost, double *tau, hm_error *err);

hm_status hm_assignment_cost(const hm_assignment *assignment, double *cost, hm_error *err);

/* By slot: each curve's weight, its nearest centre, and its squared distances to the nearest two.
 */
typedef struct {
    size_t count, centres;
    const double *weights, *nearest, *second;
    const uint32_t *labels;
} hm_clusters;

hm_clusters hm_assignment_clusters(const hm_assignment *assignment);

/* Multipliers under which each cluster gains about as much as the others, and all together
 * `gain_per_cost` times their cost: a start for the dual. */
hm_status hm_level_multipliers(const hm_scaling *scaling, hm_clusters given, double gain_per_cost,
                               double *multipliers, hm_error *err);

#endif
