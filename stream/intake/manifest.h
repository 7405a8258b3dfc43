/* The input manifest: the files that have been counted, known by their content.
 *
 * A file is fingerprinted twice. Its bytes still match when the options have changed or its last
 * line has been completed. Its records still match when it has been compressed, mended further on
 * or grown inside closing brackets. */
#ifndef HM_INTAKE_MANIFEST_H
#define HM_INTAKE_MANIFEST_H

#include "stream/intake/intake.h"

enum { HM_HEAD_BYTES = 4096, HM_MOST_MANIFEST_ENTRIES = 50000 };

/* A fingerprint of the first `length` items of a sequence. `head` is the digest of the first
 * HM_HEAD_BYTES bytes or of the first record, and rules out most files early. */
typedef struct {
    uint64_t length, digest, head;
} hm_fingerprint;

typedef struct {
    hm_fingerprint bytes, records;
    uint64_t skipped;
    bool complete;
} hm_manifest_entry;

typedef struct {
    hm_manifest_entry *entries; /* the oldest first */
    size_t count, capacity;

    bool is_kept;              /* for the input that is open, or is about to be */
    hm_manifest_entry current; /* how far that has got */
    hm_manifest_entry known;   /* what an earlier run counted of it */
    void (*watch)(void *context,
                  const hm_fingerprint *records); /* called after each record, if set */
    void *context;
} hm_manifest;

void hm_fingerprint_add_bytes(hm_fingerprint *print, const void *bytes, size_t size);
void hm_fingerprint_add_curve(hm_fingerprint *print, const hm_curve *curve);

/* Whether the next record is one that an earlier run counted. */
static inline bool hm_manifest_is_replaying(const hm_manifest *manifest)
{
    return manifest->current.records.length < manifest->known.records.length;
}

void hm_manifest_count(hm_manifest *manifest, const hm_curve *record);

/* Past the limit, the oldest entries are forgotten. */
hm_status hm_manifest_add(hm_manifest *manifest, const hm_manifest_entry *entry, hm_error *err);

/* Whether an entry for the open input says more than is known already. */
static inline bool hm_manifest_is_new(const hm_manifest *manifest, const hm_manifest_entry *entry)
{
    return manifest->is_kept && (entry->records.length > manifest->known.records.length ||
                                 (entry->complete && entry->bytes.length > 0));
}

/* Enters the input that was open. */
hm_status hm_manifest_end_input(hm_manifest *manifest, bool complete, hm_error *err);

#endif
