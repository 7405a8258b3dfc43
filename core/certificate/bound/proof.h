/* What is known so far: the best centres, the best bound, and the evidence for it. */
#ifndef HM_CERTIFICATE_BOUND_PROOF_H
#define HM_CERTIFICATE_BOUND_PROOF_H

#include "core/certificate/bound/certificate.h"
#include "core/certificate/gain/multipliers.h"
#include "core/certificate/space/budget.h"

typedef struct {
    const hm_problem *problem;
    hm_solution *solution;
    hm_certificate *certificate;
    double epsilon;
    hm_scaling scaling;
    hm_budget budget;
    /* In scaled units. */
    double cost, bound;
    double evidenced; /* the bound that the certificate gives by itself */
} hm_proof;

/* The bound that would prove epsilon. */
double hm_proof_goal(const hm_proof *proof);

static inline bool hm_proof_goes_on(const hm_proof *proof)
{
    return !proof->budget.over && proof->bound < hm_proof_goal(proof);
}

/* Exceeds the relative error of any sum over the curves. */
double hm_proof_rounding(const hm_proof *proof);

/* The bound from the multipliers' `sums` and `gains`, the sum over the k centres
 * of what a box search found that each can gain. It allows for the rounding of both. */
double hm_proof_bound_from(const hm_proof *proof, hm_multiplier_sums sums, double gains);

void hm_proof_raise(hm_proof *proof, double bound);

/* Takes the multipliers of `curves`, which lists all, and a bound on the gain of any centre, if
 * they prove more. */
void hm_proof_offer_evidence(hm_proof *proof, const uint32_t *curves, const double *multipliers,
                             hm_multiplier_sums sums, double gain);

/* About what the next call takes. */
double hm_proof_polish_work(const hm_proof *proof);

/* Polishes centres that are points of a space of vertices, and takes them if they cost less. */
hm_status hm_proof_offer_centres(hm_proof *proof, const hm_space *space, const double *points,
                                 size_t count, hm_error *err);

#endif
