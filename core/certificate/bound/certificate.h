/* A lower bound, and the evidence for it. */
#ifndef HM_CERTIFICATE_BOUND_CERTIFICATE_H
#define HM_CERTIFICATE_BOUND_CERTIFICATE_H

typedef struct {
    double lower_bound; /* on the problem's optimum, rounding included; 0 or more */
    /* The evidence before any branching. It holds for the problem's curves as given. */
    double *multipliers; /* the caller's array, one for each curve */
    double gain_bound;
} hm_certificate;

#endif
