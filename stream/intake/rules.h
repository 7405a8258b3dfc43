/* The rules in force, from the options, the input's unit and a state that was resumed. */
#ifndef HM_INTAKE_RULES_H
#define HM_INTAKE_RULES_H

#include "stream/intake/state.h"

/* Works them out anew, after any of those has changed. */
void hm_rules_update(hm_intake *intake);

/* Before a record. Fails if a default is in metres and the coordinates' unit is unknown. */
hm_status hm_rules_check(hm_intake *intake, hm_error *err);

static inline hm_status hm_rules_require(hm_intake *intake, hm_error *err)
{
    return intake->has_rules ? HM_OK : hm_rules_check(intake, err);
}

#endif
