#include "core/coreset/tree.h"

#include "core/base/scalar.h"
#include "core/coreset/simplify.h"

#include <string.h>

/* A reduction aims to leave this share of the bound in bytes, and never leaves more than that. */
static const double KEPT_BYTE_SHARE = 0.72, MOST_BYTE_SHARE = 0.88;
/* Long curves cost a coreset its size down to the larger of these, and only then their detail.
 * Once that is lost anyway, a coreset keeps a quarter of its size. */
enum { LEAST_SIZE = 64, LEAST_CURVES_PER_CENTRE = 4 };

void hm_tree_forget(hm_clusterer *clusterer)
{
    hm_store *store = &clusterer->store;
    if (hm_ageing_forgets(&clusterer->totals.ageing)) {
        for (size_t i = 0; i < store->curves.count; i++)
            if (hm_stored_decay(store, &clusterer->totals.ageing, i) == 0)
                store->entries[i].coresets = 0;
        hm_store_compact(store, NULL);
    }
    hm_leaf_free(&clusterer->leaf);
    clusterer->totals.load = (double)store->curves.count;
}

void hm_tree_set_time(hm_clusterer *clusterer, double time)
{
    hm_ageing *ageing = &clusterer->totals.ageing;
    hm_batch *curves = &clusterer->store.curves;
    if (isnan(time) || time <= ageing->now)
        return;
    if (isnan(ageing->now) && hm_ageing_is_timed(ageing) && clusterer->totals.curves > 0) {
        /* Curves that came before any time was known take the first. */
        for (size_t i = 0; i < curves->count; i++)
            curves->times[i] = time;
        ageing->latest.time = clusterer->leaf.opened.time = time;
        clusterer->totals.thinned_until.time = time;
    }
    ageing->now = time;
}

hm_status hm_tree_adopt_units(hm_clusterer *clusterer, hm_units units, hm_error *err)
{
    hm_units *own = &clusterer->store.curves.units;
    if (clusterer->totals.curves > 0 && units != *own)
        return hm_fail(err, HM_ERR_DATA,
                       "mixed units: these curves are in %s, but the earlier ones are in %s",
                       hm_units_name(units), hm_units_name(*own));
    *own = units;
    return HM_OK;
}

static double estimate(const hm_clusterer *clusterer, size_t i)
{
    return hm_stored_estimate(&clusterer->store, &clusterer->totals.ageing, i,
                              clusterer->plan.coresets);
}

/* Of the stored curves that are not forgotten. */
typedef struct {
    size_t count;
    double weight;             /* that they stand for, decayed to the latest */
    double lightest, heaviest; /* of their own weights, as they came */
} live_stats;

static live_stats measure_live(const hm_clusterer *clusterer)
{
    const hm_store *store = &clusterer->store;
    live_stats found = {.lightest = INFINITY};
    for (size_t i = 0; i < store->curves.count; i++) {
        double weight = estimate(clusterer, i);
        if (weight == 0)
            continue;
        found.count++;
        found.weight += weight;
        found.lightest = hm_min(found.lightest, store->curves.weights[i]);
        found.heaviest = hm_max(found.heaviest, store->curves.weights[i]);
    }
    return found;
}

bool hm_tree_is_thinned(const hm_clusterer *clusterer)
{
    hm_moment until = clusterer->totals.thinned_until;
    return until.position > 0 && hm_ageing_decay(&clusterer->totals.ageing,
                                                 (hm_moment){until.position - 1, until.time}) > 0;
}

double hm_tree_weight(const hm_clusterer *clusterer)
{
    const hm_options *options = &clusterer->options;
    if (options->window.unit == HM_SPAN_NONE)
        return clusterer->totals.weight;
    live_stats live = measure_live(clusterer);
    /* So many curves of one weight need no estimate. */
    if (options->window.unit == HM_SPAN_CURVES && options->half_life.unit == HM_SPAN_NONE &&
        hm_tree_is_thinned(clusterer) && live.lightest == live.heaviest)
        return live.lightest *
               hm_min(ceil(options->window.length), (double)clusterer->totals.curves);
    return live.weight;
}

bool hm_tree_is_sampled(const hm_clusterer *clusterer)
{
    size_t size = clusterer->plan.coreset_size;
    return hm_tree_is_thinned(clusterer) ||
           (clusterer->store.curves.count > size && measure_live(clusterer).count > size);
}

static hm_status open_leaf(hm_clusterer *clusterer, const hm_bucket *bucket, hm_error *err)
{
    hm_leaf *leaf = &clusterer->leaf;
    HM_TRY(hm_leaf_create(leaf, &bucket->bicriteria, clusterer->plan.coresets, err));
    leaf->opened = clusterer->totals.ageing.latest;
    memcpy(leaf->rates, bucket->rates, bucket->bicriteria.count * sizeof *leaf->rates);
    for (size_t i = 0; i < hm_leaf_strata(leaf) * leaf->coresets; i++)
        leaf->samplers[i] = hm_sampler_start(&clusterer->totals.random);
    hm_leaf_update_skips(leaf);
    return HM_OK;
}

static hm_status reduce_gathered(hm_clusterer *clusterer, hm_bucket *bucket, double size,
                                 hm_error *err)
{
    hm_random *random = &clusterer->totals.random;
    HM_TRY(
        hm_bucket_measure(bucket, hm_clusterer_goal(clusterer), &clusterer->executor, random, err));
    HM_TRY(hm_bucket_reduce(bucket, size, random, err));
    for (size_t i = 0; i < bucket->count; i++) {
        hm_entry *entry = &clusterer->store.entries[bucket->members[i]];
        entry->coresets = bucket->masks[i];
        entry->inclusion = bucket->inclusions[i];
        if (entry->inclusion < 1)
            hm_tree_note_thinning(clusterer,
                                  hm_stored_moment(&clusterer->store, bucket->members[i]));
    }
    return HM_OK;
}

static hm_status reduce_pane(hm_clusterer *clusterer, size_t panes_back, double size, hm_error *err)
{
    hm_bucket bucket;
    hm_bucket_choice choice = {hm_all_coresets(clusterer->plan.coresets), panes_back};
    hm_status status =
        hm_bucket_gather(&bucket, &clusterer->store, &clusterer->totals.ageing, choice, err);
    if (status == HM_OK && bucket.size > size) {
        status = reduce_gathered(clusterer, &bucket, size, err);
        if (status == HM_OK && (panes_back == 0 || panes_back == HM_EVERY_PANE))
            status = open_leaf(clusterer, &bucket, err);
    }
    hm_bucket_free(&bucket);
    return status;
}

/* Half of the size goes by weight, for the window as it is. Half goes to all panes alike, since
 * a light one may be all that is left when the heavy ones have gone. */
static hm_status reduce_panes(hm_clusterer *clusterer, double size, hm_error *err)
{
    const hm_store *store = &clusterer->store;
    double weights[HM_PANES + 1] = {0}, total = 0, panes = 0;
    for (size_t i = 0; i < store->curves.count; i++)
        weights[hm_ageing_panes_back(&clusterer->totals.ageing, hm_stored_moment(store, i))] +=
            estimate(clusterer, i);
    for (size_t pane = 0; pane <= HM_PANES; pane++) {
        total += weights[pane];
        panes += weights[pane] > 0;
    }
    for (size_t pane = 0; pane <= HM_PANES; pane++) {
        double share = (weights[pane] / total + 1 / panes) / 2;
        if (weights[pane] > 0)
            HM_TRY(reduce_pane(clusterer, pane, hm_max(size * share, 1), err));
    }
    return HM_OK;
}

/* Samples the buckets down to `kept` curves, counted once for each coreset. */
static hm_status thin(hm_clusterer *clusterer, double kept, hm_error *err)
{
    double size = kept / (double)clusterer->plan.coresets;
    if ((double)clusterer->store.curves.count <= kept)
        return HM_OK;
    hm_leaf_free(&clusterer->leaf);
    HM_TRY(clusterer->options.window.unit == HM_SPAN_NONE
               ? reduce_pane(clusterer, HM_EVERY_PANE, hm_max(size, 1), err)
               : reduce_panes(clusterer, size, err));
    hm_store_compact(&clusterer->store, NULL);
    return HM_OK;
}

static bool is_near_byte_bound(const hm_clusterer *clusterer)
{
    return (double)hm_store_bytes(&clusterer->store) >
           MOST_BYTE_SHARE * (double)clusterer->plan.most_bytes;
}

/* How many of the stored curves would fit `budget`. */
static double affordable(const hm_clusterer *clusterer, double budget)
{
    const hm_store *store = &clusterer->store;
    return (double)store->curves.count * budget / hm_max((double)hm_store_bytes(store), 1);
}

static hm_status thin_to_budget(hm_clusterer *clusterer, double budget, bool is_spoilt,
                                hm_error *err)
{
    const hm_plan *plan = &clusterer->plan;
    const hm_store *store = &clusterer->store;
    size_t least_size = hm_max_size(LEAST_SIZE, LEAST_CURVES_PER_CENTRE * clusterer->options.k);
    double kept = (double)plan->kept_curves;
    double least = is_spoilt ? kept / 4 : hm_min((double)(least_size * plan->coresets), kept / 4);
    if (is_near_byte_bound(clusterer))
        HM_TRY(hm_simplify_to_length(clusterer, budget,
                                     hm_max((double)store->curves.count / least, 1), err));
    do { /* again if the sample favoured the long curves */
        kept = hm_clamp(affordable(clusterer, budget), least, kept);
        HM_TRY(thin(clusterer, kept, err));
        kept *= MOST_BYTE_SHARE;
    } while (is_near_byte_bound(clusterer) && kept > least);
    if (is_near_byte_bound(clusterer))
        HM_TRY(hm_simplify_to_length(clusterer, budget, 1, err));
    while (is_near_byte_bound(clusterer)) /* with ids, which cannot be shortened */
        HM_TRY(thin(clusterer, KEPT_BYTE_SHARE * (double)store->curves.count, err));
    return HM_OK;
}

hm_status hm_tree_reduce(hm_clusterer *clusterer, hm_error *err)
{
    const hm_plan *plan = &clusterer->plan;
    double budget = KEPT_BYTE_SHARE * (double)plan->most_bytes;
    /* If only the bytes are too many, simplifying may be enough, and the leaf stays open. */
    bool may_go_on = clusterer->totals.load <= (double)plan->most_curves &&
                     !hm_ageing_forgets(&clusterer->totals.ageing);
    if (!may_go_on)
        hm_tree_forget(clusterer);
    bool is_spoilt = false;
    if (is_near_byte_bound(clusterer))
        HM_TRY(hm_simplify_to_tolerance(clusterer, budget, &is_spoilt, err));
    if (may_go_on && !is_near_byte_bound(clusterer))
        return HM_OK;
    hm_leaf_free(&clusterer->leaf);
    HM_TRY(thin_to_budget(clusterer, budget, is_spoilt, err));
    clusterer->totals.load = (double)clusterer->store.curves.count;
    return HM_OK;
}
