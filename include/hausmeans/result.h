/* Writing a result for programs and for people, and reading its centres back. */
#ifndef HAUSMEANS_RESULT_H
#define HAUSMEANS_RESULT_H

#include "reader.h"
#include "solve.h"
#include "writer.h"

/* The state of a live feed when a result is written. Zero it, and set `size` to its size. Times are
 * seconds since 1970, or NaN. */
typedef struct {
    size_t size;
    double time;       /* on the feed's own clock */
    double written;    /* now */
    double last_input; /* when a byte last came */
    uint64_t open_tracks, set_aside;
} hm_feed_health;

typedef struct {
    size_t size;           /* set by hm_write_options_init */
    size_t epsg;           /* the reference system of planar coordinates; default 0: unknown */
    hm_format format;      /* GeoJSON, which is the default, or CSV or WKT for the routes alone */
    bool cut_antimeridian; /* write a curve that crosses longitude 180 in parts; default false */
    const hm_feed_health *feed; /* default NULL: not a live run */
} hm_write_options;

/* Wherever these options are taken, NULL gives the defaults. */
HM_API void hm_write_options_init(hm_write_options *options, size_t size);

/* As GeoJSON, a result is one FeatureCollection on one line. */
HM_API hm_status hm_result_write(const hm_result *result, const hm_write_options *options,
                                 const hm_output *output, hm_error *err);

/* Writes each cluster's typical member as GeoJSON, whatever the format of `options`. */
HM_API hm_status hm_result_write_typical(const hm_result *result, const hm_write_options *options,
                                         const hm_output *output, hm_error *err);

/* Writes the evidence for the lower bound as JSON. */
HM_API hm_status hm_result_write_certificate(const hm_result *result, const hm_output *output,
                                             hm_error *err);

typedef enum {
    HM_SAY_HEADLINE = 0,   /* 8 routes in 1,813 curves */
    HM_SAY_COST = 1,       /* the cost, and how surely it is known */
    HM_SAY_PROOF = 2,      /* what was proved, and for which set */
    HM_SAY_OUTLOOK = 3,    /* whether more time would prove more */
    HM_SAY_STATISTICS = 4, /* the statistical lower bound */
    HM_SAY_CHOICE = 5      /* how k and the segments were chosen */
} hm_topic;

typedef struct {
    char text[512];
} hm_sentence;

/* Empty if there is nothing to say. It names options as messages do. */
HM_API hm_sentence hm_result_say(const hm_result *result, hm_topic topic);

typedef enum { HM_TABLE_CLUSTERS = 0, HM_TABLE_COSTS = 1 /* of each k tried */ } hm_table;

/* Writes a table in aligned columns, with no control character but the ends of its lines. */
HM_API hm_status hm_result_write_table(const hm_result *result, hm_table table,
                                       const hm_output *output, hm_error *err);

/* Takes a warning or remark for the user, as the `note` of a reader's sink does. */
typedef void (*hm_note)(void *context, bool warning, const char *text);

/* Tells what was dropped, the advice that no reader has told, and what is doubtful about a result
 * that is written with `options`. */
HM_API void hm_result_notes(const hm_result *result, const hm_write_options *options, hm_note note,
                            void *context);

/* Tells what a reader dropped in the same words, where that reaches no result. */
HM_API void hm_reader_notes(const hm_reader_info *info, hm_note note, void *context);

/* Centres to label curves with. The library owns it, and later versions add fields at the end. */
typedef struct {
    hm_curves curves;
    const uint32_t *numbers; /* the `cluster` properties if all have one, else 0, 1, ... */
    bool has_plane_origin;
    hm_point plane_origin;
    /* As in the result that they come from. Other files give false, 0, infinity and NULL. */
    bool directed;
    double trim, outlier_distance;
    const double *rms_distances;
    bool units_are_assumed; /* a result's CSV states none, and was taken to be planar */
} hm_centres;

/* Reads a written result, the last whole one of a log, or curves in any other format. A centre that
 * was cut at longitude 180 is joined again. Of `options`, which may be NULL, only the units apply.
 * `name` is for messages. The caller destroys `*out`. */
HM_API hm_status hm_centres_read(const char *name, const void *bytes, size_t size,
                                 const hm_reader_options *options, hm_centres **out, hm_error *err);

/* Copies a result's centres. The caller destroys `*out`. */
HM_API hm_status hm_centres_from_result(const hm_result *result, hm_centres **out, hm_error *err);

HM_API void hm_centres_destroy(hm_centres *centres);

#endif
