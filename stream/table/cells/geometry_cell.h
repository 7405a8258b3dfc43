/* A geometry in one cell, in any of its notations. */
#ifndef HM_TABLE_GEOMETRY_CELL_H
#define HM_TABLE_GEOMETRY_CELL_H

#include "stream/gis/geometry.h"
#include "stream/table/cells/quantity.h"

/* How the cells of one column are read, where a cell can't show that by itself. */
typedef struct {
    enum {
        HM_NOTATION_TAGGED,   /* WKT, JSON or hexadecimal WKB */
        HM_NOTATION_POLYLINE, /* _p~iF~ps|U */
        HM_NOTATION_PAIR      /* 47.1,8.2 */
    } kind;
    double units_per_degree; /* of a polyline */
    bool latitude_first;
} hm_notation;

/* Whether it holds two numbers with fractions, such as "47.1,8.2" or "(47.1N 8.2E)". */
bool hm_cell_is_pair(hm_text cell, hm_quantity pair[2]);

/* Whether it is evidently a pair or an encoded polyline. */
bool hm_cell_is_untagged_geometry(hm_text cell);

/* Whether it holds a number or a geometry. */
bool hm_cell_is_value(hm_text cell);

/* All zeros is ready. Reuse one from cell to cell. */
typedef struct {
    hm_geometry geometry;
    hm_bytes bytes;
} hm_cell_geometry;

/* `cell` is not blank. A malformed one gives HM_ERR_DATA and the cause, with no place. */
hm_status hm_cell_geometry_read(hm_cell_geometry *out, hm_text cell, const hm_notation *notation,
                                hm_error *err);

void hm_cell_geometry_free(hm_cell_geometry *geometry);

#endif
