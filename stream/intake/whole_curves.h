/* Applies the rules for trips to valid curves that come whole. */
#ifndef HM_INTAKE_WHOLE_CURVES_H
#define HM_INTAKE_WHOLE_CURVES_H

#include "stream/intake/state.h"

/* Whether a rule can change a curve that has no times. */
bool hm_changes_curves(const hm_intake *intake);

/* `curve` is `given` without its missing vertices. `times` are those of `given`, or NULL. */
hm_status hm_prepare_curve(hm_intake *intake, const hm_curve *curve, hm_line given,
                           const double *times, hm_error *err);

/* Each is a row, and has no missing vertex. */
hm_status hm_prepare_curves(hm_intake *intake, const hm_curves *curves, hm_error *err);

#endif
