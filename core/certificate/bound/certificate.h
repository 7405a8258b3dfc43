/* A lower bound, and the evidence for it. */
#ifndef HM_CERTIFICATE_BOUND_CERTIFICATE_H
#define HM_CERTIFICATE_BOUND_CERTIFICATE_H

#include <stdbool.h>

typedef struct {
    double lower_bound; /* on the problem's optimum, rounding included; 0 or more */
    /* The evidence before any branching. It holds for the problem's curves as given. */
    double *multipliers; /* the caller's array, one for each curve */
    double gain_bound;
    /* With a trim s of the total weight W, no multiplier exceeds tau, and
     *     optimum >= sum of weight * multiplier - s W tau - k gain_bound.
     * With no trim it is infinite, and that term is left out. */
    double tau;
    bool more_time_helps; /* epsilon is not proved, and a longer run should raise the bound */
} hm_certificate;

#endif
