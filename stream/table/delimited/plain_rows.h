/* The fast path for a table of points. Most of its rows are plain: one line, with numbers and a
 * time that can be read with no doubt and no message. Any thread can read those from a block of
 * text ahead of its turn. Every other line is left for the ordinary path, which is its plain twin.
 */
#ifndef HM_TABLE_PLAIN_ROWS_H
#define HM_TABLE_PLAIN_ROWS_H

#include "stream/table/delimited/body.h"
#include "stream/table/rows/plain_times.h"

enum { HM_MOST_TEXT_ROLES = 5 };

/* All that reading a plain row depends on. */
typedef struct {
    hm_plain_times times;
    size_t width, x, y, time, date, id, split;
    /* Of the cells that the interpreter must see in their turn; in most tables none. */
    size_t text_count, text_roles[HM_MOST_TEXT_ROLES], text_columns[HM_MOST_TEXT_ROLES];
    char delimiter, decimal_mark;
    bool time_is_rank;
} hm_plain_format;

/* False if the body's next row can't be a plain one. */
bool hm_plain_format_of(const hm_body *body, hm_plain_format *format);

bool hm_plain_formats_are_equal(const hm_plain_format *one, const hm_plain_format *other);

typedef struct {
    hm_fix fix;
    uint32_t start, end; /* in the block's text, with the line end */
} hm_plain_row;

/* All zeros, and then `text` and `format`. */
typedef struct {
    hm_text text; /* any piece of the input */
    hm_plain_format format;
    hm_plain_row *rows;
    hm_text *cells; /* the format's text cells, row after row */
    size_t count, capacity, cell_capacity;
    hm_bytes copies;    /* of the ids and those cells, which lie closer together than in the text */
    size_t plain_bytes; /* of the text, in those rows */
    hm_tokeniser tokeniser;
} hm_plain_block;

/* Fills `rows`. If memory runs out, it leaves the rest of the lines. */
void hm_plain_block_read(hm_plain_block *block);

void hm_plain_block_free(hm_plain_block *block);

#endif
