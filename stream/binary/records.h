/* The sequence of records in streams and summaries: decompressed bytes in, curves and parts out. */
#ifndef HM_BINARY_RECORDS_H
#define HM_BINARY_RECORDS_H

#include "core/coreset/forecast.h"
#include "stream/binary/part_decoder.h"

typedef struct hm_records hm_records;

hm_status hm_records_create(hm_intake *intake, const hm_part_decoders *decoders, hm_records **out,
                            hm_error *err);

/* Takes bytes in any chunking. `framed` says that they came out of a zstd frame. */
hm_status hm_records_feed(hm_records *records, hm_text bytes, bool framed, hm_error *err);

/* Whether a whole batch of a stream, in these units, may come next. If so, one that was decoded
 * ahead may be taken in place of its bytes. */
bool hm_records_await_batch(const hm_records *records, hm_units units);
hm_status hm_records_take_matched(hm_records *records, const hm_matched *matched, hm_error *err);

/* Whether bytes from outside a frame may come next: not in the middle of a compressed stream, where
 * they would be damage that no checksum covers. */
bool hm_records_may_be_plain(const hm_records *records);

/* Fails unless the latest record was an end record. */
hm_status hm_records_end(hm_records *records, hm_error *err);

/* These give HM_ERR_DATA, and say how much of the input was read. */
hm_status hm_records_fail(hm_records *records, hm_error *err, const char *format, ...)
    HM_PRINTF(3, 4);
hm_status hm_records_fail_as_cut(hm_records *records, hm_error *err);

void hm_records_destroy(hm_records *records);

#endif
