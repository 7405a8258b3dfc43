/* Local ascent of the gain, which finds the candidate centres that multipliers are fitted on. */
#ifndef HM_CERTIFICATE_CLIMB_H
#define HM_CERTIFICATE_CLIMB_H

#include "core/base/random.h"
#include "core/certificate/prices.h"

typedef struct {
    double *point;     /* where it starts, and then where it ended */
    const double *box; /* which it stays in */
    double jolt;       /* a first random move, as a share of the distance at which curves gain */
    double stride;     /* the first step, in the same unit */
    int steps;
    hm_random random;
    double gain; /* at the end; negative if it found no allowed point */
} hm_climb;

/* Returns the work done. */
double hm_climb_run(hm_climb *climb, const hm_prices *prices, hm_probe *probe);

#endif
