/* The bound before any branching: divides the work between the dual and the box searches. */
#ifndef HM_CERTIFICATE_BOUND_ROOT_H
#define HM_CERTIFICATE_BOUND_ROOT_H

#include "core/certificate/bound/stage.h"

/* Works until epsilon is proved, or the slack is at most `share` of the gap that the estimate
 * leaves. `*reached` is false if `allowance` was too little for either. */
hm_status hm_bound_root(hm_proof_stage *stage, double share, double allowance, bool *reached,
                        hm_error *err);

#endif
