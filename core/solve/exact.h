/* Replacing a result's estimates by sums over the whole input. */
#ifndef HM_SOLVE_EXACT_H
#define HM_SOLVE_EXACT_H

#include "core/geometry/labeller.h"
#include "hausmeans/solve.h"

/* `tallies` has one for each centre, of the curves within `outlier_distance`; the others weigh
 * `outlier_weight`. With a trim that distance must be the input's own cut, and with none infinite.
 * `moved_to` is as for hm_result_make_exact. */
hm_status hm_result_set_sums(hm_result *result, const hm_tally *tallies, double outlier_distance,
                             double outlier_weight, uint32_t *moved_to, hm_error *err);

#endif
