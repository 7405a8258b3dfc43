/* The reader: bytes of any supported format in, curves out. The caller owns the I/O.
 *
 *     for each input: hm_reader_begin, hm_reader_feed any number of times, hm_reader_end
 *     then once:      hm_reader_finish
 *
 * Format, compression and encoding are recognised from the content. How the bytes are cut into
 * calls changes nothing. After a failure a reader can only be described and destroyed. */
#ifndef HAUSMEANS_READER_H
#define HAUSMEANS_READER_H

#include "clusterer.h"

typedef enum {
    HM_COLUMN_ID = 0,
    HM_COLUMN_X = 1,
    HM_COLUMN_Y = 2,
    HM_COLUMN_TIME = 3,
    HM_COLUMN_WEIGHT = 4,
    HM_COLUMN_GEOMETRY = 5,
    HM_COLUMN_X2 = 6, /* the far end, in a table with a segment a row */
    HM_COLUMN_Y2 = 7,
    HM_COLUMN_SLOTS = 16 /* the length of arrays indexed by these */
} hm_column;

typedef enum { HM_DATES_AUTO = 0, HM_DATES_DAY_FIRST = 1, HM_DATES_MONTH_FIRST = 2 } hm_date_order;

typedef struct {
    size_t size;      /* set by hm_reader_options_init */
    bool force_units; /* take `units` in place of what the input implies; default false */
    hm_units units;
    /* A name, a number from 1, or "none" to use no such column; default NULL: guess. */
    const char *columns[HM_COLUMN_SLOTS];
    double missing;           /* a coordinate that means "none"; default NaN */
    bool skip_bad;            /* count and skip malformed records; default false */
    const char *encoding;     /* an iconv name; default NULL: recognise it */
    char delimiter;           /* default 0: recognise it */
    char decimal_mark;        /* '.' or ','; default 0: recognise it */
    hm_date_order date_order; /* for dates such as 01/02/2024 */
    double max_gap;           /* seconds that split a track; default 0: none, or 600 when live */
    double max_jump;          /* distance that splits a track; default 0: none */
    bool live;                /* assemble tracks as points arrive, in place of sorting them all */
    size_t max_track_points;  /* live: a track ends at this length; default 0: the built-in one */
    size_t max_open_tracks;   /* live: past this the oldest ends; default 0: the built-in bound */
    unsigned threads;         /* default 0: the cores available */
} hm_reader_options;

/* Where a reader delivers, in input order and on the calling thread. What a callback gets is valid
 * during the call only, and its `err` is never NULL. Its failure is passed on unchanged. */
typedef struct {
    void *context;
    hm_status (*curves)(void *context, const hm_curves *curves, hm_error *err);
    /* NULL: a summary arrives through `curves`, as one weighted coreset. */
    hm_status (*summary)(void *context, const hm_clusterer *summary, hm_error *err);
    /* A warning or remark for the user, which names its input. May be NULL. */
    void (*note)(void *context, bool warning, const char *text);
    /* May be NULL, or give NULL. Gives the clusterer that `curves` will add to and not destroy. The
     * reader's threads then do most of that work for a stream, which changes no result. */
    hm_clusterer *(*clusterer)(void *context);
} hm_sink;

/* The library owns it, and later versions add fields at the end. Strings may be NULL. */
typedef struct {
    uint64_t curves, vertices, skipped; /* over all inputs so far */
    hm_units units;
    /* Of the latest input: */
    const char *format, *compression, *encoding;
    const char *layout;                   /* such as "a point a row, separated by commas" */
    const char *columns[HM_COLUMN_SLOTS]; /* the names of the columns in use */
    const char *crs;                      /* as the input states it, such as "EPSG:32616" */
    bool has_plane_origin;                /* the input is a result that names its plane */
    hm_point plane_origin;
    /* Over all inputs again: */
    double latest_time;   /* of any curve that was delivered; NaN if none had one */
    uint64_t open_tracks; /* of a live reader */
    bool points_wait;     /* for hm_reader_finish to sort them into tracks */
} hm_reader_info;

typedef struct hm_reader hm_reader;

HM_API void hm_reader_options_init(hm_reader_options *options, size_t size);

/* Copies `options`, with its strings, and `sink`. `options` may be NULL for the defaults. */
HM_API hm_status hm_reader_create(const hm_reader_options *options, const hm_sink *sink,
                                  hm_reader **out, hm_error *err);

/* Starts an input. `name` is for messages, and is the id of a file that holds one track. */
HM_API hm_status hm_reader_begin(hm_reader *reader, const char *name, hm_error *err);
HM_API hm_status hm_reader_feed(hm_reader *reader, const void *bytes, size_t size, hm_error *err);

/* Says that no byte has come for `quiet_seconds`, which may be 0. Delivers every curve that is
 * complete, and ends the live tracks that have now been silent for too long. */
HM_API hm_status hm_reader_idle(hm_reader *reader, double quiet_seconds, hm_error *err);

/* Ends an input. This is where truncation shows. */
HM_API hm_status hm_reader_end(hm_reader *reader, hm_error *err);

/* Delivers the tracks that were still being assembled, and the last warnings. An input that has
 * not ended is left where it stands, without its last partial record. */
HM_API hm_status hm_reader_finish(hm_reader *reader, hm_error *err);

/* Valid until the next call on the reader. */
HM_API const hm_reader_info *hm_reader_describe(const hm_reader *reader);

HM_API void hm_reader_destroy(hm_reader *reader);

/* Checkpoints let a later run go on where this one stops. A checkpoint holds a reader's open
 * tracks and the files that it has counted, and is stored with a clusterer as one summary. Read as
 * any other input, that gives the summary and then its open tracks as curves. */
typedef struct hm_checkpoint hm_checkpoint;

/* A snapshot that shares nothing with the reader. Take it between calls or, if the reader is live,
 * inside `curves`; `untaken` is then how many curves at the end of that call are left out of the
 * clusterer, and otherwise 0. HM_ERR_ARGUMENT while `points_wait`. */
HM_API hm_status hm_checkpoint_create(const hm_reader *reader, size_t untaken, hm_checkpoint **out,
                                      hm_error *err);

/* `clusterer` must hold what had been taken from the reader at the snapshot. */
HM_API hm_status hm_checkpoint_write(const hm_checkpoint *checkpoint, const hm_clusterer *clusterer,
                                     const hm_output *output, hm_error *err);

HM_API void hm_checkpoint_destroy(hm_checkpoint *checkpoint);

/* Declares that the next input, which must be the first, is a summary or checkpoint to go on from.
 * The summary reaches the sink as usual, but the open tracks stay open. */
HM_API hm_status hm_reader_resume(hm_reader *reader, hm_error *err);

/* An input that can be read more than once. `read` gives all of `size` bytes or fails. */
typedef struct {
    const char *name;
    uint64_t size;
    void *context;
    hm_status (*read)(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err);
} hm_file;

/* Call it before a file's hm_reader_begin, so that checkpoints list the file. If all of it has been
 * counted before, this sets `*is_counted`: leave the file out. Otherwise feed it from its start,
 * and the reader passes over the part that was counted. */
HM_API hm_status hm_reader_recall(hm_reader *reader, const hm_file *file, bool *is_counted,
                                  hm_error *err);

#endif
