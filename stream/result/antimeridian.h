/* Curves in degrees that cross longitude 180: cutting them as RFC 7946 advises, and joining them.
 */
#ifndef HM_RESULT_ANTIMERIDIAN_H
#define HM_RESULT_ANTIMERIDIAN_H

#include "core/base/batch.h"

/* Whether a step is more than half a turn, which a GIS draws the long way round. */
bool hm_crosses_antimeridian(hm_line line);

/* Calls `visit` for each vertex of each part in turn, with longitudes from -180 to 180. A cut lies
 * where the step, straight in degrees, meets the meridian. */
void hm_cut_at_antimeridian(hm_line line,
                            void (*visit)(void *context, hm_point vertex, bool starts_part),
                            void *context);

/* Joins consecutive curves of one id that meet at the meridian, in whatever order and direction,
 * and leaves out the vertices that only mark a cut. `firsts` gets, for each curve of `joined`, the
 * index of its first part. */
hm_status hm_join_at_antimeridian(const hm_curves *parts, hm_batch *joined, size_t *firsts,
                                  hm_error *err);

#endif
