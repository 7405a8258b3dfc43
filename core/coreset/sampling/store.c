#include "core/coreset/sampling/store.h"

#include "core/base/assert.h"

#include <string.h>

enum { SMALL_VERTICES = 1 << 16, ROOMY_VERTICES = 1 << 20 };

/* Past a small size the vertices move once, into room for all that a default plan holds. Pages
 * cost memory only when touched. */
hm_status hm_store_reserve(hm_store *store, size_t vertices, hm_error *err)
{
    hm_batch *curves = &store->curves;
    size_t needed = hm_batch_vertex_total(curves) + vertices;
    return HM_RESERVE(curves->vertices, curves->vertex_capacity,
                      needed > SMALL_VERTICES ? hm_max_size(needed, ROOMY_VERTICES) : needed, err);
}

hm_status hm_store_add(hm_store *store, const hm_curve *curve, hm_entry entry, hm_error *err)
{
    size_t at = store->curves.count;
    HM_ASSERT(entry.inclusion > 0 && entry.inclusion <= 1 && entry.coresets != 0);
    HM_ASSERT(at == 0 || store->entries[at - 1].position < entry.position);
    HM_TRY(HM_RESERVE(store->entries, store->entry_capacity, at + 1, err));
    HM_TRY(hm_store_reserve(store, curve->line.count, err));
    store->entries[at] = entry;
    return hm_batch_add(&store->curves, curve, err);
}

hm_status hm_store_assign(hm_store *store, const hm_store *from, hm_error *err)
{
    hm_curves curves = hm_batch_view(&from->curves);
    HM_TRY(HM_RESERVE(store->entries, store->entry_capacity, curves.count, err));
    HM_TRY(hm_store_reserve(store, hm_vertex_total(&curves), err));
    if (curves.count > 0)
        memcpy(store->entries, from->entries, curves.count * sizeof(hm_entry));
    return hm_batch_assign(&store->curves, &curves, err);
}

void hm_store_compact(hm_store *store, const uint32_t *counts)
{
    hm_batch *b = &store->curves;
    size_t kept = 0, start = 0, id_start = 0;
    for (size_t i = 0; i < b->count; i++) {
        size_t end = b->starts[i + 1], id_end = b->id_starts[i + 1];
        if (store->entries[i].coresets) {
            size_t vertices = counts ? counts[i] : end - start, id_bytes = id_end - id_start;
            if (b->starts[kept] != start)
                memmove(b->vertices + b->starts[kept], b->vertices + start,
                        vertices * sizeof(hm_point));
            if (id_bytes > 0)
                memmove(b->id_text + b->id_starts[kept], b->id_text + id_start, id_bytes);
            b->starts[kept + 1] = b->starts[kept] + vertices;
            b->id_starts[kept + 1] = b->id_starts[kept] + id_bytes;
            b->weights[kept] = b->weights[i];
            b->times[kept] = b->times[i];
            store->entries[kept++] = store->entries[i];
        }
        start = end;
        id_start = id_end;
    }
    b->count = kept;
}

void hm_store_free(hm_store *store)
{
    hm_batch_free(&store->curves);
    free(store->entries);
    *store = (hm_store){0};
}
