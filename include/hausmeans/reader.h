/* The reader: bytes of any supported format or arrays in, curves out. The caller owns the I/O.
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
    HM_COLUMN_SPLIT = 8, /* a track ends where its value changes; never guessed */
    HM_COLUMN_VALID = 9, /* rows where it is false are left out */
    HM_COLUMN_SLOTS = 16 /* the length of arrays indexed by these */
} hm_column;

typedef enum { HM_DATES_AUTO = 0, HM_DATES_DAY_FIRST = 1, HM_DATES_MONTH_FIRST = 2 } hm_date_order;

#define HM_OFF (-1.0) /* for `stop` or `min_extent`: none, even with `trips` or from a state */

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

    /* Trips from raw positions. All are off by default. Distances are in metres for degrees, and
     * else in the coordinates' unit. */
    double stop;        /* seconds within `stop_radius` that end a track, and make no curve */
    double stop_radius; /* 0: 150 m, if the coordinates' unit is known */
    double min_extent;  /* drop a curve that fits in a circle this wide */
    double max_speed;   /* m/s: drop points that could only be reached faster */
    bool despike;       /* drop points that leave the track and come straight back */
    bool
        trips; /* `despike`, and where these are 0: max_gap 30 min, stop 10 min, min_extent 500 m */
    /* These distances are in metres, to be converted if the coordinates' unit is known. */
    bool max_jump_in_metres, stop_radius_in_metres, min_extent_in_metres;
    bool id_per_file;       /* equal ids in different inputs are different tracks */
    bool carry;             /* not live: hm_reader_flush leaves tracks open that may go on */
    bool origins;           /* keep what hm_reader_origins gives */
    double metres_per_unit; /* of planar coordinates; default 0: what the input states, if any */
    /* The seconds of a window or half-life by which the curves will age. No single sender's wrong
     * time is then passed on. Default 0: none, or that of a state that is resumed. */
    double time_scale;
    bool point_rows; /* `origins`, and keep what hm_reader_point_rows gives too */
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
    double latest_time;              /* of any curve that was delivered; NaN if none had one */
    uint64_t open_tracks;            /* of a live reader */
    bool points_wait;                /* for hm_reader_finish to sort them into tracks */
    uint64_t dropped[HM_DROP_SLOTS]; /* by hm_drop */
    const hm_advice *advice;         /* after hm_reader_finish; `note` has had it too */
    size_t advice_count;
    uint64_t set_aside; /* records dated far ahead, across resumes; `skipped` has this run's too */
    double feed_time;   /* the latest time that is believed; NaN unless live or with a time scale */
    double metres_per_unit; /* 1 for degrees; 0 if unknown */
    const void *attachment; /* of the checkpoint that was resumed; see hm_checkpoint_attach */
    size_t attachment_size;
    uint64_t rows; /* records of the latest input so far, those that gave no curve included */
} hm_reader_info;

/* Where a curve comes from. */
typedef struct {
    const char *source; /* the input's name, valid as long as the reader */
    uint64_t row;       /* from 1: its record in that input, or that of its first point */
    uint64_t piece;     /* from 1: its number among the curves of that record or track */
    double start, end;  /* the times of its first and last point; NaN: unknown */
} hm_origin;

typedef struct hm_reader hm_reader;

HM_API void hm_reader_options_init(hm_reader_options *options, size_t size);

/* Copies `options`, with its strings, and `sink`. `options` may be NULL for the defaults. */
HM_API hm_status hm_reader_create(const hm_reader_options *options, const hm_sink *sink,
                                  hm_reader **out, hm_error *err);

/* Starts an input. `name` is for messages, and is the id of a file that holds one track. */
HM_API hm_status hm_reader_begin(hm_reader *reader, const char *name, hm_error *err);
HM_API hm_status hm_reader_feed(hm_reader *reader, const void *bytes, size_t size, hm_error *err);

/* A view of `count` points of tracks, a row each, in any order. Zero it, and set `size` to its
 * size. A row whose x or y is NaN is skipped and counted. */
typedef struct {
    size_t size;
    size_t count;
    const double *x, *y;
    hm_units units;
    bool times_are_ranks;  /* `times` are sequence numbers, which only order each track */
    const double *times;   /* seconds since 1970; NULL or NaN: the order of the rows */
    const double *weights; /* a track takes its first row's; NULL: all 1 */
    /* Ids as integers, or as text like those of hm_curves. With neither, the input is one track. */
    const int64_t *ids;
    const char *id_text;
    const size_t *id_starts;
    const int64_t *splits; /* a track ends where this changes, in time order; may be NULL */
} hm_points;

/* These take the place of hm_reader_feed for data that is in arrays, and may be called any number
 * of times. If no input is open they begin one, which hm_reader_finish will end. Messages give a
 * row where they would give a line, from 1 and over all calls for that input. The arrays are not
 * needed after the call.
 *
 * Points are assembled into tracks, like those of a table. */
HM_API hm_status hm_reader_add_points(hm_reader *reader, const hm_points *points, hm_error *err);

/* Curves are checked, split and prepared like those of a file, and an empty one is skipped and
 * counted. `vertex_times` is indexed like `curves->vertices`, or is NULL. */
HM_API hm_status hm_reader_add_curves(hm_reader *reader, const hm_curves *curves,
                                      const double *vertex_times, hm_error *err);

/* Says that no byte has come for `quiet_seconds`, which may be 0. Delivers every curve that is
 * complete, and ends the live tracks that have now been silent for too long. */
HM_API hm_status hm_reader_idle(hm_reader *reader, double quiet_seconds, hm_error *err);

/* Ends an input. This is where truncation shows. */
HM_API hm_status hm_reader_end(hm_reader *reader, hm_error *err);

/* Delivers the tracks that were still being assembled, and the last warnings. An input that has
 * not ended is left where it stands, without its last partial record. */
HM_API hm_status hm_reader_finish(hm_reader *reader, hm_error *err);

/* Like hm_reader_finish, but keeps back what a checkpoint can hand to the next run: open tracks,
 * and the last line of a file that may be half written. Only hm_reader_finish may follow. */
HM_API hm_status hm_reader_flush(hm_reader *reader, hm_error *err);

/* Inside the sink's `curves`: one for each curve of that call. NULL without the option `origins`.
 */
HM_API const hm_origin *hm_reader_origins(const hm_reader *reader);

/* Likewise, with the option `point_rows`: the row of each vertex, indexed like the curves'
 * vertices. For a whole curve or a live track all are its origin's row, or the call gives NULL. */
HM_API const uint64_t *hm_reader_point_rows(const hm_reader *reader);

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

/* Stores a copy of up to HM_MAX_ATTACHMENT_BYTES of the caller's own with the checkpoint. */
#define HM_MAX_ATTACHMENT_BYTES (8 << 20)
HM_API hm_status hm_checkpoint_attach(hm_checkpoint *checkpoint, const void *bytes, size_t size,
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
