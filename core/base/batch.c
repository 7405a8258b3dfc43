#include "core/base/batch.h"

#include <string.h>

static size_t id_total(const hm_batch *batch)
{
    return batch->count ? batch->id_starts[batch->count] : 0;
}

static hm_status reserve_curves(hm_batch *batch, size_t curves, hm_error *err)
{
    size_t slots = curves + 1;
    if (slots <= batch->curve_capacity)
        return HM_OK;
    /* The four arrays grow alike, and the shared capacity changes only when all have. */
    size_t old = batch->curve_capacity, capacity[4] = {old, old, old, old};
    HM_TRY(HM_RESERVE(batch->starts, capacity[0], slots, err));
    HM_TRY(HM_RESERVE(batch->id_starts, capacity[1], slots, err));
    HM_TRY(HM_RESERVE(batch->weights, capacity[2], slots, err));
    HM_TRY(HM_RESERVE(batch->times, capacity[3], slots, err));
    batch->curve_capacity = capacity[0];
    batch->starts[0] = batch->id_starts[0] = 0;
    return HM_OK;
}

hm_status hm_batch_reserve(hm_batch *batch, size_t curves, size_t vertices, size_t id_bytes,
                           hm_error *err)
{
    HM_TRY(reserve_curves(batch, curves, err));
    HM_TRY(HM_RESERVE(batch->vertices, batch->vertex_capacity, vertices, err));
    return HM_RESERVE(batch->id_text, batch->id_capacity, id_bytes, err);
}

hm_status hm_batch_add(hm_batch *batch, const hm_curve *curve, hm_error *err)
{
    size_t i = batch->count, vertices = hm_batch_vertex_total(batch), id_bytes = id_total(batch);
    HM_TRY(hm_batch_reserve(batch, i + 1, vertices + curve->line.count, id_bytes + curve->id.size,
                            err));
    memcpy(batch->vertices + vertices, curve->line.points, curve->line.count * sizeof(hm_point));
    if (curve->id.size > 0)
        memcpy(batch->id_text + id_bytes, curve->id.data, curve->id.size);
    batch->starts[i + 1] = vertices + curve->line.count;
    batch->id_starts[i + 1] = id_bytes + curve->id.size;
    batch->weights[i] = curve->weight;
    batch->times[i] = curve->time;
    batch->count++;
    return HM_OK;
}

hm_status hm_batch_add_line(hm_batch *batch, hm_line line, hm_error *err)
{
    hm_curve curve = hm_plain_curve(line);
    return hm_batch_add(batch, &curve, err);
}

hm_status hm_batch_add_all(hm_batch *batch, const hm_curves *curves, hm_error *err)
{
    if (curves->count == 0)
        return HM_OK;
    size_t first = batch->count, vertices = hm_batch_vertex_total(batch), ids = id_total(batch);
    size_t more_vertices = hm_vertex_total(curves);
    size_t more_ids =
        curves->id_starts ? curves->id_starts[curves->count] - curves->id_starts[0] : 0;
    HM_TRY(hm_batch_reserve(batch, first + curves->count, vertices + more_vertices, ids + more_ids,
                            err));
    memcpy(batch->vertices + vertices, curves->vertices + curves->starts[0],
           more_vertices * sizeof(hm_point));
    if (more_ids > 0)
        memcpy(batch->id_text + ids, curves->id_text + curves->id_starts[0], more_ids);
    for (size_t i = 0; i < curves->count; i++) {
        batch->starts[first + i + 1] = vertices + curves->starts[i + 1] - curves->starts[0];
        batch->id_starts[first + i + 1] =
            more_ids > 0 ? ids + curves->id_starts[i + 1] - curves->id_starts[0] : ids;
        batch->weights[first + i] = hm_weight_at(curves, i);
        batch->times[first + i] = hm_time_at(curves, i);
    }
    batch->count += curves->count;
    return HM_OK;
}

hm_status hm_batch_assign(hm_batch *batch, const hm_curves *curves, hm_error *err)
{
    hm_batch_clear(batch);
    batch->units = curves->units;
    return hm_batch_add_all(batch, curves, err);
}

hm_curves hm_batch_view(const hm_batch *batch)
{
    return (hm_curves){.count = batch->count,
                       .vertices = batch->vertices,
                       .starts = batch->starts,
                       .weights = batch->weights,
                       .times = batch->times,
                       .id_text = batch->id_text,
                       .id_starts = id_total(batch) > 0 ? batch->id_starts : NULL,
                       .units = batch->units};
}

void hm_batch_free(hm_batch *batch)
{
    free(batch->vertices);
    free(batch->starts);
    free(batch->weights);
    free(batch->times);
    free(batch->id_text);
    free(batch->id_starts);
    *batch = (hm_batch){0};
}
