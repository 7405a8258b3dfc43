/* The rows of a table on their way to the intake, whatever syntax they came in.
 *
 * A row such as one dated 01/02/2024 has two readings. It waits, with those after it, until a later
 * row shows which is meant. */
#ifndef HM_TABLE_ROWS_H
#define HM_TABLE_ROWS_H

#include "stream/table/rows/interpreter.h"

#define HM_MAX_DEFERRED_BYTES ((size_t)8 << 20)

typedef struct {
    hm_interpreter interpreter;
    hm_text cells[HM_ROLES]; /* of the current row; empty for a role that is not filled */
    hm_role filled[HM_ROLES];
    size_t filled_count;
    hm_bytes deferred;  /* for each row its line, then the size and text of each filled cell */
    hm_error ambiguity; /* about the first of them */
    uint64_t ambiguity_line;
} hm_rows;

/* `delimiter` is 0 where there is none. */
void hm_rows_init(hm_rows *rows, hm_intake *intake, char delimiter);

/* Guesses the layout of the rows that follow. `format` and `syntax` are for the description. */
hm_status hm_rows_start(hm_rows *rows, const hm_table_start *sample, const char *format,
                        const char *syntax, hm_error *err);

static inline const hm_layout *hm_rows_layout(const hm_rows *rows)
{
    return &rows->interpreter.layout;
}

hm_status hm_rows_take(hm_rows *rows, hm_row row, uint64_t line, hm_error *err);

/* Fails if rows are still deferred. */
hm_status hm_rows_end(hm_rows *rows, hm_error *err);

void hm_rows_free(hm_rows *rows);

#endif
