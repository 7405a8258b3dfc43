/* Seeded curves of the kinds that break geometric code. */
#ifndef TESTS_SUPPORT_AWKWARD_CURVES_H
#define TESTS_SUPPORT_AWKWARD_CURVES_H

#include "core/base/curves.h"
#include "core/base/random.h"

typedef enum {
    SCATTERED,
    ON_A_GRID, /* repeated vertices, overlaps and ties */
    COLLINEAR,
    WALK,
    FAR_FROM_THE_ORIGIN,
    AWKWARD_KINDS
} awkward_kind;

/* Fills `points` with a curve about 100 across. */
hm_line awkward_curve(hm_random *random, awkward_kind kind, hm_point *points, size_t count);

#endif
