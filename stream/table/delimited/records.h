/* Cuts delimited text into records and counts its lines. The first records go to the sniffer, and
 * all of them from the header on to the body. */
#ifndef HM_TABLE_RECORDS_H
#define HM_TABLE_RECORDS_H

#include "stream/table/delimited/body.h"

typedef struct {
    hm_intake *intake;
    hm_tokenise_fast *tokenise_fast; /* NULL: there is no fast path yet, or for this CPU */
    hm_tokeniser tokeniser;
    hm_csv_scan scan;
    hm_bytes pending;        /* the start of a record that the last chunk cut off */
    size_t inner_line_start; /* with `skip_bad`, of its latest line if it has several; else 0 */
    uint64_t line;           /* on which the next record starts */
    bool after_return;       /* so an LF ends no further line */
    hm_sniffer sniffer;
    hm_body body;
} hm_csv_records;

/* For one that is all zeros. */
void hm_csv_records_init(hm_csv_records *records, hm_intake *intake);

/* The bytes up to `readable_end` may be looked at. If that is past `text`, a line ends `text`. */
hm_status hm_csv_records_feed(hm_csv_records *records, hm_text text, const char *readable_end,
                              hm_error *err);

hm_status hm_csv_records_end(hm_csv_records *records, hm_error *err);
void hm_csv_records_free(hm_csv_records *records);

#endif
