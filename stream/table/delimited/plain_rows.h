/* The fast path for a table of points. Most of its rows are plain: one line, with numbers and a
 * time that can be read with no doubt and no message. Any thread can read those from a block of
 * text ahead of its turn. Every other line is left for the ordinary path, which is its plain twin.
 */
#ifndef HM_TABLE_PLAIN_ROWS_H
#define HM_TABLE_PLAIN_ROWS_H

#include "stream/table/delimited/body.h"

enum { HM_MOST_TEXT_ROLES = 7 };

/* All that reading a plain row depends on. */
typedef struct {
    hm_plain_times times;
    size_t width, x, y, time, date;
    size_t text_count, text_roles[HM_MOST_TEXT_ROLES], text_columns[HM_MOST_TEXT_ROLES];
    char delimiter, decimal_mark;
} hm_plain_format;

/* False if the body's next row can't be a plain one. */
bool hm_plain_format_of(const hm_body *body, hm_plain_format *format);

bool hm_plain_formats_are_equal(const hm_plain_format *one, const hm_plain_format *other);

/* In a block's `rows`, each is followed by its text cells: a size of 16 bits, and the bytes. */
typedef struct {
    hm_point point;
    double time;
    uint32_t start, end; /* in the block's text, with the line end */
} hm_plain_row;

/* All zeros, and then `text` and `format`. */
typedef struct {
    hm_text text; /* any piece of the input */
    hm_plain_format format;
    hm_bytes rows;
    size_t plain_bytes; /* of the text, in those rows */
    hm_tokeniser tokeniser;
} hm_plain_block;

/* Fills `rows`. If memory runs out, it leaves the rest of the lines. */
void hm_plain_block_read(hm_plain_block *block);

/* Takes the row at `*at` in `rows`, and sets its cells among `cells`, which has one for each role.
 */
static inline hm_plain_row hm_plain_block_next(const hm_plain_block *block, size_t *at,
                                               hm_text *cells)
{
    hm_plain_row row;
    const char *next = block->rows.data + *at;
    memcpy(&row, next, sizeof row);
    next += sizeof row;
    for (size_t i = 0; i < block->format.text_count; i++) {
        uint16_t size;
        memcpy(&size, next, sizeof size);
        cells[block->format.text_roles[i]] = (hm_text){next + sizeof size, size};
        next += sizeof size + size;
    }
    *at = (size_t)(next - block->rows.data);
    return row;
}

void hm_plain_block_free(hm_plain_block *block);

#endif
