/* The cells of a table, whatever syntax they came in. */
#ifndef HM_TABLE_CELL_H
#define HM_TABLE_CELL_H

#include "stream/text/ascii.h"

#define HM_MAX_COLUMNS 16384
#define HM_MAX_ROW_MIB 48 /* room for a million vertices in a cell */
#define HM_MAX_ROW_BYTES ((size_t)HM_MAX_ROW_MIB << 20)
#define HM_NO_COLUMN SIZE_MAX

/* It owns nothing. */
typedef struct {
    const hm_text *cells;
    size_t count;
} hm_row;

/* A column that the row lacks, HM_NO_COLUMN among them, is empty. */
static inline hm_text hm_row_cell(hm_row row, size_t column)
{
    return column < row.count ? row.cells[column] : (hm_text){"", 0};
}

static inline bool hm_rows_agree(hm_row one, hm_row other, size_t column)
{
    return hm_text_equals(hm_row_cell(one, column), hm_row_cell(other, column));
}

/* The number of cells up to the last that is not empty. */
size_t hm_row_extent(hm_row row);

/* Copies the cells and their text into one block, for free(). NULL if memory runs out. */
hm_text *hm_row_copy(hm_row row);

/* For a row that owns such a block: replaces it with a copy of `row`, or empties it. */
hm_status hm_row_keep(hm_row *kept, hm_row row, hm_error *err);
void hm_row_release(hm_row *kept);

static inline bool hm_is_padding(char c)
{
    return c == ' ' || c == '\t';
}

static inline hm_text hm_cell_unpad(hm_text cell)
{
    while (cell.size && hm_is_padding(cell.data[cell.size - 1]))
        cell.size--;
    while (cell.size && hm_is_padding(cell.data[0]))
        cell = (hm_text){cell.data + 1, cell.size - 1};
    return cell;
}

/* Also drops line ends, no-break spaces, NULs and byte-order marks from both ends. */
hm_text hm_cell_trim(hm_text cell);

/* Empty, or a word that programs write for no value, such as NA or null. */
bool hm_cell_is_blank(hm_text cell);

/* Blank, or a word that may stand for no value or for a fault, such as NaN or #N/A. */
bool hm_cell_is_missing(hm_text cell);

bool hm_cell_is_integer(hm_text cell);

typedef enum { HM_TRUTH_UNKNOWN, HM_TRUTH_FALSE, HM_TRUTH_TRUE } hm_truth;

/* True, false, yes, no, 1, 0 and their like, also as spreadsheets translate them. */
hm_truth hm_cell_truth(hm_text cell);

/* Whether it starts as WKT, hexadecimal WKB, a GeoJSON geometry or a JSON array of positions does.
 */
bool hm_cell_is_geometry(hm_text cell);

/* Whether such a geometry is a single position. */
bool hm_cell_is_point(hm_text cell);

/* What became of a cell. With the last two, `err` gets the cause and no place. */
typedef enum {
    HM_CELL_READ,
    HM_CELL_AMBIGUOUS, /* it has two readings, and a later row may show which is meant */
    HM_CELL_BAD
} hm_cell_outcome;

/* Fills `err` and gives `outcome`. */
#define hm_cell_fail(err, outcome, ...) (hm_error_set(err, HM_ERR_DATA, __VA_ARGS__), (outcome))

/* The start of a cell, safe to put in a message. */
typedef struct {
    char text[64];
} hm_excerpt;

hm_excerpt hm_cell_excerpt(hm_text cell);

#endif
