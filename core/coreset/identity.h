/* Which inputs a clusterer has counted, so that a merge can tell when one comes twice.
 *
 * An input's fingerprint is a hash of its first curves. A merge takes the union of the
 * fingerprints, and past a bound keeps the smallest (a bottom-k MinHash sketch). */
#ifndef HM_CORESET_IDENTITY_H
#define HM_CORESET_IDENTITY_H

#include "core/base/curves.h"

enum { HM_FINGERPRINT_CURVES = 256, HM_MAX_FINGERPRINTS = 2048 };

/* All zeros is no input. */
typedef struct {
    uint64_t own;     /* the fingerprint of the curves that were added directly */
    size_t hashed;    /* how many of them it covers */
    uint64_t *merged; /* rising */
    size_t merged_count;
} hm_identity;

/* How the curves are cut into calls changes nothing. */
void hm_identity_add(hm_identity *identity, const hm_curves *curves);

/* Adds the other's fingerprints to `merged`. On failure nothing changes. */
hm_status hm_identity_merge(hm_identity *identity, const hm_identity *other, hm_error *err);

/* Gives an empty identity the contents of another. */
hm_status hm_identity_assign(hm_identity *identity, const hm_identity *from, hm_error *err);

bool hm_identities_overlap(const hm_identity *a, const hm_identity *b);

void hm_identity_free(hm_identity *identity);

#endif
