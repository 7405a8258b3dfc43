/* The time of a plain row: the part of hm_times_read that changes nothing. */
#ifndef HM_TABLE_PLAIN_TIMES_H
#define HM_TABLE_PLAIN_TIMES_H

#include "stream/table/rows/times.h"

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

#endif
