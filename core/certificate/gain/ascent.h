/* Local ascent of the gain, which finds the candidate centres of the dual. */
#ifndef HM_CERTIFICATE_GAIN_ASCENT_H
#define HM_CERTIFICATE_GAIN_ASCENT_H

#include "core/base/random.h"
#include "core/certificate/gain/multipliers.h"

typedef struct {
    double *point;       /* where it starts, and then where it ended */
    const double *box;   /* which it stays in */
    double perturbation; /* a first random move, as a share of the distance at which curves gain */
    double step_length;  /* the first step, in the same unit */
    int steps;
    hm_random random;
    double gain; /* at the end; negative if it found no allowed point */
} hm_ascent;

/* Returns the work done. */
double hm_ascent_run(hm_ascent *ascent, const hm_multipliers *prepared, hm_probe *probe);

#endif
