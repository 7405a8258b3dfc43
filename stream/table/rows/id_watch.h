/* Watches a table that is read as one track. Where the track breaks, and a column that had one
 * value until then has another, that column is likely to be the id. */
#ifndef HM_TABLE_ID_WATCH_H
#define HM_TABLE_ID_WATCH_H

#include "stream/table/columns/layout.h"

/* All zeros has seen no point. */
typedef struct {
    size_t points;
    hm_point last;
    double last_time;
    double steps2, pauses; /* the sums of the squared lengths, and of the signed durations */
    bool has_broken;       /* at the latest point */
} hm_break_finder;

/* A break is a step or a pause many times the mean so far, or a step back in time. */
void hm_break_finder_add(hm_break_finder *finder, hm_point point, double time);

/* The watched column in which `row` differs from `first`, or HM_NO_COLUMN. */
size_t hm_id_watch_find(const hm_layout *layout, hm_row first, hm_row row);

#endif
