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
double hm_assignment_cost(const hm_assignment *assignment);

/* Multipliers under which each cluster gains about as much as the others: a start for the dual. */
hm_status hm_assignment_multipliers(const hm_assignment *assignment, double *multipliers,
                                    hm_error *err);

#endif
