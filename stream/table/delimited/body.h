/* The records of delimited text from its header on. It sorts the rows of data from what else is
 * found among them: comments, blank rows, units, totals and further headers. */
#ifndef HM_TABLE_BODY_H
#define HM_TABLE_BODY_H

#include "stream/table/delimited/sniffer.h"
#include "stream/table/rows/rows.h"

typedef struct {
    hm_intake *intake;
    char delimiter;
    hm_rows rows;
    hm_row names; /* owned; no cells: the table has no header */
    size_t coordinate_column;
    size_t needed;   /* cells, up to the last one in use */
    size_t width;    /* cells in a whole row */
    bool has_layout; /* false between a further header and its first row */
    bool has_rows;   /* of data, since the latest header */
    bool had_short_row;
    hm_row total; /* owned; a row that holds totals, unless data follows it */
    uint64_t total_line;
} hm_body;

/* Takes the header and the first rows from a sniffer that has decided, and guesses the layout. The
 * caller then passes on the records after the header. `tokeniser` is scratch space. */
hm_status hm_body_start(hm_body *body, hm_intake *intake, const hm_sniffer *sniffer,
                        hm_tokeniser *tokeniser, hm_error *err);

/* `tokeniser` has split `record`. A record that is `unended` lacks its line end, so it may be cut.
 */
hm_status hm_body_take(hm_body *body, hm_tokeniser *tokeniser, hm_text record, uint64_t line,
                       bool unended, hm_error *err);

static inline bool hm_row_is_total(hm_row row)
{
    hm_text first = row.cells[0];
    char initial = hm_lower(first.size >= 3 ? first.data[0] : ' ');
    return (initial == 't' || initial == 's' || initial == 'g') &&
           (hm_text_rank(first, "total totals total: sum") ||
            hm_text_is_like(first, "grand total"));
}

/* Whether it has the width of the table, and a value for a coordinate. */
bool hm_body_fits(const hm_body *body, hm_row row);

hm_status hm_body_end(hm_body *body, hm_error *err);

/* Also for one that is all zeros. */
void hm_body_free(hm_body *body);

#endif
