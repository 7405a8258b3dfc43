/* The proof at the root of a space: decides how much to fit and how closely to sweep. */
#ifndef HM_CERTIFICATE_TIGHTEN_H
#define HM_CERTIFICATE_TIGHTEN_H

#include "core/certificate/stage.h"

/* Works until epsilon is proved, or the slack is at most `share` of the gap that the estimate
 * leaves. `*reached` is false if `allowance` was too little for either. */
hm_status hm_tighten(hm_proof_stage *stage, double share, double allowance, bool *reached,
                     hm_error *err);

#endif
