/* Sets of planar curves that are ready for many distances. */
#ifndef HM_GEOMETRY_PREPARED_H
#define HM_GEOMETRY_PREPARED_H

#include "core/base/pool.h"
#include "core/geometry/kernels/kernels.h"

/* It points into the curves that it was made from. All zeros is empty. */
typedef struct {
    size_t count;
    bool only_segments; /* no curve has more than two vertices */
    hm_prepared *curves;
    double *keys; /* one column a curve, as the bound kernel takes them; the rows follow */
} hm_prepared_set;

/* The set must be freed even after a failure. */
hm_status hm_prepared_set_fill(hm_prepared_set *set, const hm_curves *curves, hm_error *err);
void hm_prepared_set_free(hm_prepared_set *set);

/* Where distances go: that from row i to column j is at values[i * stride + j]. */
typedef struct {
    double *values;
    size_t stride;
    /* The rows are the first of the columns. Only pairs with j >= i are measured, and each is
     * written to values[j * stride + i] too. */
    bool symmetric;
} hm_matrix;

/* The distances, not squared, from each of `rows` to each of `columns`. */
hm_status hm_distance_matrix(const hm_curves *rows, const hm_prepared_set *columns, bool directed,
                             hm_pool *pool, hm_matrix matrix, hm_error *err);

#endif
