/* The open leaf of the tree: online sensitivity sampling of curves before they are stored.
 *
 * It keeps the bicriteria centres and rates of the last reduction. A curve's sensitivity among more
 * curves is no greater than among those, so the rates stay safe however the stream drifts: curves
 * unlike the earlier ones are all kept, fill the leaf, and bring on the next reduction. */
#ifndef HM_CORESET_LEAF_H
#define HM_CORESET_LEAF_H

#include "core/coreset/sampling/ageing.h"
#include "core/coreset/sampling/bicriteria.h"
#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sampling/sensitivity.h"

/* A skip count, as in reservoir sampling: a stratum's samplers are not called until the
 * probabilities passed reach the nearest of their targets. */
typedef struct {
    double passed; /* probability not yet added to the samplers */
    double room;   /* the least of their rooms */
} hm_stratum_skip;

/* All zeros is a leaf with no centres, which keeps every curve. */
typedef struct {
    hm_bicriteria bicriteria;
    hm_rate *rates;   /* one a centre, scaled to give probabilities */
    hm_moment opened; /* the rates are for weights as of then */
    size_t coresets;
    hm_stratum_skip *skips; /* one a stratum */
    hm_sampler *samplers;   /* for each stratum, one a coreset */
} hm_leaf;

static inline bool hm_leaf_samples(const hm_leaf *leaf)
{
    return leaf->bicriteria.count > 0;
}

static inline size_t hm_leaf_strata(const hm_leaf *leaf)
{
    return leaf->bicriteria.count * HM_BANDS;
}

/* Makes a leaf with these centres, for the caller to fill in. Free it after a failure too. */
hm_status hm_leaf_create(hm_leaf *leaf, const hm_bicriteria *bicriteria, size_t coresets,
                         hm_error *err);

/* Sets the skips' rooms from the samplers. */
void hm_leaf_update_skips(hm_leaf *leaf);

hm_status hm_leaf_copy(hm_leaf *leaf, const hm_leaf *from, hm_error *err);
void hm_leaf_free(hm_leaf *leaf);

uint16_t hm_leaf_decide(hm_leaf *leaf, size_t stratum, double probability, hm_random *random);

/* Returns the coresets that take a curve. Each does so with `probability`, independently. */
static inline uint16_t hm_leaf_offer(hm_leaf *leaf, hm_match match, double probability,
                                     hm_random *random)
{
    HM_ASSERT(match.centre < leaf->bicriteria.count && probability > 0 && probability <= 1);
    size_t stratum = hm_stratum(leaf->rates, match);
    hm_stratum_skip *skip = &leaf->skips[stratum];
    if (skip->passed + probability >= skip->room)
        return hm_leaf_decide(leaf, stratum, probability, random);
    skip->passed += probability;
    return 0;
}

#endif
