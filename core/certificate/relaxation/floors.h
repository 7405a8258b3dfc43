/* A floor on a curve's distance from every centre of l segments.
 *
 * Of any l + 1 points of the curve, two are within d of the same segment of the centre. Their chord
 * is then within d of that segment, and so within 2d of the curve. Hence
 *     d >= half the least, over the pairs of those points, of how far their chord strays. */
#ifndef HM_CERTIFICATE_RELAXATION_FLOORS_H
#define HM_CERTIFICATE_RELAXATION_FLOORS_H

#include "core/base/cpu.h"
#include "core/certificate/space/budget.h"
#include "core/certificate/space/scaling.h"

/* In scaled units, rounding included. */
hm_status hm_curve_floor(const hm_scaling *scaling, hm_line line, size_t segments, hm_cpu cpu,
                         hm_budget *budget, double *floor, hm_error *err);

#endif
