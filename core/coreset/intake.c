/* Taking curves in: each is offered to the open leaf in turn, so how they are cut into calls
 * changes nothing. */
#include "core/base/scalar.h"
#include "core/coreset/tree.h"

/* Bounds the matching that is wasted when the leaf fills and the centres change. */
enum { MOST_INTAKE_VERTICES = HM_INTAKE_CURVES * HM_LANES };

/* A new pane must be able to stand alone, so the older panes' rates do not carry over. */
static void start_pane_if_new(hm_clusterer *clusterer, double previous_pane)
{
    if (hm_ageing_pane(&clusterer->totals.ageing) != previous_pane)
        hm_tree_forget(clusterer);
}

/* Moves the clocks on to a new curve and counts its weight. Returns the factor on its weight in
 * the leaf, or 0 if it is forgotten already. */
static double age_to(hm_clusterer *clusterer, hm_curve *curve)
{
    hm_totals *totals = &clusterer->totals;
    hm_ageing *ageing = &totals->ageing;
    double pane = hm_ageing_pane(ageing);
    hm_tree_set_time(clusterer, curve->time);
    if (isnan(curve->time) && hm_ageing_is_timed(ageing))
        curve->time = ageing->now;
    hm_moment previous = ageing->latest, moment = {totals->curves, curve->time};
    ageing->latest = (hm_moment){moment.position, fmax(previous.time, moment.time)};
    start_pane_if_new(clusterer, pane);
    double decay = hm_ageing_decay(ageing, moment);
    totals->weight *= hm_ageing_factor(ageing, previous, ageing->latest);
    totals->weight += curve->weight * decay;
    return decay > 0 ? hm_ageing_factor(ageing, moment, clusterer->leaf.opened) : 0;
}

/* What becomes of a curve: its entry, which names no coreset if it is passed over. */
static inline hm_entry offer(hm_clusterer *clusterer, hm_match match, double weight)
{
    hm_totals *totals = &clusterer->totals;
    hm_leaf *leaf = &clusterer->leaf;
    hm_entry entry = {.position = totals->curves++, .inclusion = 1};
    if (!hm_leaf_samples(leaf)) {
        entry.coresets = hm_all_coresets(clusterer->plan.coresets);
        totals->load += 1;
        return entry;
    }
    entry.inclusion = hm_clamp(hm_sensitivity(leaf->rates, match, weight), HM_LEAST_INCLUSION, 1);
    entry.coresets = hm_leaf_offer(leaf, match, entry.inclusion, &totals->random);
    totals->load += hm_min(entry.inclusion * (double)(int)leaf->coresets, 1);
    return entry;
}

/* These two take curves until the tree is full. */
static hm_status take_with_ageing(hm_clusterer *clusterer, const hm_curves *curves,
                                  const hm_match *matches, hm_error *err)
{
    for (size_t i = 0; i < curves->count && !hm_tree_is_full(clusterer); i++) {
        hm_curve curve = hm_curve_at(curves, i);
        double factor = age_to(clusterer, &curve);
        if (factor == 0) {
            clusterer->totals.curves++;
            continue;
        }
        hm_entry entry = offer(clusterer, matches[i], curve.weight * factor);
        if (entry.inclusion < 1)
            hm_tree_note_thinning(clusterer, (hm_moment){entry.position, curve.time});
        if (entry.coresets)
            HM_TRY(hm_store_add(&clusterer->store, &curve, entry, err));
    }
    return HM_OK;
}

static hm_status take_without_ageing(hm_clusterer *clusterer, const hm_curves *curves,
                                     const hm_match *matches, hm_error *err)
{
    double most_load = (double)clusterer->plan.most_curves;
    for (size_t i = 0; i < curves->count && clusterer->totals.load <= most_load; i++) {
        double weight = hm_weight_at(curves, i);
        clusterer->totals.weight += weight;
        hm_entry entry = offer(clusterer, matches[i], weight);
        if (!entry.coresets)
            continue;
        hm_curve curve = hm_curve_at(curves, i);
        HM_TRY(hm_store_add(&clusterer->store, &curve, entry, err));
        if (hm_tree_is_full(clusterer))
            break;
    }
    clusterer->totals.ageing.latest.position = clusterer->totals.curves - 1;
    if (hm_leaf_samples(&clusterer->leaf))
        clusterer->totals.thinned_until = (hm_moment){clusterer->totals.curves, NAN};
    return HM_OK;
}

static hm_curves next_slice(const hm_curves *curves, size_t first)
{
    size_t count = hm_min_size(curves->count - first, HM_INTAKE_CURVES);
    while (count > HM_LANES &&
           curves->starts[first + count] - curves->starts[first] > MOST_INTAKE_VERTICES)
        count /= 2;
    return hm_curves_slice(curves, first, count);
}

static bool has_only_segments(const hm_curves *curves)
{
    for (size_t i = 0; i < curves->count; i++)
        if (hm_line_at(curves, i).count > 2)
            return false;
    return true;
}

static bool is_expected(const hm_clusterer *clusterer, const hm_curves *curves)
{
    if (!clusterer->expected)
        return false;
    const hm_curves *known = &clusterer->expected->curves;
    return curves->count == known->count && curves->starts == known->starts &&
           curves->vertices == known->vertices && curves->weights == known->weights &&
           curves->times == known->times && curves->id_starts == known->id_starts &&
           curves->units == known->units;
}

/* The matches of a slice that starts at curve `first`, from the forecast if that still holds. */
static hm_status match_slice(hm_clusterer *clusterer, const hm_matched *ahead,
                             const hm_curves *slice, size_t first, const hm_match **matches,
                             hm_error *err)
{
    bool is_matched = ahead && ahead->forecast && hm_forecast_holds(ahead->forecast, clusterer);
    *matches = is_matched ? ahead->matches + first : clusterer->matches;
    if (is_matched || !hm_leaf_samples(&clusterer->leaf))
        return HM_OK;
    return hm_bicriteria_match(&clusterer->leaf.bicriteria,
                               &(hm_subset){*slice, NULL, slice->count}, &clusterer->executor,
                               clusterer->matches, err);
}

hm_status hm_clusterer_add(hm_clusterer *clusterer, const hm_curves *curves, hm_error *err)
{
    hm_totals *totals = &clusterer->totals;
    const hm_matched *ahead = is_expected(clusterer, curves) ? clusterer->expected : NULL;
    if (!ahead)
        HM_TRY(hm_curves_check(curves, totals->curves, err));
    if (curves->count == 0)
        return HM_OK;
    HM_TRY(hm_tree_adopt_units(clusterer, curves->units, err));
    hm_identity_add(&clusterer->identity, curves);
    totals->only_segments = totals->only_segments && has_only_segments(curves);
    for (uint64_t start = totals->curves; totals->curves - start < curves->count;) {
        hm_curves slice = next_slice(curves, totals->curves - start);
        const hm_match *matches;
        HM_TRY(match_slice(clusterer, ahead, &slice, totals->curves - start, &matches, err));
        HM_TRY(hm_ageing_forgets(&totals->ageing)
                   ? take_with_ageing(clusterer, &slice, matches, err)
                   : take_without_ageing(clusterer, &slice, matches, err));
        if (hm_tree_is_full(clusterer))
            HM_TRY(hm_tree_reduce(clusterer, err));
    }
    return HM_OK;
}

hm_status hm_clusterer_advance(hm_clusterer *clusterer, double time, hm_error *err)
{
    if (!isfinite(time))
        return hm_fail(err, HM_ERR_ARGUMENT, "the time is not finite");
    if (!hm_ageing_is_timed(&clusterer->totals.ageing))
        return HM_OK;
    double pane = hm_ageing_pane(&clusterer->totals.ageing);
    hm_tree_set_time(clusterer, time);
    start_pane_if_new(clusterer, pane);
    return HM_OK;
}

static void cap_time(double *time, double most)
{
    *time = *time > most ? most : *time;
}

hm_status hm_clusterer_rewind(hm_clusterer *clusterer, double time, hm_error *err)
{
    hm_totals *totals = &clusterer->totals;
    if (!isfinite(time))
        return hm_fail(err, HM_ERR_ARGUMENT, "the time is not finite");
    if (!(time < totals->ageing.now))
        return HM_OK;
    hm_tree_forget(clusterer);
    for (size_t i = 0; i < clusterer->store.curves.count; i++)
        cap_time(&clusterer->store.curves.times[i], time);
    cap_time(&totals->ageing.latest.time, time);
    cap_time(&totals->thinned_until.time, time);
    totals->ageing.now = time;
    return HM_OK;
}
