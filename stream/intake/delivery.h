/* The last step of finished curves: into batches, with their origins, and to the sink. */
#ifndef HM_INTAKE_DELIVERY_H
#define HM_INTAKE_DELIVERY_H

#include "stream/intake/state.h"

hm_status hm_deliver_trip(hm_intake *intake, const hm_trip *trip, hm_error *err);

/* The same for a curve that was assembled from points. */
hm_status hm_deliver_track(hm_intake *intake, const hm_trip *trip, hm_error *err);

/* Passes on a parser's own batch, whose curves are the rows after the input's present one. */
hm_status hm_deliver_batch(hm_intake *intake, const hm_curves *curves, hm_error *err);

/* Passes on the curves that have been gathered. */
hm_status hm_deliver_ready(hm_intake *intake, hm_error *err);

/* Keeps an input's name for origins, and gives its number. */
hm_status hm_add_source(hm_intake *intake, const char *name, uint64_t *source, hm_error *err);

/* Brings what hm_reader_describe gives up to date. */
void hm_update_info(hm_intake *intake);

#endif
