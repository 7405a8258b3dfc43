/* Warnings and advice about the tracks of all inputs together: their clocks, bounds and joins. */
#ifndef HM_INTAKE_TRACK_WARNINGS_H
#define HM_INTAKE_TRACK_WARNINGS_H

#include "stream/intake/state.h"

/* Warns of a live feed's troubles as they arise, since it may never end, but of each at most once a
 * minute. `is_paused` says that it is no file that will end soon. */
void hm_diagnose_feed(hm_intake *intake, bool is_paused);

/* These count records whose time is ahead of the feed's clock. */
void hm_diagnose_set_aside(hm_intake *intake, hm_text key, double time, uint64_t count);
void hm_diagnose_early(hm_intake *intake, hm_text key, double time);

/* After the last track. */
void hm_diagnose_tracks(hm_intake *intake);

#endif
