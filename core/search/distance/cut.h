/* Where a trim falls: the weighted quantile of the squared distances. */
#ifndef HM_SEARCH_CUT_H
#define HM_SEARCH_CUT_H

#include <math.h>
#include <stddef.h>

typedef struct {
    double distance2, weight;
} hm_weighted_distance;

/* Curves beyond `distance2` are outliers. Those exactly there keep `share` of their weight. */
typedef struct {
    double distance2, share;
} hm_cut;

static const hm_cut HM_NO_CUT = {INFINITY, 1};

/* Leaves out the farthest `trimmed_weight`, which is less than that of all the items. Reorders
 * them. There is at least one. */
hm_cut hm_cut_find(hm_weighted_distance *items, size_t count, double trimmed_weight);

static inline double hm_cut_kept_weight(hm_cut cut, double distance2, double weight)
{
    return distance2 < cut.distance2 ? weight : distance2 == cut.distance2 ? cut.share * weight : 0;
}

/* The sum of kept weight times squared distance. */
double hm_cut_cost(hm_cut cut, const hm_weighted_distance *items, size_t count);

#endif
