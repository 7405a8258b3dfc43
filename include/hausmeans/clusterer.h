/* The clusterer: a summary of any number of curves, in bounded memory. */
#ifndef HAUSMEANS_CLUSTERER_H
#define HAUSMEANS_CLUSTERER_H

#include "base.h"

#define HM_DEFAULT_SEGMENTS 6 /* in a centre, unless every curve is a segment */

typedef enum { HM_SPAN_NONE = 0, HM_SPAN_CURVES = 1, HM_SPAN_SECONDS = 2 } hm_span_unit;

/* A stretch of a feed, in curves or in the curves' own times. */
typedef struct {
    hm_span_unit unit;
    double length;
} hm_span;

typedef struct {
    size_t size;         /* set by hm_options_init; fields beyond it take their defaults */
    size_t k;            /* the most centres that will be asked for; default 8 */
    size_t segments;     /* most in a centre; default 0: 1 for segments, else HM_DEFAULT_SEGMENTS */
    double epsilon;      /* target accuracy; default 0.05 */
    double delta;        /* failure probability; default 0.05 */
    size_t coreset_size; /* at least k; default 0: derived from the four above */
    uint64_t seed;       /* equal seeds and input give equal results; default 0 */
    unsigned threads;    /* default 0: the cores available; never changes a result */
    hm_span window;      /* forget curves older than this; default none */
    hm_span half_life;   /* halve a curve's weight each time this passes; default none */
} hm_options;

/* The distance that a clusterer samples for. hm_options cannot hold this: it lies inside
 * hm_clusterer_info, whose layout is fixed. */
typedef struct {
    size_t size;   /* set by hm_metric_options_init */
    bool directed; /* the largest of Hausdorff, start to start and end to end; default false */
} hm_metric_options;

/* What a clusterer holds. The library owns it, and later versions add fields at the end. */
typedef struct {
    hm_options options;
    size_t coreset_size; /* in force */
    hm_units units;      /* those of the first curve */
    uint64_t curves;     /* ever added, across merges and resumes */
    uint64_t skipped;    /* see hm_clusterer_count_skipped */
    double weight;       /* of the curves not yet forgotten; may be estimated for a window */
    bool only_segments;  /* no curve has had more than two vertices */
    bool sampled;        /* false while every curve not yet forgotten is held */
    uint64_t dropped[HM_DROP_SLOTS]; /* see hm_clusterer_count_dropped */
    bool directed;                   /* see hm_metric_options */
    bool auto_k, auto_segments;      /* see hm_clusterer_set_auto */
    double time; /* the latest seen, if a span is in seconds; else it may be NaN */
} hm_clusterer_info;

typedef struct hm_clusterer hm_clusterer;

/* Writes the defaults, touching at most `size` bytes: hm_options_init(&opt, sizeof opt). */
HM_API void hm_options_init(hm_options *options, size_t size);

HM_API hm_status hm_clusterer_create(const hm_options *options, hm_clusterer **out, hm_error *err);

HM_API void hm_metric_options_init(hm_metric_options *options, size_t size);

/* The same, for another distance. A `metric` of NULL has the defaults. */
HM_API hm_status hm_clusterer_create_with(const hm_options *options,
                                          const hm_metric_options *metric, hm_clusterer **out,
                                          hm_error *err);

/* Notes that a solve is to choose k, up to the options' k, or the number of segments. Copies and
 * summaries keep this, and a merge leaves it as it is. It changes no sampling. */
HM_API void hm_clusterer_set_auto(hm_clusterer *clusterer, bool auto_k, bool auto_segments);

/* Lets the clusterer serve `k` centres, with the coreset size that goes with it. A `k` that it
 * serves already changes nothing. Gives HM_ERR_DATA if it has dropped a curve by sampling. */
HM_API hm_status hm_clusterer_raise_k(hm_clusterer *clusterer, size_t k, hm_error *err);

/* Adds curves and keeps no pointer to them. How the input is cut into calls changes nothing. A
 * bad curve gives HM_ERR_DATA and leaves the clusterer as it was. After HM_ERR_MEMORY it can only
 * be destroyed. */
HM_API hm_status hm_clusterer_add(hm_clusterer *clusterer, const hm_curves *curves, hm_error *err);

/* Adds to the count of records that were passed over on the way in, which results repeat. */
HM_API void hm_clusterer_count_skipped(hm_clusterer *clusterer, uint64_t records);

/* Likewise for what the preparation of tracks removed, indexed by hm_drop. */
HM_API void hm_clusterer_count_dropped(hm_clusterer *clusterer,
                                       const uint64_t dropped[HM_DROP_SLOTS]);

/* Moves the time on, in seconds since 1970, so that a quiet feed ages too. Curves that have no
 * time take the latest one seen. An earlier time changes nothing. */
HM_API hm_status hm_clusterer_advance(hm_clusterer *clusterer, double time, hm_error *err);

/* Sets the time back, to recover from a curve that was dated far ahead. Curves that are held and
 * later than `time` take that time; those that were forgotten stay so. */
HM_API hm_status hm_clusterer_rewind(hm_clusterer *clusterer, double time, hm_error *err);

/* Adds all that `other` holds. Its curves count as the later ones. HM_ERR_DATA names the cause and
 * changes nothing if the units or the distance differ, or `other` was made for a smaller k, for too
 * large a delta, or with another window or half-life. After HM_ERR_MEMORY the clusterer can only be
 * destroyed. */
HM_API hm_status hm_clusterer_merge(hm_clusterer *clusterer, const hm_clusterer *other,
                                    hm_error *err);

/* Whether a merge would count an input twice: each of the two, or a clusterer merged into it, began
 * with the same 256 curves, or had the same fewer ones. Past 2,048 merged inputs it may miss one.
 */
HM_API bool hm_clusterer_overlaps(const hm_clusterer *clusterer, const hm_clusterer *other);

/* An independent copy that goes on exactly as the original would, on `threads` threads. Solve a
 * copy to keep intake going meanwhile. */
HM_API hm_status hm_clusterer_copy(const hm_clusterer *clusterer, unsigned threads,
                                   hm_clusterer **out, hm_error *err);

/* Valid until the clusterer next changes. It may look at every curve held, and counts as a use
 * of the clusterer: one thread at a time. */
HM_API const hm_clusterer_info *hm_clusterer_describe(const hm_clusterer *clusterer);

/* Calls `take` with one weighted coreset of all that the clusterer holds. */
HM_API hm_status hm_clusterer_export(const hm_clusterer *clusterer,
                                     hm_status (*take)(void *context, const hm_curves *curves,
                                                       hm_error *err),
                                     void *context, hm_error *err);

HM_API void hm_clusterer_destroy(hm_clusterer *clusterer);

#endif
