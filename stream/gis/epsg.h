/* What a reference system's code says of the units. */
#ifndef HM_GIS_EPSG_H
#define HM_GIS_EPSG_H

#include "stream/intake/intake.h"

hm_units hm_epsg_units(unsigned code);

/* Names the system `code`, which is not 0, to the intake. `*latest` is the input's system so far,
 * or 0, and becomes `code`. Only geographic systems may be mixed, as nothing is converted. */
hm_status hm_epsg_follow(unsigned *latest, unsigned code, hm_intake *intake, uint64_t line,
                         hm_error *err);

#endif
