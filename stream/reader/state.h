/* What a reader holds. */
#ifndef HM_READER_STATE_H
#define HM_READER_STATE_H

#include "stream/intake/parser.h"
#include "stream/intake/state.h"

struct hm_reader {
    hm_intake intake;
    hm_parser *parser; /* of the input that is open, unless that is arrays */
    hm_error failure;
    bool has_begun, is_open, has_bytes, is_flushed, is_finished;
};

/* Fails a public call that is out of order, or comes after a failure. */
hm_status hm_reader_expect(const hm_reader *reader, bool is_in_order, const char *call,
                           hm_error *err);

#endif
