/* Which column of a table holds what. */
#ifndef HM_TABLE_LAYOUT_H
#define HM_TABLE_LAYOUT_H

#include "stream/intake/intake.h"
#include "stream/table/cells/geometry_cell.h"

/* The roles that options can name, and then those that only go with one of them. */
typedef enum {
    HM_ROLE_ID = HM_COLUMN_ID,
    HM_ROLE_X = HM_COLUMN_X,
    HM_ROLE_Y = HM_COLUMN_Y,
    HM_ROLE_TIME = HM_COLUMN_TIME,
    HM_ROLE_WEIGHT = HM_COLUMN_WEIGHT,
    HM_ROLE_GEOMETRY = HM_COLUMN_GEOMETRY,
    HM_ROLE_X2 = HM_COLUMN_X2,
    HM_ROLE_Y2 = HM_COLUMN_Y2,
    HM_ROLE_SPLIT = HM_COLUMN_SPLIT,
    HM_ROLE_VALID = HM_COLUMN_VALID,
    HM_NAMED_ROLES,
    HM_ROLE_ID_PART = HM_NAMED_ROLES, /* the second half of an id */
    HM_ROLE_OTHER_ID,                 /* another column that might have been the id */
    HM_ROLE_X_HEMISPHERE,             /* E or W, in a column of its own */
    HM_ROLE_Y_HEMISPHERE,
    HM_ROLE_OUTLIER, /* a second column that marks outliers */
    HM_ROLE_ZONE,    /* a UTM zone, or the code of a reference system */
    HM_ROLE_DATE,
    HM_ROLE_YEAR,
    HM_ROLE_MONTH,
    HM_ROLE_DAY,
    HM_ROLE_HOUR,
    HM_ROLE_MINUTE,
    HM_ROLE_SECOND,
    HM_ROLES
} hm_role;

enum { HM_MOST_WATCHED = 16 };

typedef struct {
    size_t columns[HM_ROLES]; /* HM_NO_COLUMN: the role is not filled */
    hm_units units;
    bool has_points; /* rows are points of tracks, not whole curves */

    hm_notation notation;    /* of the geometry column */
    double units_per_degree; /* of x and y, as in latitudeE7; 0: they are as written */
    bool has_arc_minutes;    /* they are written ddmm.mmm */

    bool has_dotted_clock; /* the time column is hh.mm.ss */
    bool time_is_rank;     /* the time column only numbers the points */
    unsigned clock_digits; /* it is hhmm (4) or hhmmss (6), perhaps without leading zeros; else 0 */

    bool other_id_is_mover;    /* else it may only number the rows */
    bool minus_one_is_no_id;   /* as trackers label the points that they could not link */
    bool blank_is_no_id;       /* likewise; else it is a fault */
    bool valid_marks_outliers; /* the column is true for a row that is not valid */
    bool zone_is_utm, zone_is_certain;

    /* In a table with no id: columns that have had one value so far, and may yet be the id. */
    size_t watched[HM_MOST_WATCHED], watched_count;
} hm_layout;

static inline bool hm_layout_has(const hm_layout *layout, hm_role role)
{
    return layout->columns[role] != HM_NO_COLUMN;
}

static inline bool hm_layout_has_time(const hm_layout *layout)
{
    return hm_layout_has(layout, HM_ROLE_TIME) || hm_layout_has(layout, HM_ROLE_DATE) ||
           hm_layout_has(layout, HM_ROLE_YEAR);
}

/* The column that every row with a position fills. */
static inline size_t hm_layout_coordinate_column(const hm_layout *layout)
{
    return layout->columns[hm_layout_has(layout, HM_ROLE_GEOMETRY) ? HM_ROLE_GEOMETRY : HM_ROLE_X];
}

/* What a layout is guessed from. */
typedef struct {
    hm_row names; /* no cells: the table has no header */
    const hm_row *rows;
    size_t row_count;
    uint64_t line;                    /* for messages */
    bool needs_no_id;                 /* the caller tells the tracks apart */
    bool is_whole;                    /* the table has no other rows */
    const hm_reader_options *options; /* NULL: the intake's. They outlive the rows. */
} hm_table_start;

/* The column's name, or "column 3". */
hm_excerpt hm_column_label(hm_row names, size_t column);

/* By its exact name, or else by a name that differs only in case, punctuation or path. */
size_t hm_column_find(hm_row names, hm_text wanted);

/* The value of an option that selects this column: its name if that does, else its number. */
hm_excerpt hm_column_selector(hm_row names, size_t column);

#endif
