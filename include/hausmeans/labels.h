/* A label for each curve: against given centres, or in a second pass that makes a result exact. */
#ifndef HAUSMEANS_LABELS_H
#define HAUSMEANS_LABELS_H

#include "result.h"

/* The labels of consecutive curves. The library owns it; later versions add fields at the end. */
typedef struct {
    size_t count;
    uint64_t position;        /* of the first among all the curves, from 0 */
    const uint32_t *clusters; /* the numbers of the nearest centres, or HM_OUTLIER */
    const double *distances;
    const char *id_text; /* as in hm_curves */
    const size_t *id_starts;
    /* NULL without `details`: */
    const bool *forward;      /* whether a curve runs the way its nearest centre does */
    const double *scores;     /* the distance over that cluster's RMS distance; NaN if unknown */
    const hm_origin *origins; /* NULL too if none were given */
} hm_labels;

/* Takes labels in input order. They are valid during the call only, `err` is never NULL, and a
 * failure is passed on unchanged. */
typedef struct {
    void *context;
    hm_status (*take)(void *context, const hm_labels *labels, hm_error *err);
} hm_label_sink;

typedef struct {
    size_t size;      /* set by hm_label_options_init */
    unsigned threads; /* default 0: the cores available */
    /* For an exact pass. The input cannot be given twice, so keep it in a temporary file. */
    bool keep_curves;
    /* Hears how many of the kept curves are labelled, and may fail to end the pass. May be NULL. */
    hm_status (*progress)(void *context, uint64_t done, uint64_t total, hm_error *err);
    void *context;
    bool details; /* give and write all that is known of each curve; default false */
    /* For an assigner: */
    uint64_t position; /* of the first curve; default 0 */
    bool directed;     /* even if the centres are not; default false */
    /* Default NaN: outliers lie beyond the centres' own cut. With 0 there are none. With any share
     * but the centres' own they are the farthest of the curves, whose labels must wait for the end.
     */
    double trim;
} hm_label_options;

/* Wherever these options are taken, NULL gives the defaults. */
HM_API void hm_label_options_init(hm_label_options *options, size_t size);

/* Write the header and the rows of the CSV table id,cluster,distance, and with `details` also
 * source,row,piece,start,end,forward,score. A curve with no id shows its position. */
HM_API hm_status hm_labels_write_header(const hm_label_options *options, const hm_output *output,
                                        hm_error *err);
HM_API hm_status hm_labels_write(const hm_labels *labels, const hm_label_options *options,
                                 const hm_output *output, hm_error *err);

/* An assigner labels curves as they come. It copies `centres` and `sink`. */
typedef struct hm_assigner hm_assigner;

HM_API hm_status hm_assigner_create(const hm_centres *centres, const hm_label_options *options,
                                    const hm_label_sink *sink, hm_assigner **out, hm_error *err);

/* `origins` has one for each curve, or is NULL. Unless labels must wait, the sink has them when
 * this returns. */
HM_API hm_status hm_assigner_add(hm_assigner *assigner, const hm_curves *curves,
                                 const hm_origin *origins, hm_error *err);

/* Labels further curves against other centres. A failure changes nothing. */
HM_API hm_status hm_assigner_set_centres(hm_assigner *assigner, const hm_centres *centres,
                                         hm_error *err);

/* Whether labels wait for hm_assigner_finish. Then the centres cannot be changed. */
HM_API bool hm_assigner_waits(const hm_assigner *assigner);
HM_API hm_status hm_assigner_finish(hm_assigner *assigner, hm_error *err);

HM_API void hm_assigner_destroy(hm_assigner *assigner);

/* An exact pass labels the curves of a result, and replaces its estimates by exact sums.
 *
 *     while clustering:     hm_exact_pass_count for all the curves
 *     after the solve:      hm_exact_pass_begin
 *     unless `keep_curves`: hm_exact_pass_add for the same curves again
 *     then:                 hm_exact_pass_finish
 *
 * Clusters are numbered by their exact weight, so the labels wait in a temporary file until the
 * end. After a failure a pass can only be destroyed. */
typedef struct hm_exact_pass hm_exact_pass;

HM_API hm_status hm_exact_pass_create(const hm_label_options *options, hm_exact_pass **out,
                                      hm_error *err);
HM_API hm_status hm_exact_pass_count(hm_exact_pass *pass, const hm_curves *curves,
                                     const hm_origin *origins, hm_error *err);

/* `result` must stay until hm_exact_pass_finish. Sets `*needs_curves` if hm_exact_pass_add must be
 * given any. */
HM_API hm_status hm_exact_pass_begin(hm_exact_pass *pass, hm_result *result, bool *needs_curves,
                                     hm_error *err);
HM_API hm_status hm_exact_pass_add(hm_exact_pass *pass, const hm_curves *curves, hm_error *err);

/* If the result describes just these curves, its figures and its cut become exact, its typical
 * curves get all their vertices, and its centres may change numbers, so write it afterwards.
 * Then `sink`, if not NULL, gets the labels. */
HM_API hm_status hm_exact_pass_finish(hm_exact_pass *pass, const hm_label_sink *sink,
                                      hm_error *err);

HM_API void hm_exact_pass_destroy(hm_exact_pass *pass);

#endif
