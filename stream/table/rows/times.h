/* The time of a row, from one column or from several. What a column's first number means, and the
 * order of day and month once a date shows it, hold for the whole table. */
#ifndef HM_TABLE_TIMES_H
#define HM_TABLE_TIMES_H

#include "stream/table/columns/layout.h"
#include "stream/text/number.h"

/* With either decimal mark: a time may be written differently from the coordinates. */
static inline bool hm_times_scan_count(hm_text cell, double *number)
{
    const char *end = cell.data + cell.size, *stop = hm_number_scan(cell.data, end, '.', number);
    return stop == end ||
           (stop && *stop == ',' && hm_number_scan(cell.data, end, ',', number) == end);
}

typedef enum {
    HM_TIMES_UNSEEN,
    HM_TIMES_CALENDAR,    /* 2024-01-31 15:30 */
    HM_TIMES_COUNT,       /* 1706715000 */
    HM_TIMES_PACKED_DATE, /* 20240131 */
    HM_TIMES_SHORT_DATE,  /* 240131 */
    HM_TIMES_HHMM,
    HM_TIMES_HHMMSS,
    HM_TIMES_DOTTED_CLOCK, /* 15.30.00 */
    HM_TIMES_SERIAL        /* 45322.6, days as spreadsheets count them */
} hm_time_form;

typedef struct {
    hm_time_form form;
    double ticks; /* to the second, of a count; 0: the first one will show */
    bool is_named_date;
    hm_excerpt label;
} hm_time_column;

typedef struct {
    hm_intake *intake;
    hm_time_column time, date;
    hm_date_order order;
    bool has_time, has_date, has_parts, has_hour, has_any; /* which of the roles are filled */
    bool is_rank, was_named;
    bool had_time, had_blank, had_year_first;
    double first_short_date; /* 0: none yet */
    double last_clock;       /* of a row that had a time of day and no date */
} hm_times;

hm_times hm_times_start(hm_intake *intake, const hm_layout *layout, hm_row names);

/* Only if `has_any`. `cells` has one for each role. Gives NaN for a row without a time. */
hm_cell_outcome hm_times_read(hm_times *times, const hm_text *cells, double *seconds,
                              hm_error *err);

/* Takes note of the order of day and month, if the row shows it. */
void hm_times_learn(hm_times *times, const hm_text *cells);

#endif
