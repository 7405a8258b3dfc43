#include "stream/result/label_batch.h"

#include "core/base/array.h"
#include "core/base/sized.h"

#include <math.h>

void hm_label_options_init(hm_label_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_label_options){.trim = NAN}, sizeof *options);
}

hm_status hm_label_options_read(const hm_label_options *given, hm_label_options *full,
                                hm_error *err)
{
    hm_label_options_init(full, sizeof *full);
    HM_TRY(hm_sized_read(full, sizeof *full, given, "hm_label_options_init", err));
    if (full->trim < 0 || full->trim >= 1)
        return hm_fail(err, HM_ERR_ARGUMENT, "`trim` must be at least 0 and below 1");
    return HM_OK;
}

hm_status hm_labeller_for(const hm_curves *centres, const hm_point *origin, bool directed,
                          unsigned threads, hm_labeller **out, hm_error *err)
{
    hm_labeller_options how;
    hm_labeller_options_init(&how, sizeof how);
    how.directed = directed;
    how.threads = threads;
    how.origin = origin;
    return hm_labeller_create_with(centres, &how, out, err);
}

hm_status hm_label_batch_measure(hm_label_batch *batch, hm_labeller *labeller,
                                 const hm_curves *curves, size_t first, hm_curves *part,
                                 hm_error *err)
{
    batch->count = hm_min_size(curves->count - first, HM_LABELS_AT_ONCE);
    *part = hm_curves_slice(curves, first, batch->count);
    return hm_labeller_assign_details(labeller, part, batch->nearest, batch->distances, NULL,
                                      batch->details ? batch->forward : NULL, err);
}

hm_status hm_label_batch_deliver(hm_label_batch *batch, const hm_numbering *numbering,
                                 const hm_curves *ids, const hm_origin *origins,
                                 const hm_label_sink *sink, hm_error *err)
{
    for (size_t i = 0; i < batch->count; i++) {
        bool is_outlier = batch->distances[i] > numbering->outlier_distance;
        batch->clusters[i] = is_outlier ? HM_OUTLIER : numbering->numbers[batch->nearest[i]];
    }
    hm_labels labels = {.count = batch->count,
                        .position = batch->position,
                        .clusters = batch->clusters,
                        .distances = batch->distances,
                        .id_text = ids->id_text,
                        .id_starts = ids->id_starts};
    if (batch->details) {
        for (size_t i = 0; i < batch->count; i++) {
            double rms = numbering->rms_distances[batch->nearest[i]];
            batch->scores[i] = batch->distances[i] == 0 && rms == 0 ? 0 : batch->distances[i] / rms;
        }
        labels.forward = batch->forward;
        labels.scores = batch->scores;
        labels.origins = origins;
    }
    batch->position += batch->count;
    hm_error unwanted;
    return sink->take(sink->context, &labels, err ? err : &unwanted);
}
