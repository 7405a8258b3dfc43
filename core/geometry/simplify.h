/* Simplification to a subset of the vertices, with a known error. */
#ifndef HM_GEOMETRY_SIMPLIFY_H
#define HM_GEOMETRY_SIMPLIFY_H

#include "core/base/curves.h"

typedef struct {
    size_t count; /* of vertices kept */
    double error; /* bounds the Hausdorff distance to the original */
} hm_simplified;

/* Keeps both ends, then the farthest vertex, again and again, until the error is at most
 * `tolerance` or `most` vertices (2 or more) are kept. Writes their rising indices to `kept`,
 * which has room for the lesser of `most` and line.count. */
hm_status hm_simplify(hm_line line, double tolerance, size_t most, size_t *kept,
                      hm_simplified *result, hm_error *err);

#endif
