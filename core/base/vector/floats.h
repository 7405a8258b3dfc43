/* Lanes of floats: 4, 8 or 16 of them. See lanes.h. */
#ifndef HM_BASE_VECTOR_FLOATS_H
#define HM_BASE_VECTOR_FLOATS_H

#include "core/base/vector/lanes.h"

_Static_assert(sizeof(lane_value) == sizeof(float), "a file has lanes of one type");

#endif
