/* Which column of a table holds what. */
#ifndef HM_TABLE_LAYOUT_H
#define HM_TABLE_LAYOUT_H

#include "stream/intake/intake.h"
#include "stream/table/cells/cell.h"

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
    HM_NAMED_ROLES,
    HM_ROLE_ID_PART = HM_NAMED_ROLES, /* the second half of an id */
    HM_ROLE_OTHER_ID,                 /* another column that might have been the id */
    HM_ROLE_X_HEMISPHERE,             /* E or W, in a column of its own */
    HM_ROLE_Y_HEMISPHERE,
    HM_ROLE_DATE,
    HM_ROLE_YEAR,
    HM_ROLE_MONTH,
    HM_ROLE_DAY,
    HM_ROLE_HOUR,
    HM_ROLE_MINUTE,
    HM_ROLE_SECOND,
    HM_ROLES
} hm_role;

typedef struct {
    size_t columns[HM_ROLES]; /* HM_NO_COLUMN: the role is not filled */
    hm_units units;
    bool has_points;        /* rows are points of tracks, not whole curves */
    bool time_is_rank;      /* the time column only numbers the points */
    bool other_id_is_mover; /* else it may only number the rows */
    bool latitude_first;    /* in the positions of the geometry column */
} hm_layout;

static inline bool hm_layout_has(const hm_layout *layout, hm_role role)
{
    return layout->columns[role] != HM_NO_COLUMN;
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
    size_t row_count; /* only a table without a header needs more than one */
    uint64_t line;    /* for messages */
} hm_table_start;

/* The column's name, or "column 3". */
hm_excerpt hm_column_label(hm_row names, size_t column);

#endif
