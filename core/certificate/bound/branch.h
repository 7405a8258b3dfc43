/* Closes the gap that multipliers leave, by branching on how many centres lie in each box. */
#ifndef HM_CERTIFICATE_BOUND_BRANCH_H
#define HM_CERTIFICATE_BOUND_BRANCH_H

#include "core/certificate/bound/stage.h"

/* Raises the proof's bound until epsilon is proved, the stage's ceiling is near, or the allowance
 * is spent. It leaves the stage away from the root. */
hm_status hm_branch(hm_proof_stage *stage, double allowance, hm_error *err);

#endif
