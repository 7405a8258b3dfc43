/* A growing set of curves in flat arrays: the owning twin of hm_curves. */
#ifndef HM_BASE_BATCH_H
#define HM_BASE_BATCH_H

#include "core/base/array.h"
#include "core/base/curves.h"

/* All zeros is an empty planar batch. Once it has room, every per-curve array is there. */
typedef struct {
    size_t count;
    hm_point *vertices;
    size_t *starts;
    double *weights, *times;
    char *id_text;
    size_t *id_starts;
    hm_units units;
    size_t curve_capacity, vertex_capacity, id_capacity;
} hm_batch;

/* Makes room for this much in all, so that the arrays can be filled directly. */
hm_status hm_batch_reserve(hm_batch *batch, size_t curves, size_t vertices, size_t id_bytes,
                           hm_error *err);

/* These copy from outside the batch. On failure the batch holds what it held. */
hm_status hm_batch_add(hm_batch *batch, const hm_curve *curve, hm_error *err);
hm_status hm_batch_add_line(hm_batch *batch, hm_line line, hm_error *err);
hm_status hm_batch_add_all(hm_batch *batch, const hm_curves *curves, hm_error *err);

/* Replaces the contents and the units. */
hm_status hm_batch_assign(hm_batch *batch, const hm_curves *curves, hm_error *err);

/* Valid until the batch next grows. */
hm_curves hm_batch_view(const hm_batch *batch);

static inline size_t hm_batch_vertex_total(const hm_batch *batch)
{
    return batch->count ? batch->starts[batch->count] : 0;
}

static inline void hm_batch_clear(hm_batch *batch)
{
    batch->count = 0;
}

/* Leaves an empty batch. */
void hm_batch_free(hm_batch *batch);

#endif
