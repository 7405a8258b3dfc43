/* What a parser hands its findings to. The reader checks them, assembles tracks and gathers
 * batches. Call these on the feeding thread only, in input order, with an `err` that is not NULL.
 *
 * `line` is the place in the input, from 1; 0 leaves it out of the message. */
#ifndef HM_INTAKE_INTAKE_H
#define HM_INTAKE_INTAKE_H

#include "core/base/curves.h"
#include "core/base/pool.h"
#include "hausmeans/reader.h"

typedef struct hm_intake hm_intake;

const hm_reader_options *hm_intake_options(const hm_intake *intake);
hm_pool *hm_intake_pool(hm_intake *intake);
hm_clusterer *hm_intake_clusterer(const hm_intake *intake); /* see hm_sink; may be NULL */

/* States the units that the input implies, before its first curve or point. `stated` says that
 * the input declares them, so they need no second guess. The options override either, and units
 * that differ from those read before are a failure. */
hm_status hm_intake_units(hm_intake *intake, hm_units units, bool stated, hm_error *err);

/* States the length of a planar input's unit, before its first curve or point. */
void hm_intake_set_unit(hm_intake *intake, double metres_per_unit);

/* Each curve, point, skip or bad record is the input's next row, unless one of these is called
 * before it: to number it, or to say that it is a further part of the last. */
void hm_intake_set_row(hm_intake *intake, uint64_t row);
void hm_intake_same_record(hm_intake *intake);

/* Says that points are being held back, so that no checkpoint can be taken until they are sorted.
 */
void hm_intake_expect_points(hm_intake *intake);

/* Whether the parser is idle for the last time, as its input is left unfinished. */
bool hm_intake_is_stopping(const hm_intake *intake);

/* The UTM zone that tables have shown so far, over all inputs; 0 at first. */
uint64_t *hm_intake_table_zone(hm_intake *intake);

/* One whole curve. The reader drops `missing` vertices, skips and counts an empty curve, treats an
 * invalid one as hm_intake_bad does, and applies the rules for trips. `times` has one for each
 * vertex, or is NULL. */
hm_status hm_intake_curve(hm_intake *intake, const hm_curve *curve, const double *times,
                          uint64_t line, hm_error *err);

/* Many curves that have passed hm_curves_check, from a binary stream. */
hm_status hm_intake_curves(hm_intake *intake, const hm_curves *curves, hm_error *err);

/* One point of a track. */
typedef struct {
    hm_point point;
    double time;       /* orders the track; NaN: input order */
    double weight;     /* of the track, which takes its first point's */
    hm_text id;        /* data == NULL: the input has no ids and is one track */
    bool time_is_rank; /* `time` is a sequence number, which only orders the track */
    uint64_t split;    /* a hash of the value that ends a track when it changes; 0: none */
} hm_fix;

/* The reader checks it, and skips and counts a `missing` one. */
hm_status hm_intake_fix(hm_intake *intake, const hm_fix *fix, uint64_t line, hm_error *err);

hm_status hm_intake_summary(hm_intake *intake, const hm_clusterer *summary, hm_error *err);

#define HM_SKIP_BAD_ADVICE " (`skip_bad` skips such records)"

/* A malformed record that the parser can step over. Gives HM_OK and counts it under `skip_bad`. */
hm_status hm_intake_bad(hm_intake *intake, uint64_t line, hm_error *err, const char *format, ...)
    HM_PRINTF(4, 5);

/* Damage that ends the input. Always gives HM_ERR_DATA, as "name:line: cause". */
hm_status hm_intake_fail(hm_intake *intake, uint64_t line, hm_error *err, const char *format, ...)
    HM_PRINTF(4, 5);

typedef enum {
    HM_SKIP_NO_COORDINATES, /* a row whose coordinates are blank */
    HM_SKIP_EMPTY,          /* an empty track or a null geometry */
    HM_SKIP_NOT_A_CURVE     /* a geometry of a kind that is not read */
} hm_skip;

/* Counts a record that holds no curve; one warning gives the total and the first line. */
void hm_intake_skip(hm_intake *intake, hm_skip reason, uint64_t line);

/* Records of one kind that were passed over. */
typedef struct {
    uint64_t count, first_line;
} hm_skipped;

/* Counts one more, for a parser that reports them itself. */
void hm_intake_count_skipped(hm_intake *intake, hm_skipped *tally, uint64_t line);

/* Tells the user, after the input's name. Each `format` is passed on once an input, and for a few
 * inputs only. */
void hm_intake_note(hm_intake *intake, bool warning, const char *format, ...) HM_PRINTF(3, 4);

/* These fill hm_reader_info, and copy their text. */
void hm_intake_set_format(hm_intake *intake, const char *format, const char *layout);
void hm_intake_set_column(hm_intake *intake, hm_column column, hm_text name);
void hm_intake_set_crs(hm_intake *intake, hm_text crs);
void hm_intake_set_plane(hm_intake *intake, hm_point origin);

#endif
