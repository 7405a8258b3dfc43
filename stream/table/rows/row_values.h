/* Reads the cells of one row as numbers, a time and an id. */
#ifndef HM_TABLE_ROW_VALUES_H
#define HM_TABLE_ROW_VALUES_H

#include "stream/table/rows/interpreter.h"

/* A row, once read. It is built in place, as copying what was just stored stalls a processor. */
typedef struct {
    hm_fix fix;
    hm_point far_end;
    size_t count; /* of its points */
} hm_row_values;

/* `cells` has one for each role. A geometry is only counted. */
hm_cell_outcome hm_row_values_read(hm_interpreter *interpreter, const hm_text *cells,
                                   hm_row_values *row, hm_error *err);

#endif
