/* The first records of delimited text, kept until they show the delimiter, the header and where the
 * data starts. With a header, that is at the first row of data. */
#ifndef HM_TABLE_HEAD_H
#define HM_TABLE_HEAD_H

#include "stream/table/layout.h"
#include "stream/table/splitter.h"

enum {
    HM_HEAD_MAX_RECORDS = 1000,
    HM_HEAD_MAX_BYTES = 4 << 20,
    HM_HEAD_SAMPLE_ROWS = 32 /* that a table without a header is guessed from */
};

#define HM_NO_RECORD SIZE_MAX

typedef struct {
    size_t start, size; /* in the head's text */
    uint64_t line;
} hm_head_record;

/* The latest record that reads as a header under one delimiter. */
typedef struct {
    bool found, is_comment;
    size_t record, width;
    size_t probe; /* a column that holds coordinates */
} hm_head_candidate;

/* All zeros, but for `options` and `delimiter`, is empty. */
typedef struct {
    const hm_reader_options *options;
    char delimiter; /* 0 until an option, a sep= line or the records give it */
    hm_bytes text;
    hm_head_record records[HM_HEAD_MAX_RECORDS];
    size_t count;
    hm_head_candidate candidates[sizeof HM_DELIMITERS];
    size_t run_start, run_length; /* the latest records that look like data */
    char run_delimiter;
    size_t run_width; /* of the first of them */
    bool run_has_words;

    bool is_settled;
    size_t header, first_row; /* once it is: these records, or HM_NO_RECORD */
} hm_head;

/* Takes a record that is not blank, and may settle. `splitter` is scratch space. */
hm_status hm_head_add(hm_head *head, hm_splitter *splitter, hm_text record, uint64_t line,
                      hm_error *err);

/* Settles with what there is. */
hm_status hm_head_settle(hm_head *head, hm_splitter *splitter, hm_error *err);

static inline hm_text hm_head_text(const hm_head *head, size_t record)
{
    return (hm_text){head->text.data + head->records[record].start, head->records[record].size};
}

/* A header's text without the mark that some programs make a comment of it with. */
hm_text hm_head_uncomment(hm_text record, char delimiter);

/* Whether a record is blank, or only ends a DOS file or fences a block of Markdown. */
bool hm_head_is_filler(hm_text record);

/* Whether a record starts with a # that is not of a spreadsheet's error, such as #DIV/0!. */
bool hm_head_has_comment_mark(hm_text record);

/* Whether a cell holds a number or a geometry. */
bool hm_head_is_value(hm_text cell);

#endif
