/* The input manifest: the files that have been counted, known by their content.
 *
 * A file is fingerprinted twice. Its bytes still match when the options have changed or its last
 * line has been completed. Its records still match when it has been compressed, mended further on
 * or grown inside closing brackets. */
#ifndef HM_INTAKE_MANIFEST_H
#define HM_INTAKE_MANIFEST_H

#include "stream/intake/intake.h"
#include "stream/tracks/live/delta_coding.h"

enum { HM_HEAD_BYTES = 4096, HM_MOST_MANIFEST_ENTRIES = 50000, HM_MINHASH_SIZE = 8 };

/* A fingerprint of the first `length` items of a sequence. `head` is the digest of the first
 * HM_HEAD_BYTES bytes or of the first record, and rules out most files early. */
typedef struct {
    uint64_t length, digest, head;
} hm_fingerprint;

typedef struct {
    hm_fingerprint bytes, records;
    uint64_t skipped;
    bool complete;
    /* One-permutation MinHash of the records, which tells that two files share most of them. Each
     * bucket has its greatest hash, or 0. */
    uint32_t minhash[HM_MINHASH_SIZE];
} hm_manifest_entry;

enum { HM_MOST_LAST_LINES = 64, HM_LAST_LINE_KEY_BYTES = 256 };

/* The record on a file's last line, which had no line end and so may be half written. */
typedef struct {
    uint64_t file;         /* the digest of the file's bytes */
    hm_fingerprint before; /* the records before it */
    bool is_point;         /* of an open track; else its curves are the intake's provisional ones */
    hm_delta_base point;
    size_t key_size;
    char key[HM_LAST_LINE_KEY_BYTES];
} hm_last_line;

typedef struct {
    hm_manifest_entry *entries; /* the oldest first */
    size_t count, capacity;
    hm_last_line last_lines[HM_MOST_LAST_LINES]; /* likewise */
    size_t last_line_count;

    bool is_kept;              /* for the input that is open, or is about to be */
    hm_manifest_entry current; /* how far that has got */
    hm_manifest_entry known;   /* what an earlier run counted of it */
    void (*watch)(void *context,
                  const hm_fingerprint *records); /* called after each record, if set */
    void *context;
} hm_manifest;

void hm_fingerprint_add_bytes(hm_fingerprint *print, const void *bytes, size_t size);
void hm_fingerprint_add_curve(hm_fingerprint *print, const hm_curve *curve);
void hm_manifest_entry_add(hm_manifest_entry *entry, const hm_curve *record);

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

/* Whether most records of the open input are those of a file that has been counted, though it was
 * not known as that file. */
bool hm_manifest_is_repeated(const hm_manifest *manifest);

void hm_manifest_add_last_line(hm_manifest *manifest, const hm_last_line *line);
void hm_manifest_remove_last_line(hm_manifest *manifest, size_t index);

/* Enters the input that was open. */
hm_status hm_manifest_end_input(hm_manifest *manifest, bool complete, hm_error *err);

#endif
