/* The proof that centres are near the optimum: the lower bound. */
#ifndef HM_CERTIFICATE_CERTIFY_H
#define HM_CERTIFICATE_CERTIFY_H

#include "core/search/search.h"

typedef struct {
    double lower_bound; /* on the problem's optimum, rounding included; 0 or more */
    /* The evidence before any branching. It holds for the problem's curves as given. */
    double *multipliers; /* the caller's array, one for each curve */
    double gain_bound;
} hm_certificate;

/* Works until solution->cost <= (1 + epsilon) * lower_bound, or the budget is spent. `effort`
 * scales the work budget, 1 being the default; a timed watch replaces it. Better centres met on
 * the way replace `solution`. However early the watch ends it, the certificate is valid. */
hm_status hm_certify(const hm_problem *problem, double epsilon, double effort,
                     hm_solution *solution, hm_certificate *certificate, hm_error *err);

#endif
