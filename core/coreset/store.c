#include "core/coreset/store.h"

#include <string.h>

hm_status hm_store_add(hm_store *store, const hm_curve *curve, hm_entry entry, hm_error *err)
{
    size_t at = store->curves.count;
    HM_TRY(HM_RESERVE(store->entries, store->entry_capacity, at + 1, err));
    store->entries[at] = entry;
    return hm_batch_add(&store->curves, curve, err);
}

hm_status hm_store_assign(hm_store *store, const hm_store *from, hm_error *err)
{
    hm_curves curves = hm_batch_view(&from->curves);
    HM_TRY(HM_RESERVE(store->entries, store->entry_capacity, curves.count, err));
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
