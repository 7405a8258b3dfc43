/* Taking curves in: each is offered to the open leaf in turn, so how they are cut into calls
 * changes nothing. */
#include "core/base/scalar.h"
#include "core/coreset/tree.h"

/* Bounds the matching that is wasted when the leaf fills and the centres change. */
enum { MOST_INTAKE_VERTICES = HM_INTAKE_CURVES * HM_LANES };

/* A new pane must be able to stand alone, so the older panes' rates do not carry over. */
static void turn_pane(hm_clusterer *clusterer, double previous_pane)
{
    if (hm_ageing_pane(&clusterer->tally.ageing) != previous_pane)
        hm_tree_forget(clusterer);
}

/* Moves the clocks on to a new curve and counts its weight. Returns the factor on its weight in
 * the leaf, or 0 if it is forgotten already. */
static double age_to(hm_clusterer *clusterer, hm_curve *curve)
{
    hm_totals *tally = &clusterer->tally;
    hm_ageing *ageing = &tally->ageing;
    double pane = hm_ageing_pane(ageing);
    hm_tree_set_time(clusterer, curve->time);
    if (isnan(curve->time) && hm_ageing_is_timed(ageing))
        curve->time = ageing->now;
    hm_moment previous = ageing->latest, moment = {tally->curves, curve->time};
    ageing->latest = (hm_moment){moment.position, fmax(previous.time, moment.time)};
    turn_pane(clusterer, pane);
    double decay = hm_ageing_decay(ageing, moment);
    tally->weight *= hm_ageing_factor(ageing, previous, ageing->latest);
    tally->weight += curve->weight * decay;
    return decay > 0 ? hm_ageing_factor(ageing, moment, clusterer->leaf.opened) : 0;
}

/* What becomes of a curve: its entry, which names no coreset if it is passed over. */
static inline hm_entry offer(hm_clusterer *clusterer, hm_match match, double weight)
{
    hm_totals *tally = &clusterer->tally;
    hm_leaf *leaf = &clusterer->leaf;
    hm_entry entry = {.position = tally->curves++, .inclusion = 1};
    if (!hm_leaf_samples(leaf)) {
        entry.coresets = hm_all_coresets(clusterer->plan.coresets);
        tally->load += 1;
        return entry;
    }
    entry.inclusion = hm_clamp(hm_sensitivity(leaf->rates, match, weight), HM_LEAST_INCLUSION, 1);
    entry.coresets = hm_leaf_offer(leaf, match, entry.inclusion, &tally->random);
    tally->load += hm_min(entry.inclusion * (double)(int)leaf->coresets, 1);
    return entry;
}

/* These two take curves until the tree is full. */
static hm_status take_ageing(hm_clusterer *clusterer, const hm_curves *curves,
                             const hm_match *matches, hm_error *err)
{
    for (size_t i = 0; i < curves->count && !hm_tree_is_full(clusterer); i++) {
        hm_curve curve = hm_curve_at(curves, i);
        double factor = age_to(clusterer, &curve);
        if (factor == 0) {
            clusterer->tally.curves++;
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

static hm_status take_ageless(hm_clusterer *clusterer, const hm_curves *curves,
                              const hm_match *matches, hm_error *err)
{
    double most_load = (double)clusterer->plan.most_curves;
    for (size_t i = 0; i < curves->count && clusterer->tally.load <= most_load; i++) {
        double weight = hm_weight_at(curves, i);
        clusterer->tally.weight += weight;
        hm_entry entry = offer(clusterer, matches[i], weight);
        if (!entry.coresets)
            continue;
        hm_curve curve = hm_curve_at(curves, i);
        HM_TRY(hm_store_add(&clusterer->store, &curve, entry, err));
        if (hm_tree_is_full(clusterer))
            break;
    }
    clusterer->tally.ageing.latest.position = clusterer->tally.curves - 1;
    if (hm_leaf_samples(&clusterer->leaf))
        clusterer->tally.thinned_until = (hm_moment){clusterer->tally.curves, NAN};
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
    return clusterer->expected && curves->starts == clusterer->expected->curves.starts &&
           curves->count == clusterer->expected->curves.count;
}

/* The matches of a slice that starts at curve `first`, from the forecast if that still holds. */
static const hm_match *match_slice(hm_clusterer *clusterer, const hm_matched *ahead,
                                   const hm_curves *slice, size_t first)
{
    if (ahead && hm_forecast_holds(ahead->forecast, clusterer))
        return ahead->matches + first;
    if (hm_leaf_samples(&clusterer->leaf))
        hm_rough_match(&clusterer->leaf.rough, &(hm_subset){*slice, NULL, slice->count},
                       &clusterer->engine, clusterer->matches);
    return clusterer->matches;
}

hm_status hm_clusterer_add(hm_clusterer *clusterer, const hm_curves *curves, hm_error *err)
{
    hm_totals *tally = &clusterer->tally;
    const hm_matched *ahead = is_expected(clusterer, curves) ? clusterer->expected : NULL;
    if (!ahead)
        HM_TRY(hm_curves_check(curves, tally->curves, err));
    if (curves->count == 0)
        return HM_OK;
    HM_TRY(hm_tree_adopt_units(clusterer, curves->units, err));
    tally->only_segments = tally->only_segments && has_only_segments(curves);
    for (uint64_t start = tally->curves; tally->curves - start < curves->count;) {
        hm_curves slice = next_slice(curves, tally->curves - start);
        const hm_match *matches = match_slice(clusterer, ahead, &slice, tally->curves - start);
        HM_TRY(hm_ageing_forgets(&tally->ageing) ? take_ageing(clusterer, &slice, matches, err)
                                                 : take_ageless(clusterer, &slice, matches, err));
        if (hm_tree_is_full(clusterer))
            HM_TRY(hm_tree_reduce(clusterer, err));
    }
    return HM_OK;
}

hm_status hm_clusterer_advance(hm_clusterer *clusterer, double time, hm_error *err)
{
    if (!isfinite(time))
        return hm_fail(err, HM_ERR_ARGUMENT, "the time is not finite");
    if (!hm_ageing_is_timed(&clusterer->tally.ageing))
        return HM_OK;
    double pane = hm_ageing_pane(&clusterer->tally.ageing);
    hm_tree_set_time(clusterer, time);
    turn_pane(clusterer, pane);
    return HM_OK;
}
