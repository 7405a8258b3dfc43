/* Whether a curve stays in one place. */
#ifndef HM_TRACKS_EXTENT_H
#define HM_TRACKS_EXTENT_H

#include "core/base/curves.h"

/* Whether every vertex is within `radius` of the first. */
bool hm_stays_near_start(hm_line line, hm_units units, double radius);

/* Whether some circle of this diameter holds every vertex. */
bool hm_fits_in_circle(hm_line line, hm_units units, double diameter);

#endif
