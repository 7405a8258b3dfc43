/* The files that have been counted, known by their content.
 *
 * A file is fingerprinted twice. Its bytes still match when the options have changed or its last
 * line has been completed. Its records still match when it has been compressed, mended further on
 * or grown inside closing brackets. */
#ifndef HM_INTAKE_LEDGER_H
#define HM_INTAKE_LEDGER_H

#include "stream/intake/intake.h"

enum { HM_HEAD_BYTES = 4096, HM_MOST_LEDGER_ENTRIES = 50000 };

/* A fingerprint of the first `length` items of a sequence. `head` is the digest of the first
 * HM_HEAD_BYTES bytes or of the first record, and rules out most files early. */
typedef struct {
    uint64_t length, digest, head;
} hm_mark;

typedef struct {
    hm_mark bytes, records;
    uint64_t skipped;
    bool complete;
} hm_ledger_entry;

typedef struct {
    hm_ledger_entry *entries; /* the oldest first */
    size_t count, capacity;

    bool is_kept;            /* for the input that is open, or is about to be */
    hm_ledger_entry current; /* how far that has got */
    hm_ledger_entry known;   /* what an earlier run counted of it */
    void (*watch)(void *context, const hm_mark *records); /* called after each record, if set */
    void *context;
} hm_ledger;

void hm_mark_add_bytes(hm_mark *mark, const void *bytes, size_t size);
void hm_mark_add_curve(hm_mark *mark, const hm_curve *curve);

/* Whether the next record is one that an earlier run counted. */
static inline bool hm_ledger_is_replaying(const hm_ledger *ledger)
{
    return ledger->current.records.length < ledger->known.records.length;
}

void hm_ledger_count(hm_ledger *ledger, const hm_curve *record);

/* Past the limit, the oldest entries are forgotten. */
hm_status hm_ledger_add(hm_ledger *ledger, const hm_ledger_entry *entry, hm_error *err);

/* Whether an entry for the open input says more than is known already. */
static inline bool hm_ledger_is_news(const hm_ledger *ledger, const hm_ledger_entry *entry)
{
    return ledger->is_kept && (entry->records.length > ledger->known.records.length ||
                               (entry->complete && entry->bytes.length > 0));
}

/* Enters the input that was open. */
hm_status hm_ledger_end_input(hm_ledger *ledger, bool complete, hm_error *err);

#endif
