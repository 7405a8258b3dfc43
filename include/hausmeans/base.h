/* The values that every part of the library shares. */
#ifndef HAUSMEANS_BASE_H
#define HAUSMEANS_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define HM_API extern "C" __attribute__((visibility("default")))
#else
#define HM_API __attribute__((visibility("default")))
#endif

#define HM_VERSION "1.1.0"

/* Limits. Past one, a call fails at once with a message that names it. */
#define HM_MAX_K 10000
#define HM_MAX_SEGMENTS 256
#define HM_MAX_VERTICES 2000000 /* in one curve */
#define HM_MAX_ID_BYTES 4096
#define HM_MAX_COORDINATE 1e15 /* in absolute value */
#define HM_MIN_WEIGHT 1e-100
#define HM_MAX_WEIGHT 1e100
#define HM_MAX_THREADS 1024

#define HM_OUTLIER UINT32_MAX /* the label of a curve that a trim leaves out */

typedef enum {
    HM_OK = 0,
    HM_ERR_ARGUMENT = 1, /* an option or argument is out of range */
    HM_ERR_DATA = 2,     /* the input is malformed, damaged, empty or past a limit */
    HM_ERR_MEMORY = 3,
    HM_ERR_IO = 4 /* an output or a temporary file failed */
} hm_status;

/* Filled on failure only, with one sentence that gives the place and the cause.
 *
 * Messages, here and in notes, name an option by its key between backquotes, alone or with a value:
 * `max_gap`, `decimal=point`. A front end may respell that, as the command does with --max-gap. */
typedef struct {
    hm_status status;
    char message[1024];
} hm_error;

/* With HM_LONLAT, x is the longitude and y the latitude. */
typedef struct {
    double x, y;
} hm_point;

typedef enum {
    HM_PLANAR = 0, /* distances are in the coordinates' own unit */
    HM_LONLAT = 1  /* WGS 84 degrees; distances are metres */
} hm_units;

/* A view of `count` curves in flat arrays; it owns nothing. Curve i has the vertices from
 * starts[i] up to, not including, starts[i + 1], and at least one. starts[0] need not be 0. */
typedef struct {
    size_t count;
    const hm_point *vertices;
    const size_t *starts;
    const double *weights;   /* NULL: all 1 */
    const double *times;     /* seconds since 1970 at each curve's end; NULL or NaN: unknown */
    const char *id_text;     /* UTF-8, not terminated */
    const size_t *id_starts; /* into id_text, like `starts`; NULL or an empty range: no id */
    hm_units units;
} hm_curves;

/* Why the preparation of tracks removed something. */
typedef enum {
    HM_DROP_SPIKES = 0,    /* points that leave the track and come straight back */
    HM_DROP_TOO_FAST = 1,  /* points that could only be reached too fast */
    HM_DROP_STOPPED = 2,   /* points of a stay */
    HM_DROP_TOO_SMALL = 3, /* curves of too small an extent */
    HM_DROP_SLOTS = 16     /* the length of arrays indexed by these */
} hm_drop;

/* A trouble that a run shows, and the option that mends it. */
typedef struct {
    const char *option; /* a key, as in messages */
    const char *value;  /* to give it, spelt as for the command; NULL for a switch */
    const char *reason; /* one sentence, which names no option and has no full stop */
} hm_advice;

/* Where written bytes go. `write` takes all of them or fails, and the library passes its failure
 * on unchanged. The `err` it gets is never NULL. */
typedef struct {
    void *context;
    hm_status (*write)(void *context, const void *bytes, size_t size, hm_error *err);
} hm_output;

/* The version of the linked library. */
HM_API const char *hm_version(void);

/* A view of `count` curves from `first` on. */
HM_API hm_curves hm_curves_slice(const hm_curves *curves, size_t first, size_t count);

#endif
