/* The way of valid curves and points to the sink, in input order. */
#ifndef HM_INTAKE_DELIVERY_H
#define HM_INTAKE_DELIVERY_H

#include "stream/intake/state.h"

hm_status hm_deliver_curve(hm_intake *intake, const hm_curve *curve, hm_error *err);
hm_status hm_deliver_curves(hm_intake *intake, const hm_curves *curves, hm_error *err);
hm_status hm_deliver_fix(hm_intake *intake, const hm_fix *fix, hm_error *err);
hm_status hm_deliver_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err);

/* Adds a point to those that wait to be sorted. */
hm_status hm_collate(hm_intake *intake, hm_text key, double weight, const hm_timed_point *sample,
                     hm_error *err);

/* Fits hm_track_sink, with the intake as its context. */
hm_status hm_deliver_track(void *context, const hm_curve *track, hm_error *err);

/* Ends the live track of an input that has no ids. */
hm_status hm_deliver_track_of_input(hm_intake *intake, hm_error *err);

/* Passes on the curves that have been gathered. */
hm_status hm_deliver_ready(hm_intake *intake, hm_error *err);

/* Ends every track and passes it on. */
hm_status hm_deliver_tracks(hm_intake *intake, hm_error *err);

#endif
