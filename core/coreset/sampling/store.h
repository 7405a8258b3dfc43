/* The curves that a clusterer holds. Each is stored once, however many coresets have it. */
#ifndef HM_CORESET_STORE_H
#define HM_CORESET_STORE_H

#include "core/base/batch.h"

enum { HM_LEAST_CORESETS = 5, HM_MAX_CORESETS = 16 };

/* No feed is long enough to need less, and weights over it stay far from overflow. */
#define HM_LEAST_INCLUSION 1e-30

/* What is known of a stored curve besides what it came with. Its weight in a coreset that has it
 * is its own weight over `inclusion`. */
typedef struct {
    uint64_t position; /* in the input, from 0 */
    double inclusion;  /* the product of the probabilities with which it survived */
    double error;      /* bounds the distance to the curve it was simplified from */
    uint16_t coresets; /* bit i: coreset i has it */
    bool simplified;   /* it has been through the simplifier, whatever that removed */
} hm_entry;

/* In order of position. All zeros is empty. */
typedef struct {
    hm_batch curves;
    hm_entry *entries;
    size_t entry_capacity;
} hm_store;

/* Makes room for this many vertices more. */
hm_status hm_store_reserve(hm_store *store, size_t vertices, hm_error *err);

hm_status hm_store_add(hm_store *store, const hm_curve *curve, hm_entry entry, hm_error *err);

/* Gives an empty store the contents and the units of another. */
hm_status hm_store_assign(hm_store *store, const hm_store *from, hm_error *err);

/* Removes the curves that no coreset has. If `counts` is not NULL, curve i also keeps only its
 * first counts[i] vertices. */
void hm_store_compact(hm_store *store, const uint32_t *counts);

void hm_store_free(hm_store *store);

/* Of vertices and ids: the part of the memory that the number of curves does not bound. */
static inline size_t hm_curves_bytes(const hm_curves *curves)
{
    size_t ids = curves->id_starts ? curves->id_starts[curves->count] - curves->id_starts[0] : 0;
    return hm_vertex_total(curves) * sizeof(hm_point) + ids;
}

/* The same for all that is stored. */
static inline size_t hm_store_bytes(const hm_store *store)
{
    const hm_batch *curves = &store->curves;
    if (curves->count == 0)
        return 0;
    return curves->starts[curves->count] * sizeof(hm_point) + curves->id_starts[curves->count];
}

static inline uint16_t hm_all_coresets(size_t count)
{
    return (uint16_t)((1U << count) - 1);
}

/* The number of bits set. The compiler's own is a library call on baseline x86-64. */
static inline unsigned hm_coresets_among(uint16_t coresets)
{
    unsigned pairs = coresets - (coresets >> 1 & 0x5555U);
    unsigned nibbles = (pairs & 0x3333U) + (pairs >> 2 & 0x3333U);
    unsigned bytes = (nibbles + (nibbles >> 4)) & 0x0f0fU;
    return (bytes + (bytes >> 8)) & 0x1fU;
}

#endif
