/* Dialect sniffing: the first records of delimited text are kept until they show the delimiter, the
 * header and where the data starts. With a header, that is at the first row of data. */
#ifndef HM_TABLE_SNIFFER_H
#define HM_TABLE_SNIFFER_H

#include "stream/table/columns/layout.h"
#include "stream/table/delimited/tokeniser.h"

enum {
    HM_SNIFF_MAX_RECORDS = 1000,
    HM_SNIFF_MAX_BYTES = 4 << 20,
    HM_SNIFF_SAMPLE_ROWS = 32 /* that a table without a header is guessed from */
};

#define HM_NO_RECORD SIZE_MAX

typedef struct {
    size_t start, size; /* in the sniffer's text */
    uint64_t line;
} hm_sniffed_record;

/* The latest record that reads as a header under one delimiter. */
typedef struct {
    bool found, is_comment;
    size_t record, width;
    size_t coordinate_column;
    bool names_geometry; /* in that column */
    uint64_t time_columns;
    size_t last_row_width; /* of the latest record that could be its first row */
} hm_header_candidate;

/* All zeros, but for `options` and `delimiter`, is empty. */
typedef struct {
    const hm_reader_options *options;
    char delimiter; /* 0 until an option, a sep= line or the records give it */
    hm_bytes text;
    hm_sniffed_record records[HM_SNIFF_MAX_RECORDS];
    size_t count;
    hm_header_candidate candidates[sizeof HM_DELIMITERS];
    size_t run_start, run_length; /* the latest records that look like data */
    char run_delimiter;
    size_t run_width; /* of the first of them */
    bool run_has_words;

    bool is_full;           /* it has reached a limit on records or bytes */
    uint64_t too_wide_line; /* of the first record with more cells than the limit; else 0 */
    bool has_decided;
    size_t header, first_row; /* once it is: these records, or HM_NO_RECORD */
} hm_sniffer;

/* Takes a record that is not blank, and may decide. `tokeniser` is scratch space. */
hm_status hm_sniffer_add(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_text record,
                         uint64_t line, hm_error *err);

/* Decides with what there is. */
hm_status hm_sniffer_decide(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_error *err);

static inline hm_text hm_sniffer_text(const hm_sniffer *sniffer, size_t record)
{
    return (hm_text){sniffer->text.data + sniffer->records[record].start,
                     sniffer->records[record].size};
}

/* Whether some record so far reads as a header. */
bool hm_sniffer_has_header(const hm_sniffer *sniffer);

/* Whether a line, taken alone, looks like a header or a row of data under some delimiter. */
hm_status hm_sniffer_sees_row(const hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_text line,
                              bool *is_row, hm_error *err);

#endif
