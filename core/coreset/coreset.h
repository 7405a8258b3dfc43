/* What the solver takes from a clusterer. */
#ifndef HM_CORESET_CORESET_H
#define HM_CORESET_CORESET_H

#include "core/base/batch.h"
#include "hausmeans/clusterer.h"

/* Weighted curves whose cost is an unbiased estimate of the input's, for any centres. */
typedef struct {
    hm_batch curves;     /* in the input's units, with their ids; in input order if not sampled */
    uint64_t *positions; /* of each curve in the input, from 0 */
    double *inclusions;  /* the probability, over all reductions, with which each was kept */
    double *errors;      /* bounds the distance from each to the curve it was simplified from */
} hm_coreset;

/* The number of independent coresets: 1 if nothing was sampled. Otherwise at least 5: the last two
 * are for choosing among solutions and for estimating the cost, and the rest for fitting. */
size_t hm_coreset_count(const hm_clusterer *clusterer);

/* Merges the tree into coreset `index`, of at most the coreset size. It is empty if every
 * curve has been forgotten. The clusterer does not change, so draws may run at once. Release with
 * hm_coreset_free. */
hm_status hm_coreset_draw(const hm_clusterer *clusterer, size_t index, hm_coreset *out,
                          hm_error *err);

void hm_coreset_free(hm_coreset *coreset);

/* The centres kept for a warm start, in the input's units, with a number and a generation each. */
typedef struct {
    hm_curves centres;
    const uint32_t *numbers;
    const uint32_t *generations; /* NULL: all 0; never NULL when read, if there are centres */
} hm_last_centres;

hm_last_centres hm_clusterer_last_centres(const hm_clusterer *clusterer);
hm_status hm_clusterer_set_last_centres(hm_clusterer *clusterer, const hm_last_centres *last,
                                        hm_error *err);

#endif
