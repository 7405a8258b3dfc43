/* The lower bound from the triangle inequality between pairs of curves. */
#ifndef HM_CERTIFICATE_PAIRS_PASSES_H
#define HM_CERTIFICATE_PAIRS_PASSES_H

#include "core/certificate/bound/proof.h"
#include "core/certificate/pairs/table.h"

/* Raises the proof's bound until epsilon is proved, the budget is spent or the bound has stalled,
 * which sets `*stalled`. It starts from `multipliers`, by slot, and changes them. */
hm_status hm_run_passes(hm_proof *proof, const hm_pair_table *table, double *multipliers,
                        bool *stalled, hm_error *err);

#endif
