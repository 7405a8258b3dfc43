/* The lower bound from the curves' floors, for curves that no centre of l segments can follow. */
#ifndef HM_CERTIFICATE_BOUND_FLOOR_BOUND_H
#define HM_CERTIFICATE_BOUND_FLOOR_BOUND_H

#include "core/certificate/bound/proof.h"

/* Finds the floors, by curve, if a sample of them suggests a cost of `worthwhile` or more, and
 * raises the proof's bound by them. Otherwise `*floors` is NULL. The caller frees it, on failure
 * too. */
hm_status hm_bound_by_floors(hm_proof *proof, double worthwhile, double **floors, hm_error *err);

#endif
