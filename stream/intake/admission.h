/* The way in for valid records: past the manifest, which leaves out those that a state has counted,
 * and past the clock guard, to be assembled, sorted or delivered. */
#ifndef HM_INTAKE_ADMISSION_H
#define HM_INTAKE_ADMISSION_H

#include "stream/intake/state.h"

hm_status hm_admit_fix(hm_intake *intake, const hm_fix *fix, hm_error *err);
hm_status hm_admit_curve(hm_intake *intake, const hm_trip *trip, hm_error *err);
hm_status hm_admit_curves(hm_intake *intake, const hm_curves *curves, hm_error *err);
hm_status hm_admit_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err);

/* Lets in the held records that have their verdicts. */
hm_status hm_admit_decided(hm_intake *intake, hm_error *err);

/* No byte has come for `quiet` seconds. */
hm_status hm_admit_pause(hm_intake *intake, double quiet, hm_error *err);

/* Ends the live tracks that can't outlast the latest input. */
hm_status hm_admit_end_of_input(hm_intake *intake, hm_error *err);

/* Lets in all that waits, and ends every open track. */
hm_status hm_admit_rest(hm_intake *intake, hm_error *err);

/* The sink of the intake's assembler, with the intake as its context. */
hm_status hm_take_live_trip(void *context, const hm_trip *trip, hm_error *err);

#endif
