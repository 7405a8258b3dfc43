/* Writes the records of one stream or summary, from its header to its end, in checksummed frames.
 * The bytes depend on neither the thread count nor how curves are cut into calls. */
#ifndef HM_BINARY_RECORD_WRITER_H
#define HM_BINARY_RECORD_WRITER_H

#include "core/base/curves.h"
#include "stream/binary/parts.h"

#include <protobuf-c/protobuf-c.h>

typedef enum { HM_CONTENT_STREAM, HM_CONTENT_SUMMARY } hm_content;

typedef struct {
    hm_content content;
    hm_units units;
    uint64_t features; /* see layout.h; with none, every release reads the file */
} hm_file_header;

/* After a failure it can only be destroyed. */
typedef struct hm_record_writer hm_record_writer;

/* Copies `output`. `threads` of 0 uses the cores available. */
hm_status hm_record_writer_create(hm_file_header header, const hm_output *output, unsigned threads,
                                  hm_record_writer **out, hm_error *err);

/* Any number of valid curves of any length, with their weights, times and ids. */
hm_status hm_record_writer_add_curves(hm_record_writer *writer, const hm_curves *curves,
                                      hm_error *err);

/* One message of a summary. It must pack to less than HM_MAX_RECORD_BYTES. */
hm_status hm_record_writer_add_message(hm_record_writer *writer, hm_part part,
                                       const ProtobufCMessage *message, hm_error *err);

hm_status hm_record_writer_flush(hm_record_writer *writer, hm_error *err);

/* Adds the end record and flushes. */
hm_status hm_record_writer_finish(hm_record_writer *writer, hm_error *err);

void hm_record_writer_destroy(hm_record_writer *writer);

#endif
