/* A bucket: some of the stored curves, and the reduction that samples them by sensitivity. */
#ifndef HM_CORESET_BUCKET_H
#define HM_CORESET_BUCKET_H

#include "core/coreset/sampling/leaf.h"
#include "core/coreset/sampling/seeding.h"
#include "core/coreset/sampling/store.h"

enum { HM_EVERY_PANE = HM_PANES + 1 };

/* Which curves, among those not forgotten, make up a bucket. */
typedef struct {
    uint16_t coresets; /* those that any of these has */
    size_t panes_back; /* and that lie in this pane, or HM_EVERY_PANE */
} hm_bucket_choice;

/* Every array has an item for each member. The store itself does not change. */
typedef struct {
    const hm_store *store;
    uint16_t coresets;
    size_t count;
    uint32_t *members;  /* rising indices into the store */
    double *weights;    /* the curves' own, decayed */
    double *estimates;  /* the weight that each stands for, averaged over the coresets */
    double *inclusions; /* as in hm_entry; a reduction lowers them */
    uint16_t *masks;    /* the coresets that have each; a reduction clears some */
    double size;        /* the mean number of curves in a coreset, as gathered */

    /* Once measured: */
    hm_bicriteria bicriteria;
    hm_match *matches;
    hm_rate *rates;

    /* While it is reduced: */
    double *sensitivities; /* each member's sensitivity at its present weight in a coreset */
    uint32_t *order;       /* the members, stratum by stratum */
} hm_bucket;

/* Free the bucket after a failure too. */
hm_status hm_bucket_gather(hm_bucket *bucket, const hm_store *store, const hm_ageing *ageing,
                           hm_bucket_choice choice, hm_error *err);

/* Mixes the members' content into `random`, so that shards with one seed sample independently,
 * then finds the bicriteria solution and the sensitivities. There must be a member. */
hm_status hm_bucket_measure(hm_bucket *bucket, hm_bicriteria_goal goal, const hm_executor *executor,
                            hm_random *random, hm_error *err);

/* Thins each coreset of a measured bucket, to `size` curves on average and with a single coreset
 * to no more than that rounded up. The rates then give probabilities. */
hm_status hm_bucket_reduce(hm_bucket *bucket, double size, hm_random *random, hm_error *err);

void hm_bucket_free(hm_bucket *bucket);

static inline hm_moment hm_stored_moment(const hm_store *store, size_t i)
{
    return (hm_moment){store->entries[i].position, store->curves.times[i]};
}

/* hm_ageing_decay for a stored curve. */
static inline double hm_stored_decay(const hm_store *store, const hm_ageing *ageing, size_t i)
{
    return hm_ageing_forgets(ageing) ? hm_ageing_decay(ageing, hm_stored_moment(store, i)) : 1;
}

/* The decayed weight that a stored curve stands for, averaged over all `coresets`. */
static inline double hm_stored_estimate(const hm_store *store, const hm_ageing *ageing, size_t i,
                                        size_t coresets)
{
    const hm_entry *entry = &store->entries[i];
    double held = hm_coresets_among(entry->coresets) / (double)coresets;
    return store->curves.weights[i] * hm_stored_decay(store, ageing, i) * held / entry->inclusion;
}

#endif
