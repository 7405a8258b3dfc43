/* What a reference system's code says of the units. */
#ifndef HM_GIS_EPSG_H
#define HM_GIS_EPSG_H

#include "stream/intake/intake.h"

hm_units hm_epsg_units(unsigned code);

/* For an EPSG code, which is not 0, the first names the system to the intake, and the second also
 * states its units. */
void hm_epsg_report(unsigned code, hm_intake *intake);
hm_status hm_epsg_declare(unsigned code, hm_intake *intake, hm_error *err);

#endif
