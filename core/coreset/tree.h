/* The merge-and-reduce tree.
 *
 * A full leaf, or another clusterer's curves, is merged with the root and reduced at once. That
 * costs no accuracy, since a reduction only lowers each curve's inclusion to what the larger set
 * calls for, and it leaves one bucket to hold where a balanced tree has one a level. A window has
 * a root for each of its panes. */
#ifndef HM_CORESET_TREE_H
#define HM_CORESET_TREE_H

#include "core/coreset/state.h"

static inline bool hm_tree_is_full(const hm_clusterer *clusterer)
{
    return clusterer->totals.load > (double)clusterer->plan.most_curves ||
           hm_store_bytes(&clusterer->store) > clusterer->plan.most_bytes;
}

/* Notes that a curve from `moment` has been left to chance. */
static inline void hm_tree_note_thinning(hm_clusterer *clusterer, hm_moment moment)
{
    hm_moment *until = &clusterer->totals.thinned_until;
    if (moment.position >= until->position)
        until->position = moment.position + 1;
    if (moment.time > until->time || isnan(until->time))
        until->time = moment.time;
}

/* Whether some curve that is not forgotten has been left to chance. */
bool hm_tree_is_thinned(const hm_clusterer *clusterer);

/* Brings the buckets well within their bounds in curves and bytes, and opens a new leaf if that
 * took sampling. */
hm_status hm_tree_reduce(hm_clusterer *clusterer, hm_error *err);

/* Drops the forgotten curves, and opens a leaf that keeps every curve. */
void hm_tree_forget(hm_clusterer *clusterer);

/* Moves the time on to `time` if that is later, or the first known. NaN changes nothing. */
void hm_tree_set_time(hm_clusterer *clusterer, double time);

/* The first curves set the units, and later ones must agree. */
hm_status hm_tree_adopt_units(hm_clusterer *clusterer, hm_units units, hm_error *err);

/* Of the curves not forgotten, decayed to the latest. An estimate for a thinned window. */
double hm_tree_weight(const hm_clusterer *clusterer);

/* Whether the solver gets samples, and not every curve that is not forgotten. */
bool hm_tree_is_sampled(const hm_clusterer *clusterer);

#endif
