/* Tracks from the points of finished inputs, which wait in the collator until all have come. */
#ifndef HM_INTAKE_SORTED_TRACKS_H
#define HM_INTAKE_SORTED_TRACKS_H

#include "stream/intake/state.h"

hm_status hm_sort_point(hm_intake *intake, hm_text key, double weight, const hm_timed_point *sample,
                        hm_error *err);

/* Gives a state's open track its place in the order. Its points stay in the table until then. */
hm_status hm_sort_open_track(hm_intake *intake, hm_text key, double weight, hm_error *err);

/* A finished curve that follows points waits with them, so that the order of the input is kept. */
hm_status hm_sort_behind_tracks(hm_intake *intake, const hm_trip *trip, hm_error *err);

/* With `carry`, the tracks that may go on are left open in the assembler's table. */
hm_status hm_deliver_sorted_tracks(hm_intake *intake, hm_error *err);

#endif
