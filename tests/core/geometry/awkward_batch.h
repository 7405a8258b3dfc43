#ifndef TESTS_CORE_GEOMETRY_AWKWARD_BATCH_H
#define TESTS_CORE_GEOMETRY_AWKWARD_BATCH_H

#include "core/base/batch.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

/* Curves of 1 to 20 vertices, but for the sixth, which is too long for the distance kernel. */
static inline hm_batch awkward_batch(hm_random *random, awkward_kind kind, size_t count)
{
    hm_batch batch = {0};
    hm_point points[513];
    for (size_t i = 0; i < count; i++) {
        hm_line line = awkward_curve(random, kind, points, i == 5 ? 513 : 1 + i % 20);
        ASSERT_OK(hm_batch_add_line(&batch, line, &err));
    }
    return batch;
}

#endif
