/* A time that is spread over columns of numbers. `cells` has one for each role, and a row without
 * the first part gives NaN. */
#ifndef HM_TABLE_TIME_PARTS_H
#define HM_TABLE_TIME_PARTS_H

#include "stream/table/cells/cell.h"

/* From the year to the second. Those after the day may be absent. */
hm_cell_outcome hm_time_parts_read(const hm_text *cells, double *seconds, hm_error *err);

/* Hours, and perhaps minutes and seconds, for a date that has one column. */
hm_cell_outcome hm_clock_parts_read(const hm_text *cells, double *seconds, hm_error *err);

#endif
