/* Points and curves that a caller gives as arrays. See hm_reader_add_points and its twin. */
#ifndef HM_INTAKE_ARRAYS_H
#define HM_INTAKE_ARRAYS_H

#include "stream/intake/intake.h"

hm_status hm_intake_point_arrays(hm_intake *intake, const hm_points *given, hm_error *err);
hm_status hm_intake_curve_arrays(hm_intake *intake, const hm_curves *curves,
                                 const double *vertex_times, hm_error *err);

#endif
