/* How a set of points of a space serves the curves. */
#ifndef HM_CERTIFICATE_SERVICE_H
#define HM_CERTIFICATE_SERVICE_H

#include "core/certificate/budget.h"
#include "core/certificate/space/space.h"

typedef struct {
    const hm_space *space;
    size_t count;             /* of points added */
    uint32_t *labels;         /* by slot: the nearest point */
    double *nearest, *second; /* by slot: squared distances, at most HM_FRAME_REACH^2 */
} hm_service;

/* The caller frees it on failure too. */
hm_status hm_service_init(hm_service *service, const hm_space *space, hm_error *err);
void hm_service_free(hm_service *service);

void hm_service_clear(hm_service *service);
void hm_service_add(hm_service *service, const double *point, hm_budget *budget);
double hm_service_cost(const hm_service *service);

/* Multipliers under which each cluster gains about as much as the others: a start for the fit. */
hm_status hm_service_multipliers(const hm_service *service, double *multipliers, hm_error *err);

#endif
