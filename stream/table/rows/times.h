/* The time of a row, from one column or from several. What a column's first number means, and the
 * order of day and month once a date shows it, hold for the whole table. */
#ifndef HM_TABLE_TIMES_H
#define HM_TABLE_TIMES_H

#include "stream/table/columns/layout.h"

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

/* What reading a time needs, once the rows before it have left nothing to learn or to warn of. */
typedef struct {
    enum { HM_PLAIN_NO_TIME, HM_PLAIN_COUNT, HM_PLAIN_TIMESTAMP, HM_PLAIN_DATE_AND_CLOCK } kind;
    hm_date_order order;
    double ticks;
} hm_plain_times;

/* False if the table's times are not that simple. */
bool hm_plain_times_of(const hm_times *times, hm_plain_times *plain);

/* Gives what hm_times_read would, or false. Any thread may call it. */
bool hm_plain_times_read(const hm_plain_times *plain, hm_text time, hm_text date, double *seconds);

/* Takes note of the order of day and month, if the row shows it. */
void hm_times_learn(hm_times *times, const hm_text *cells);

#endif
