/* Labels on their way from a labeller to a sink. */
#ifndef HM_RESULT_LABEL_BATCH_H
#define HM_RESULT_LABEL_BATCH_H

#include "hausmeans/labels.h"

enum { HM_LABELS_AT_ONCE = 8192 };

hm_status hm_label_options_read(const hm_label_options *given, hm_label_options *full,
                                hm_error *err);

/* Turns the index of a nearest centre and the distance to it into a label and a score. */
typedef struct {
    uint32_t numbers[HM_MAX_K];
    double rms_distances[HM_MAX_K]; /* NaN: unknown */
    double outlier_distance;
} hm_numbering;

typedef struct {
    size_t count;
    uint64_t position; /* of the first */
    uint32_t nearest[HM_LABELS_AT_ONCE], clusters[HM_LABELS_AT_ONCE];
    double distances[HM_LABELS_AT_ONCE], scores[HM_LABELS_AT_ONCE];
    bool forward[HM_LABELS_AT_ONCE];
    bool details;
} hm_label_batch;

/* A labeller that leaves the cut to a numbering. */
hm_status hm_labeller_for(const hm_curves *centres, const hm_point *origin, bool directed,
                          unsigned threads, hm_labeller **out, hm_error *err);

/* Measures the curves from `first` on, as many as fit, and gives them in `*part`. */
hm_status hm_label_batch_measure(hm_label_batch *batch, hm_labeller *labeller,
                                 const hm_curves *curves, size_t first, hm_curves *part,
                                 hm_error *err);

/* Gives the sink the batch's labels, with the ids of `ids`, and moves its position on. */
hm_status hm_label_batch_deliver(hm_label_batch *batch, const hm_numbering *numbering,
                                 const hm_curves *ids, const hm_origin *origins,
                                 const hm_label_sink *sink, hm_error *err);

#endif
