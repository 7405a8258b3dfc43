/* Simplifying stored curves, when they take too many bytes. Both functions add to each curve's
 * error. The store must hold a curve, and none that is forgotten. */
#ifndef HM_CORESET_SIMPLIFY_H
#define HM_CORESET_SIMPLIFY_H

#include "core/coreset/state.h"

/* Simplifies within a tolerance, if that costs less accuracy than the smaller coresets that
 * `byte_budget` would otherwise force. `is_spoilt` says that the curves' errors were already of the
 * order of their distances, so that keeping later ones whole would gain nothing. */
hm_status hm_simplify_to_tolerance(hm_clusterer *clusterer, double byte_budget, bool *is_spoilt,
                                   hm_error *err);

/* Cuts the longest curves down, as far as it takes to fit `byte_budget`. Curves of the usual length
 * may take `leeway` times that. */
hm_status hm_simplify_to_length(hm_clusterer *clusterer, double byte_budget, double leeway,
                                hm_error *err);

#endif
