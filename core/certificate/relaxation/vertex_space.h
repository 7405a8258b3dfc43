/* Spaces in which a point is the vertices of a centre. The caller frees them, on failure too. */
#ifndef HM_CERTIFICATE_RELAXATION_VERTEX_SPACE_H
#define HM_CERTIFICATE_RELAXATION_VERTEX_SPACE_H

#include "core/base/cpu.h"
#include "core/certificate/space/budget.h"
#include "core/certificate/space/space.h"

/* Measures by a few witnesses, to an outline of each curve: fast, with bounds of the second order.
 * It is exact for segments. The sizes are limited in kernels.h, and `detail.steps` is a power of
 * two. It uses no more of `detail` than the curves need. The space is not whole if the budget ran
 * out. */
hm_status hm_outline_space(hm_space *space, const hm_scaling *scaling, size_t segments,
                           hm_row_detail detail, hm_cpu cpu, hm_budget *budget, hm_error *err);

/* Whether that space's table is within a few megabytes, or no larger than that of segments. */
bool hm_outline_fits(const hm_curves *curves, size_t segments, hm_row_detail detail);

/* What `block_work` would be in that space. */
double hm_outline_work(const hm_curves *curves, size_t segments, hm_row_detail detail);

/* Measures by the true distance, for any curves and centres: slow, and first order. */
hm_status hm_exact_space(hm_space *space, const hm_scaling *scaling, size_t segments,
                         hm_error *err);

/* A point of such a space as `dimensions / 2` vertices in real units. */
void hm_space_vertices(const hm_space *space, const double *point, hm_point *vertices);

#endif
