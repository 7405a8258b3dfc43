/* Merging clusterers: a union of coresets is a coreset of the union. The other's curves count as
 * having come after this one's. */
#include "core/base/scalar.h"
#include "core/coreset/coreset.h"
#include "core/coreset/tree.h"

static bool is_same_span(hm_span a, hm_span b)
{
    return a.unit == b.unit && a.length == b.length;
}

static hm_status check_span(hm_span own, hm_span other, const char *name, hm_error *err)
{
    if (own.unit == HM_SPAN_NONE || other.unit == HM_SPAN_NONE || is_same_span(own, other))
        return HM_OK;
    return hm_fail(err, HM_ERR_DATA, "the summary was made with a %s of %g %s, not %g %s", name,
                   other.length, other.unit == HM_SPAN_CURVES ? "curves" : "seconds", own.length,
                   own.unit == HM_SPAN_CURVES ? "curves" : "seconds");
}

static hm_status check_compatible(const hm_clusterer *clusterer, const hm_clusterer *other,
                                  hm_error *err)
{
    const hm_options *own = &clusterer->options, *theirs = &other->options;
    if (clusterer == other)
        return hm_fail(err, HM_ERR_ARGUMENT, "a clusterer cannot be merged with itself");
    if (other->directed != clusterer->directed)
        return hm_fail(err, HM_ERR_DATA,
                       "the summary was made %s `directed` and cannot serve a run %s it; "
                       "summarize its curves again",
                       other->directed ? "with" : "without", other->directed ? "without" : "with");
    if (theirs->k < own->k)
        return hm_fail(err, HM_ERR_DATA,
                       "the summary was made for k = %zu and cannot serve the larger k = %zu; "
                       "summarize again with `k=%zu`",
                       theirs->k, own->k, own->k);
    if (other->plan.coresets < clusterer->plan.coresets && hm_tree_is_thinned(other))
        return hm_fail(err, HM_ERR_DATA,
                       "the summary was made for `delta=%g` and has too few coresets for %g",
                       theirs->delta, own->delta);
    if (other->totals.curves > HM_MAX_CURVES - clusterer->totals.curves)
        return hm_fail(err, HM_ERR_DATA, "the summaries count too many curves");
    HM_TRY(check_span(own->window, theirs->window, "`window`", err));
    return check_span(own->half_life, theirs->half_life, "`half_life`", err);
}

/* Whether `clusterer` would be just as `other` is, had it been given the same curves. */
static bool is_empty_with_same_options(const hm_clusterer *clusterer, const hm_clusterer *other)
{
    const hm_options *own = &clusterer->options, *theirs = &other->options;
    for (size_t i = 0; i < HM_DROP_SLOTS; i++)
        if (clusterer->totals.dropped[i] > 0)
            return false;
    return clusterer->totals.curves == 0 && clusterer->totals.skipped == 0 &&
           isnan(clusterer->totals.ageing.now) && clusterer->last_centres.count == 0 &&
           own->k == theirs->k && own->seed == theirs->seed &&
           clusterer->plan.coreset_size == other->plan.coreset_size &&
           clusterer->plan.coresets == other->plan.coresets &&
           is_same_span(own->window, theirs->window) &&
           is_same_span(own->half_life, theirs->half_life);
}

/* Moves the clocks on past the other's curves, and decays this clusterer's own weight. */
static void advance_past(hm_clusterer *clusterer, const hm_clusterer *other)
{
    hm_totals *totals = &clusterer->totals;
    const hm_batch *curves = &other->store.curves;
    double latest = other->totals.ageing.latest.time;
    for (size_t i = 0; i < curves->count; i++)
        latest = fmax(latest, curves->times[i]);
    hm_tree_set_time(clusterer, fmax(latest, other->totals.ageing.now));
    if (isnan(latest))
        latest = totals->ageing.now;
    hm_moment previous = totals->ageing.latest;
    if (hm_tree_is_thinned(other)) {
        /* One that does not age has not noted the times. */
        hm_moment until = other->totals.thinned_until;
        double time =
            hm_ageing_forgets(&other->totals.ageing) && !isnan(until.time) ? until.time : latest;
        hm_tree_note_thinning(clusterer, (hm_moment){totals->curves + until.position - 1, time});
    }
    totals->curves += other->totals.curves;
    totals->ageing.latest = (hm_moment){totals->curves - 1, fmax(previous.time, latest)};
    totals->weight *= hm_ageing_factor(&totals->ageing, previous, totals->ageing.latest);
}

/* Adds the other's curve `i`, and what it stands for to `*weight`. A half-life that only the other
 * has is applied for good. */
static hm_status take_curve(hm_clusterer *clusterer, const hm_clusterer *other, size_t i,
                            double *weight, hm_error *err)
{
    const hm_ageing *own = &clusterer->totals.ageing, *theirs = &other->totals.ageing;
    hm_curves curves = hm_batch_view(&other->store.curves);
    hm_curve curve = hm_curve_at(&curves, i);
    hm_entry entry = other->store.entries[i];
    uint16_t all = hm_all_coresets(clusterer->plan.coresets);
    entry.coresets = entry.inclusion < 1 ? entry.coresets & all : all;
    entry.position += clusterer->totals.curves - other->totals.curves;
    double decay = hm_stored_decay(&other->store, theirs, i);
    if (decay == 0 || !entry.coresets)
        return HM_OK;
    if (own->half_life.unit == HM_SPAN_NONE)
        curve.weight = hm_max(curve.weight * decay * hm_ageing_idle_decay(theirs), HM_MIN_WEIGHT);
    if (isnan(curve.time) && hm_ageing_is_timed(own))
        curve.time = own->latest.time;
    HM_TRY(hm_store_add(&clusterer->store, &curve, entry, err));
    *weight += hm_stored_estimate(&clusterer->store, own, clusterer->store.curves.count - 1,
                                  clusterer->plan.coresets);
    clusterer->totals.load += 1;
    return hm_tree_is_full(clusterer) ? hm_tree_reduce(clusterer, err) : HM_OK;
}

/* The other's weight as this clusterer counts it: `estimate`, unless it is known exactly. */
static double merged_weight(const hm_clusterer *clusterer, const hm_clusterer *other,
                            double estimate)
{
    const hm_ageing *own = &clusterer->totals.ageing, *theirs = &other->totals.ageing;
    if (own->half_life.unit == HM_SPAN_NONE)
        return hm_tree_weight(other) * hm_ageing_idle_decay(theirs);
    if (theirs->half_life.unit == HM_SPAN_NONE)
        return estimate;
    hm_moment latest = {own->latest.position, theirs->latest.time};
    return hm_tree_weight(other) * hm_ageing_factor(own, latest, own->latest);
}

bool hm_clusterer_overlaps(const hm_clusterer *clusterer, const hm_clusterer *other)
{
    return hm_identities_overlap(&clusterer->identity, &other->identity);
}

hm_status hm_clusterer_merge(hm_clusterer *clusterer, const hm_clusterer *other, hm_error *err)
{
    hm_totals *totals = &clusterer->totals;
    HM_TRY(check_compatible(clusterer, other, err));
    if (is_empty_with_same_options(clusterer, other))
        return hm_clusterer_assign(clusterer, other, err);
    if (other->totals.curves > 0)
        HM_TRY(hm_tree_adopt_units(clusterer, other->store.curves.units, err));
    HM_TRY(hm_identity_merge(&clusterer->identity, &other->identity, err));
    totals->skipped += other->totals.skipped;
    hm_clusterer_count_dropped(clusterer, other->totals.dropped);
    if (other->totals.curves == 0)
        return HM_OK;
    totals->only_segments = totals->only_segments && other->totals.only_segments;
    advance_past(clusterer, other);
    hm_tree_forget(clusterer);
    double estimate = 0;
    for (size_t i = 0; i < other->store.curves.count; i++)
        HM_TRY(take_curve(clusterer, other, i, &estimate, err));
    totals->weight += merged_weight(clusterer, other, estimate);
    hm_last_centres last = hm_clusterer_last_centres(other);
    return clusterer->last_centres.count > 0 ? HM_OK
                                             : hm_clusterer_set_last_centres(clusterer, &last, err);
}
