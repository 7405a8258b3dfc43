/* Copies of a table's first rows, which are held back until they show its layout. */
#ifndef HM_TABLE_HELD_ROWS_H
#define HM_TABLE_HELD_ROWS_H

#include "core/base/array.h"
#include "stream/table/cells/cell.h"

typedef struct {
    uint64_t line, row; /* both from 1; the header and comments are no rows */
} hm_row_place;

typedef struct {
    hm_row_place place;
    hm_row row;
    bool is_bad; /* its one cell says why */
} hm_held_row;

/* All zeros is empty. */
typedef struct {
    hm_held_row *all;
    hm_row *good; /* the rows of those that are not bad */
    size_t count, capacity, good_count, good_capacity;
    size_t bytes;
} hm_held_rows;

hm_status hm_held_rows_add(hm_held_rows *held, hm_held_row row, hm_error *err);

/* Leaves it empty. */
void hm_held_rows_free(hm_held_rows *held);

#endif
