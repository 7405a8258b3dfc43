#include "core/coreset/identity.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/scalar.h"

/* A longer curve is hashed by this many of its vertices, evenly spaced. */
enum { HASHED_VERTICES = 64 };

static uint64_t hash_curve(uint64_t hash, hm_curve curve)
{
    hm_line line = curve.line;
    for (size_t i = 0; i < line.count; i += 1 + line.count / HASHED_VERTICES)
        hash = hm_mix(hm_mix(hash, hm_bits_of(line.points[i].x)), hm_bits_of(line.points[i].y));
    for (size_t i = 0; i < curve.id.size; i++)
        hash = hm_mix(hash, (unsigned char)curve.id.data[i]);
    hash = hm_mix(hash, isnan(curve.time) ? 1 : hm_bits_of(curve.time));
    return hm_mix(hm_mix(hash, hm_bits_of(curve.weight)), line.count);
}

void hm_identity_add(hm_identity *identity, const hm_curves *curves)
{
    for (size_t i = 0; i < curves->count && identity->hashed < HM_FINGERPRINT_CURVES; i++) {
        identity->own = hash_curve(identity->own, hm_curve_at(curves, i));
        identity->hashed++;
    }
}

static int compare_fingerprints(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

hm_status hm_identity_merge(hm_identity *identity, const hm_identity *other, hm_error *err)
{
    uint64_t *all = HM_NEW(uint64_t, identity->merged_count + other->merged_count + 1);
    if (!all)
        return hm_out_of_memory(err);
    size_t count = 0, distinct = 0;
    for (size_t i = 0; i < identity->merged_count; i++)
        all[count++] = identity->merged[i];
    for (size_t i = 0; i < other->merged_count; i++)
        all[count++] = other->merged[i];
    if (other->hashed > 0)
        all[count++] = other->own;
    qsort(all, count, sizeof *all, compare_fingerprints);
    for (size_t i = 0; i < count && distinct < HM_MAX_FINGERPRINTS; i++)
        if (i == 0 || all[i] != all[distinct - 1])
            all[distinct++] = all[i];
    free(identity->merged);
    identity->merged = all;
    identity->merged_count = distinct;
    return HM_OK;
}

hm_status hm_identity_assign(hm_identity *identity, const hm_identity *from, hm_error *err)
{
    identity->own = from->own;
    identity->hashed = from->hashed;
    hm_identity merged = {.merged = from->merged, .merged_count = from->merged_count};
    return hm_identity_merge(identity, &merged, err);
}

static bool contains(const hm_identity *identity, uint64_t fingerprint)
{
    return (identity->hashed > 0 && identity->own == fingerprint) ||
           (identity->merged_count > 0 &&
            bsearch(&fingerprint, identity->merged, identity->merged_count, sizeof fingerprint,
                    compare_fingerprints));
}

bool hm_identities_overlap(const hm_identity *a, const hm_identity *b)
{
    for (size_t i = 0; i < b->merged_count; i++)
        if (contains(a, b->merged[i]))
            return true;
    return b->hashed > 0 && contains(a, b->own);
}

void hm_identity_free(hm_identity *identity)
{
    free(identity->merged);
    *identity = (hm_identity){0};
}
