/* A lower bound on the k-means cost, by Lagrangian relaxation. docs/methods/guarantees.md derives
 * it. */
#ifndef HM_CERTIFICATE_CERTIFY_H
#define HM_CERTIFICATE_CERTIFY_H

#include "core/certificate/bound/certificate.h"
#include "core/search/search.h"

/* Works until solution->cost <= (1 + epsilon) * lower_bound, or the budget is spent. `effort`
 * scales the work budget, 1 being the default; a timed watch replaces it. Better centres met on
 * the way replace `solution`. However early the watch ends it, the certificate is valid. */
hm_status hm_certify(const hm_problem *problem, double epsilon, double effort,
                     hm_solution *solution, hm_certificate *certificate, hm_error *err);

#endif
