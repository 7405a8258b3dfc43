/* What a labeller has added up, for the solver. The rest is in hausmeans/geometry.h. */
#ifndef HM_GEOMETRY_LABELLER_H
#define HM_GEOMETRY_LABELLER_H

#include "hausmeans/geometry.h"

typedef struct {
    double weight, cost;
} hm_tally;

/* One for each centre, over all curves assigned so far but the outliers. */
const hm_tally *hm_labeller_tallies(const hm_labeller *labeller, size_t *count);

hm_tally hm_labeller_outliers(const hm_labeller *labeller);

/* Its `origin` is that of the plane, and NULL for planar centres. */
const hm_labeller_options *hm_labeller_settings(const hm_labeller *labeller);

#endif
