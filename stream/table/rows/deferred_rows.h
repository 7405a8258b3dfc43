/* Passes rows to the interpreter, and keeps back one that has two readings, with those after it,
 * until a later row shows the decimal mark or the order of day and month. */
#ifndef HM_TABLE_DEFERRED_ROWS_H
#define HM_TABLE_DEFERRED_ROWS_H

#include "stream/table/rows/interpreter.h"

#define HM_MAX_DEFERRED_BYTES ((size_t)8 << 20)

/* All zeros has no layout. */
typedef struct {
    hm_text cells[HM_ROLES]; /* of the current row; empty for a role that is not filled */
    hm_role filled[HM_ROLES];
    size_t filled_count;
    hm_bytes bytes;     /* for each row its place, then the size and text of each filled cell */
    hm_error ambiguity; /* about the first of them */
    uint64_t ambiguity_line;
} hm_deferred_rows;

/* Only while no row is deferred. */
void hm_deferred_rows_start(hm_deferred_rows *deferred, const hm_layout *layout);

hm_status hm_deferred_rows_take(hm_deferred_rows *deferred, hm_interpreter *interpreter, hm_row row,
                                hm_row_place place, hm_error *err);

/* Fails if any row is deferred, and names the option that decides. */
hm_status hm_deferred_rows_check(const hm_deferred_rows *deferred, hm_intake *intake,
                                 hm_error *err);

#endif
