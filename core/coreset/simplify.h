/* Simplifying stored curves, when they take too many bytes. */
#ifndef HM_CORESET_SIMPLIFY_H
#define HM_CORESET_SIMPLIFY_H

#include "core/coreset/state.h"

/* Drops the vertices that matter little beside the typical distance, and then as many more from
 * the longest curves as it takes to fit `byte_budget`. Curves of modest length may take `leeway`
 * times that. Adds to each curve's error. The store must hold a curve, and none that is forgotten.
 */
hm_status hm_simplify_stored(hm_clusterer *clusterer, double byte_budget, double leeway,
                             hm_error *err);

#endif
