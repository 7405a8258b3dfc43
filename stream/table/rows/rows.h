/* The rows of a table on their way to the intake, whatever syntax they came in.
 *
 * The first rows of points are held until their values show the id and the time, except in a live
 * feed. A row such as one dated 01/02/2024 has two readings. It is deferred, with those after it,
 * until a later row shows which is meant. */
#ifndef HM_TABLE_ROWS_H
#define HM_TABLE_ROWS_H

#include "stream/table/rows/deferred_rows.h"

#define HM_MAX_HELD_BYTES ((size_t)8 << 20)

typedef struct {
    hm_interpreter interpreter;
    hm_deferred_rows deferred;
    uint64_t row_count;

    hm_table_start start; /* with names that it owns, and no rows */
    hm_layout shape;      /* that the start gave */
    bool has_shape;       /* from a row */
    char format[32], syntax[96];

    bool is_holding;
    hm_held_rows held;
    size_t next_trial; /* the number of rows at which the guess is next tried */
    hm_row watched;    /* owned; the row that the layout's watched columns are compared with */
} hm_rows;

/* `delimiter` is 0 where there is none. */
void hm_rows_init(hm_rows *rows, hm_intake *intake, char delimiter);

/* Guesses the layout of the rows that follow, and does not take those of `sample`. `format` and
 * `syntax` are for the description. If the guess fails, the layout before it stays. */
hm_status hm_rows_start(hm_rows *rows, const hm_table_start *sample, const char *format,
                        const char *syntax, hm_error *err);

/* While rows are held, all but its coordinates may still change. */
static inline const hm_layout *hm_rows_layout(const hm_rows *rows)
{
    return &rows->interpreter.layout;
}

hm_status hm_rows_take(hm_rows *rows, hm_row row, uint64_t line, hm_error *err);

/* Whether the next row may come through hm_rows_take_fix. */
static inline bool hm_rows_take_fixes(const hm_rows *rows)
{
    const hm_layout *layout = hm_rows_layout(rows);
    return !rows->is_holding && rows->deferred.bytes.size == 0 && layout->has_points &&
           hm_layout_has(layout, HM_ROLE_X) && !hm_layout_has(layout, HM_ROLE_WEIGHT) &&
           rows->interpreter.has_plain_numbers && layout->watched_count == 0;
}

/* hm_rows_take for a row that has been read. See hm_interpreter_take_fix; `cells` is NULL if the
 * layout has none of those roles. */
static inline hm_status hm_rows_take_fix(hm_rows *rows, const hm_fix *fix, const hm_text *cells,
                                         uint64_t line, hm_error *err)
{
    hm_row_place place = {line, ++rows->row_count};
    if (cells)
        return hm_interpreter_take_fix(&rows->interpreter, fix, cells, place, err);
    hm_intake_set_row(rows->interpreter.intake, place.row);
    return hm_intake_fix(rows->interpreter.intake, fix, line, err);
}

/* hm_intake_bad for a row, which is counted and reported in its turn. */
hm_status hm_rows_bad(hm_rows *rows, uint64_t line, hm_error *err, const char *format, ...)
    HM_PRINTF(4, 5);

/* Delivers the held rows if the reader stops here. */
hm_status hm_rows_idle(hm_rows *rows, hm_error *err);

/* Delivers the held rows as a whole table. Fails if rows are still deferred. */
hm_status hm_rows_flush(hm_rows *rows, hm_error *err);

/* The same, and the warnings about the whole input. */
hm_status hm_rows_end(hm_rows *rows, hm_error *err);

void hm_rows_free(hm_rows *rows);

#endif
