/* Delimited text to records, and records to cells.
 *
 * Quoting is that of RFC 4180. A quote inside a cell is ordinary text, spaces around a cell are
 * dropped, a line may end in LF, CR or both, and a line that starts with # is never continued. */
#ifndef HM_TABLE_TOKENISER_H
#define HM_TABLE_TOKENISER_H

#include "core/base/array.h"
#include "stream/table/cells/cell.h"

/* As a delimiter, a space stands for any run of spaces and tabs. */
#define HM_DELIMITERS "\t;|, " /* in the order in which they are tried */

static inline bool hm_is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* The first line end, or `end`. */
static inline const char *hm_find_line_end(const char *at, const char *end)
{
    while (at < end && !hm_is_line_end(*at))
        at++;
    return at;
}

/* Finds where a record ends, over any number of calls. All zeros is the start of a record. */
typedef struct {
    enum { HM_AT_RECORD, HM_AT_CELL, HM_IN_CELL, HM_IN_QUOTES, HM_AT_QUOTE, HM_IN_COMMENT } place;
    uint64_t inner_lines; /* line ends inside quotes */
    bool after_return;
} hm_csv_scan;

/* Returns the line end that closes the record, or `end`. A `delimiter` of 0 is not yet known. */
const char *hm_csv_record_end(hm_csv_scan *scan, char delimiter, const char *at, const char *end);

enum { HM_SPARE_CELLS = 66 }; /* spare cells, so that the fast path need not check each one */

/* All zeros is ready for use. */
typedef struct {
    hm_text *cells;
    size_t count, capacity;
    hm_bytes unquoted; /* the cells that had doubled quotes */
} hm_tokeniser;

/* Splits one whole record, without its line end. The cells last until the next call. A malformed
 * record gives HM_ERR_DATA and the cause, with no place. */
hm_status hm_tokenise(hm_tokeniser *tokeniser, hm_text record, char delimiter, hm_error *err);

/* The fast path: hm_csv_record_end and hm_tokenise in one pass. It returns the line end, or NULL
 * for a record that it leaves to them: one that is cut off, has unusual quoting or needs more room.
 */
typedef const char *hm_tokenise_fast(hm_tokeniser *tokeniser, char delimiter, const char *at,
                                     const char *end);
hm_tokenise_fast hm_tokenise_fast_avx2;

/* NULL if this CPU has none. */
hm_tokenise_fast *hm_tokenise_fast_choose(void);

/* Makes one cell again of a geometry that had no quotes, and so was split at its own punctuation.
 */
void hm_tokeniser_rejoin(hm_tokeniser *tokeniser, hm_text record);

static inline hm_row hm_tokeniser_row(const hm_tokeniser *tokeniser)
{
    return (hm_row){tokeniser->cells, tokeniser->count};
}

void hm_tokeniser_free(hm_tokeniser *tokeniser);

#endif
