/* Greedy polyline simplification within a tolerance. On real tracks it takes under half the
 * time of hm_simplify's splitting, and every curve that is stored may have to go through it. */
#ifndef HM_CORESET_GREEDY_H
#define HM_CORESET_GREEDY_H

#include "core/geometry/simplify.h"

/* Writes the rising indices of the vertices that stay to `kept`, which has room for all. */
hm_simplified hm_simplify_greedily(hm_line line, double tolerance, size_t *kept);

#endif
