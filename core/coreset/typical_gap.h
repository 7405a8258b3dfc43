/* How far a stored curve typically lies from a good centre, which sets the scale for tolerances. */
#ifndef HM_CORESET_TYPICAL_GAP_H
#define HM_CORESET_TYPICAL_GAP_H

#include "core/coreset/state.h"

/* The trimmed mean square of a few curves' gaps to a bicriteria solution of their own, in metres
 * for degrees. Few curves err on the low side. The store must hold a curve, and none that is
 * forgotten. */
hm_status hm_typical_gap2(hm_clusterer *clusterer, double *gap2, hm_error *err);

#endif
