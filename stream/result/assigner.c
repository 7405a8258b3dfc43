#include "stream/result/assigner.h"

#include "core/base/array.h"
#include "core/base/sized.h"

struct hm_assigner {
    hm_labeller *labeller;
    hm_label_sink sink;
    uint64_t position;
    uint32_t numbers[HM_MAX_K];
    uint32_t clusters[HM_LABELS_AT_ONCE];
    double distances[HM_LABELS_AT_ONCE];
};

void hm_label_options_init(hm_label_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_label_options){0}, sizeof *options);
}

hm_status hm_label_options_read(const hm_label_options *given, hm_label_options *full,
                                hm_error *err)
{
    hm_label_options_init(full, sizeof *full);
    return hm_sized_read(full, sizeof *full, given, "hm_label_options_init", err);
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
    assigner->sink = *sink;
    for (uint32_t i = 0; i < centres->curves.count; i++)
        assigner->numbers[i] = centres->numbers ? centres->numbers[i] : i;
    hm_status status = hm_labeller_create(&centres->curves,
                                          centres->has_plane_origin ? &centres->plane_origin : NULL,
                                          how.threads, &assigner->labeller, err);
    if (status == HM_OK)
        *out = assigner;
    else
        hm_assigner_destroy(assigner);
    return status;
}

hm_status hm_assigner_add(hm_assigner *assigner, const hm_curves *curves, hm_error *err)
{
    hm_error unwanted;
    for (size_t first = 0; first < curves->count; first += HM_LABELS_AT_ONCE) {
        size_t count = hm_min_size(curves->count - first, HM_LABELS_AT_ONCE);
        hm_curves part = hm_curves_slice(curves, first, count);
        HM_TRY(hm_labeller_assign(assigner->labeller, &part, assigner->clusters,
                                  assigner->distances, err));
        for (size_t i = 0; i < count; i++)
            assigner->clusters[i] = assigner->numbers[assigner->clusters[i]];
        hm_labels labels = {
            count,        assigner->position, assigner->clusters, assigner->distances,
            part.id_text, part.id_starts};
        assigner->position += count;
        HM_TRY(assigner->sink.take(assigner->sink.context, &labels, err ? err : &unwanted));
    }
    return HM_OK;
}

const hm_labeller *hm_assigner_labeller(const hm_assigner *assigner)
{
    return assigner->labeller;
}

void hm_assigner_destroy(hm_assigner *assigner)
{
    if (!assigner)
        return;
    hm_labeller_destroy(assigner->labeller);
    free(assigner);
}
