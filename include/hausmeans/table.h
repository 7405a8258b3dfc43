/* For callers that hold a table in columns, such as a data frame or a Parquet file: the reader's
 * guess of which column holds what, and a decoder for a column of WKB. */
#ifndef HAUSMEANS_TABLE_H
#define HAUSMEANS_TABLE_H

#include "reader.h"

#define HM_COLUMN_ABSENT SIZE_MAX

/* The first rows of a table, as a CSV file would spell them. A thousand rows are plenty. Zero it,
 * and set `size` to its size. */
typedef struct {
    size_t size;
    const char *name; /* of the table, for messages; may be NULL */
    size_t column_count, row_count;
    const char *const *names; /* UTF-8, as the cells are */
    const char *const *cells; /* row after row; NULL is no value */
    bool is_whole;            /* the table has no other rows */
    /* Takes warnings and remarks, as in hm_sink. May be NULL. */
    void (*note)(void *context, bool warning, const char *text);
    void *context;
} hm_table_sample;

/* Zero it, and set `size` to its size. Columns count from 0, or are HM_COLUMN_ABSENT. */
typedef struct {
    size_t size;
    size_t columns[HM_COLUMN_SLOTS];
    size_t second_id; /* the id is that of `columns`, a slash, and this */
    size_t other_id; /* if it differs within one id, the reader would stop and ask which is meant */
    size_t date;     /* for a time of day in `columns`, or the whole time if that has none */
    hm_units units;  /* that the names imply */
    bool has_points; /* rows are points of tracks, not whole curves */
    bool times_are_ranks;
    bool valid_marks_outliers; /* HM_COLUMN_VALID is true, not false, for the rows to leave out */
    bool minus_one_is_no_id;
    /* The rows take more than these columns as they stand: hemispheres, scaled angles, a time in
     * parts, a zone, a pair or an encoded polyline in a cell. Feed them to a reader as CSV. */
    bool needs_reader;
} hm_table_columns;

/* Follows the columns in `options`, which may be NULL, and guesses the rest. Where two readings are
 * possible it gives HM_ERR_DATA, and the message names the option that decides. */
HM_API hm_status hm_table_guess(const hm_table_sample *sample, const hm_reader_options *options,
                                hm_table_columns *out, hm_error *err);

/* The decoder owns it, and later versions add fields at the end. */
typedef struct {
    hm_curves curves;   /* with no weights, times or ids, and marked as planar */
    const size_t *rows; /* for each curve, the value that it is from */
    uint32_t srid;      /* that EWKB states; else 0 */
    bool has_z_or_m;    /* which are dropped */
    bool all_points;    /* every value that gave a curve is a single point */
} hm_wkb_curves;

typedef struct hm_wkb_decoder hm_wkb_decoder;

HM_API hm_status hm_wkb_decoder_create(hm_wkb_decoder **out, hm_error *err);

/* Decodes `count` values of ISO WKB or EWKB, laid out as in Arrow: value i is `bytes` from
 * offsets[i] up to offsets[i + 1], and has no bytes if it is null. Each line, ring and point is a
 * curve, so a value may give none or several. `*out` is valid until the next call. A message
 * numbers the values from `first_row`. */
HM_API hm_status hm_wkb_decode(hm_wkb_decoder *decoder, const void *bytes, const int64_t *offsets,
                               size_t count, uint64_t first_row, const hm_wkb_curves **out,
                               hm_error *err);

HM_API void hm_wkb_decoder_destroy(hm_wkb_decoder *decoder);

#endif
