/* Choosing the plane for sketches. */
#ifndef HM_CORESET_PLANE_H
#define HM_CORESET_PLANE_H

#include "core/coreset/sketch/sketch.h"

/* `scale` is ignored for degrees. */
hm_sketch_plane hm_sketch_plane_at(hm_units units, hm_point origin, double scale);

/* A plane in the midst of at least one curve. A few far ones do not move it. */
hm_sketch_plane hm_sketch_plane_around(const hm_subset *subset);

/* The length of the plane's unit: in metres for degrees. */
double hm_sketch_plane_unit(const hm_sketch_plane *plane);

#endif
