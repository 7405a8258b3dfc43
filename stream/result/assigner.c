/* Labelling curves against given centres. */
#include "stream/result/label_store.h"

#include <math.h>

struct hm_assigner {
    hm_label_options options;
    hm_label_sink sink;
    hm_labeller *labeller;
    hm_numbering numbering;
    hm_label_batch batch;
    bool waits;
    hm_label_store store;
};

static bool needs_own_cut(const hm_label_options *how, const hm_centres *centres)
{
    return how->trim > 0 && how->trim != centres->trim;
}

static hm_status take_centres(hm_assigner *assigner, const hm_centres *centres, hm_error *err)
{
    const hm_label_options *how = &assigner->options;
    hm_labeller *labeller;
    HM_TRY(hm_labeller_for(&centres->curves,
                           centres->has_plane_origin ? &centres->plane_origin : NULL,
                           centres->directed || how->directed, how->threads, &labeller, err));
    hm_labeller_destroy(assigner->labeller);
    assigner->labeller = labeller;
    hm_numbering *numbering = &assigner->numbering;
    for (size_t i = 0; i < centres->curves.count; i++) {
        numbering->numbers[i] = centres->numbers[i];
        numbering->rms_distances[i] = centres->rms_distances ? centres->rms_distances[i] : NAN;
    }
    numbering->outlier_distance = how->trim == 0 ? INFINITY : centres->outlier_distance;
    return HM_OK;
}

hm_status hm_assigner_create(const hm_centres *centres, const hm_label_options *options,
                             const hm_label_sink *sink, hm_assigner **out, hm_error *err)
{
    *out = NULL;
    hm_label_options how;
    HM_TRY(hm_label_options_read(options, &how, err));
    hm_assigner *assigner = HM_NEW(hm_assigner, 1);
    if (!assigner)
        return hm_out_of_memory(err);
    assigner->options = how;
    assigner->sink = *sink;
    assigner->batch.position = how.position;
    assigner->batch.details = how.details;
    assigner->waits = needs_own_cut(&how, centres);
    assigner->store = hm_label_store_empty();
    hm_status status = take_centres(assigner, centres, err);
    if (status == HM_OK)
        *out = assigner;
    else
        hm_assigner_destroy(assigner);
    return status;
}

hm_status hm_assigner_set_centres(hm_assigner *assigner, const hm_centres *centres, hm_error *err)
{
    if (assigner->waits || needs_own_cut(&assigner->options, centres))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "the centres can change only while `trim` is their own, or 0");
    return take_centres(assigner, centres, err);
}

hm_status hm_assigner_add(hm_assigner *assigner, const hm_curves *curves, const hm_origin *origins,
                          hm_error *err)
{
    hm_label_batch *batch = &assigner->batch;
    if (assigner->waits && batch->details)
        HM_TRY(hm_label_store_add_origins(&assigner->store, origins, curves->count, err));
    if (assigner->waits)
        return hm_label_store_add(&assigner->store, batch, assigner->labeller, curves, err);
    for (size_t first = 0; first < curves->count; first += batch->count) {
        hm_curves part;
        HM_TRY(hm_label_batch_measure(batch, assigner->labeller, curves, first, &part, err));
        HM_TRY(hm_label_batch_deliver(batch, &assigner->numbering, &part,
                                      origins ? origins + first : NULL, &assigner->sink, err));
    }
    return HM_OK;
}

bool hm_assigner_waits(const hm_assigner *assigner)
{
    return assigner->waits;
}

hm_status hm_assigner_finish(hm_assigner *assigner, hm_error *err)
{
    hm_label_store *store = &assigner->store;
    if (store->count == 0)
        return HM_OK;
    HM_TRY(hm_label_store_find_cut(store, assigner->options.trim,
                                   &assigner->numbering.outlier_distance, err));
    HM_TRY(hm_label_store_deliver(store, &assigner->batch, &assigner->numbering, &assigner->sink,
                                  err));
    hm_label_store_free(store);
    *store = hm_label_store_empty();
    return HM_OK;
}

void hm_assigner_destroy(hm_assigner *assigner)
{
    if (!assigner)
        return;
    hm_labeller_destroy(assigner->labeller);
    hm_label_store_free(&assigner->store);
    free(assigner);
}
