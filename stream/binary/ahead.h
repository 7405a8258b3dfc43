/* Speculative decoding: batches that a worker decodes and matches ahead of their turn. It cannot
 * know that its bytes start with a record, so the work is dropped if anything is unusual. */
#ifndef HM_BINARY_AHEAD_H
#define HM_BINARY_AHEAD_H

#include "core/coreset/forecast.h"
#include "stream/binary/batch_decoder.h"
#include "stream/binary/records.h"

enum { HM_AHEAD_BATCHES = 4 };

typedef struct {
    size_t record_size;
    ProtobufCMessage *record;
    hm_batch_decoder decoder;
    hm_match *matches;
    size_t match_capacity;
    hm_matched matched;
} hm_ready_batch;

/* All zeros is empty. */
typedef struct {
    hm_ready_batch batches[HM_AHEAD_BATCHES];
    size_t count;
} hm_ahead;

/* Prepares the batches that `content` starts with. Safe on any thread. */
void hm_ahead_prepare(hm_ahead *ahead, hm_text content, const hm_forecast *forecast);

/* Does what hm_records_feed does with the same content. */
hm_status hm_ahead_deliver(const hm_ahead *ahead, hm_text content, hm_records *records,
                           hm_error *err);

void hm_ahead_free(hm_ahead *ahead);

#endif
