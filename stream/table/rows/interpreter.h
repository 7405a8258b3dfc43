/* Turns the cells of one row into a point of a track, a segment or a geometry, for the intake. */
#ifndef HM_TABLE_INTERPRETER_H
#define HM_TABLE_INTERPRETER_H

#include "stream/table/cells/decimals.h"
#include "stream/table/rows/exclusions.h"
#include "stream/table/rows/held_rows.h"
#include "stream/table/rows/id_conflicts.h"
#include "stream/table/rows/id_watch.h"
#include "stream/table/rows/times.h"
#include "stream/tracks/track.h"

/* All zeros, but for `intake` and `decimals`, is ready for hm_interpreter_start. */
typedef struct {
    hm_intake *intake;
    /* If set, it takes the points in place of the intake. */
    hm_status (*take_fix)(void *context, const hm_fix *fix, uint64_t line, hm_error *err);
    void *context;

    hm_layout layout;
    bool has_plain_numbers; /* coordinates are as written */
    bool in_degrees;
    bool id_is_mmsi;
    hm_excerpt selectors[2]; /* of the id and the other id */
    hm_excerpt labels[HM_ROLES];
    hm_decimals decimals;
    hm_times times;
    bool needs_time; /* else a time that can't be read is left unknown */
    hm_declared declared;
    hm_cell_geometry geometry;
    hm_exclusions exclusions;
    hm_break_finder breaks; /* only while the layout watches columns */
    hm_bytes joined_id;
    hm_id_conflicts *conflicts;
} hm_interpreter;

/* For hm_fix.split, so never 0, and the same in every run. A blank is a value too. */
static inline uint64_t hm_split_hash(hm_text cell)
{
    return hm_key_hash(cell, 0) | 1;
}

/* Starts to follow a layout, and describes it to the intake. */
hm_status hm_interpreter_start(hm_interpreter *interpreter, const hm_layout *layout, hm_row names,
                               hm_error *err);

/* `cells` has one for each role. If it sets `ambiguous`, the row has two readings so far and was
 * not used, and `err` has the cause. */
hm_status hm_interpreter_take(hm_interpreter *interpreter, const hm_text *cells, hm_row_place place,
                              bool *ambiguous, hm_error *err);

/* The same for a point that has been read, and is of a track and has a position. `cells` has only
 * those that are left to look at: of a second id, of validity and of a zone. */
hm_status hm_interpreter_take_fix(hm_interpreter *interpreter, const hm_fix *fix,
                                  const hm_text *cells, hm_row_place place, hm_error *err);

/* Takes note of what a row shows of the table's decimal mark and dates, and does not use it. */
hm_status hm_interpreter_learn(hm_interpreter *interpreter, const hm_text *cells, uint64_t line,
                               hm_error *err);

/* The warnings about the whole input. */
void hm_interpreter_end(const hm_interpreter *interpreter);

void hm_interpreter_free(hm_interpreter *interpreter);

#endif
