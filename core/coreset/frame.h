/* Choosing the plane for sketches. */
#ifndef HM_CORESET_FRAME_H
#define HM_CORESET_FRAME_H

#include "core/coreset/sketch.h"

/* `scale` is ignored for degrees. */
hm_sketch_frame hm_frame_at(hm_units units, hm_point origin, double scale);

/* A frame in the midst of at least one curve. A few far ones do not move it. */
hm_sketch_frame hm_frame_around(const hm_subset *subset);

/* The length of the frame's unit: in metres for degrees. */
double hm_frame_unit(const hm_sketch_frame *frame);

#endif
