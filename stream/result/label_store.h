/* Labels that wait in temporary files for a cut or a numbering which needs all of them. */
#ifndef HM_RESULT_LABEL_STORE_H
#define HM_RESULT_LABEL_STORE_H

#include "core/geometry/labeller.h"
#include "stream/result/label_batch.h"
#include "stream/tracks/spool.h"

typedef struct {
    hm_spool rows, ids, origins;
    uint64_t count, origin_count;
    hm_bytes source; /* of the latest origin */
} hm_label_store;

hm_label_store hm_label_store_empty(void);
void hm_label_store_free(hm_label_store *store);

/* Measures `curves` through `batch`, and keeps the outcome. */
hm_status hm_label_store_add(hm_label_store *store, hm_label_batch *batch, hm_labeller *labeller,
                             const hm_curves *curves, hm_error *err);

/* Origins are matched to labels by their order. NULL adds unknown ones. */
hm_status hm_label_store_add_origins(hm_label_store *store, const hm_origin *origins, size_t count,
                                     hm_error *err);

/* The least distance beyond which lies at most the share `trim` of the weight. */
hm_status hm_label_store_find_cut(const hm_label_store *store, double trim, double *cut,
                                  hm_error *err);

/* Adds each curve within the cut to the tally of its centre, and the others to `outliers`. */
hm_status hm_label_store_tally(const hm_label_store *store, double cut, hm_tally *tallies,
                               hm_tally *outliers, hm_error *err);

hm_status hm_label_store_deliver(const hm_label_store *store, hm_label_batch *batch,
                                 const hm_numbering *numbering, const hm_label_sink *sink,
                                 hm_error *err);

#endif
