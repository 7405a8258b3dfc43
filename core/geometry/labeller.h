/* What a labeller has added up, for the solver. The rest is in hausmeans/geometry.h. */
#ifndef HM_GEOMETRY_LABELLER_H
#define HM_GEOMETRY_LABELLER_H

#include "hausmeans/geometry.h"

typedef struct {
    double weight, cost;
} hm_tally;

/* One for each centre, over all curves assigned so far. */
const hm_tally *hm_labeller_tallies(const hm_labeller *labeller, size_t *count);

#endif
