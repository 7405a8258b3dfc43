/* Turns the cells of one row into a point of a track, a segment or a geometry, for the intake. */
#ifndef HM_TABLE_INTERPRETER_H
#define HM_TABLE_INTERPRETER_H

#include "stream/gis/geometry.h"
#include "stream/table/cells/decimals.h"
#include "stream/table/rows/id_conflicts.h"
#include "stream/table/rows/times.h"

/* All zeros, but for `intake` and `decimals`, is ready for hm_interpreter_start. */
typedef struct {
    hm_intake *intake;
    hm_layout layout;
    hm_excerpt labels[HM_ROLES];
    hm_decimals decimals;
    hm_times times;
    bool needs_time; /* else a time that can't be read is left unknown */
    hm_declared declared;
    hm_geometry geometry;
    hm_bytes joined_id;
    hm_id_conflicts *conflicts;
} hm_interpreter;

/* Starts to follow a layout, and describes it to the intake. */
hm_status hm_interpreter_start(hm_interpreter *interpreter, const hm_layout *layout, hm_row names,
                               hm_error *err);

/* `cells` has one for each role. If it sets `ambiguous`, the row has two readings so far and was
 * not used, and `err` has the cause. */
hm_status hm_interpreter_take(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                              bool *ambiguous, hm_error *err);

/* Takes note of what a row shows of the table's decimal mark and dates, and does not use it. */
hm_status hm_interpreter_learn(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                               hm_error *err);

void hm_interpreter_free(hm_interpreter *interpreter);

#endif
