/* A clusterer's life: making, copying, describing and destroying it. */
#include "core/base/cpu.h"
#include "core/base/sized.h"
#include "core/coreset/coreset.h"
#include "core/coreset/tree.h"

#include <string.h>

void hm_metric_options_init(hm_metric_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_metric_options){0}, sizeof *options);
}

static hm_status set_up(hm_clusterer *clusterer, const hm_options *options,
                        const hm_metric_options *given, hm_error *err)
{
    hm_metric_options metric = {0};
    HM_TRY(hm_sized_read(&metric, sizeof metric, given, "hm_metric_options_init", err));
    clusterer->directed = metric.directed;
    HM_TRY(hm_options_read(options, &clusterer->options, err));
    const hm_options *own = &clusterer->options;
    clusterer->plan = hm_plan_for(own);
    clusterer->totals = (hm_totals){.only_segments = true,
                                    .ageing = {own->window, own->half_life, {0, NAN}, NAN},
                                    .random = {hm_mix(own->seed, 0)},
                                    .thinned_until = {0, NAN}};
    hm_cpu level = hm_cpu_level();
    clusterer->executor.sketcher = HM_FOR_CPU(level, hm_sketcher)();
    HM_TRY(hm_pool_create(own->threads, &clusterer->executor.pool, err));
    clusterer->matches = HM_NEW(hm_match, HM_INTAKE_CURVES);
    clusterer->info = HM_NEW(hm_clusterer_info, 1);
    return clusterer->matches && clusterer->info ? HM_OK : hm_out_of_memory(err);
}

static hm_status keep_if_whole(hm_status status, hm_clusterer **clusterer)
{
    if (status != HM_OK) {
        hm_clusterer_destroy(*clusterer);
        *clusterer = NULL;
    }
    return status;
}

hm_status hm_clusterer_create(const hm_options *options, hm_clusterer **out, hm_error *err)
{
    return hm_clusterer_create_with(options, NULL, out, err);
}

hm_status hm_clusterer_create_with(const hm_options *options, const hm_metric_options *metric,
                                   hm_clusterer **out, hm_error *err)
{
    *out = HM_NEW(hm_clusterer, 1);
    if (!*out)
        return hm_out_of_memory(err);
    return keep_if_whole(set_up(*out, options, metric, err), out);
}

void hm_clusterer_set_auto(hm_clusterer *clusterer, bool auto_k, bool auto_segments)
{
    clusterer->auto_k = auto_k;
    clusterer->auto_segments = auto_segments;
}

hm_status hm_clusterer_raise_k(hm_clusterer *clusterer, size_t k, hm_error *err)
{
    hm_options wanted = clusterer->options, checked;
    if (k <= wanted.k)
        return HM_OK;
    if (hm_tree_is_thinned(clusterer))
        return hm_fail(err, HM_ERR_DATA,
                       "the curves were sampled for k = %zu and cannot serve the larger k = %zu; "
                       "summarize them again with `k=%zu`",
                       wanted.k, k, k);
    wanted.k = k;
    HM_TRY(hm_options_read(&wanted, &checked, err));
    size_t size = hm_max_size(hm_plan_for(&checked).coreset_size, clusterer->plan.coreset_size);
    clusterer->options = checked;
    clusterer->plan = hm_plan_with(&checked, size, clusterer->plan.coresets);
    hm_tree_forget(clusterer); /* a leaf may be left from curves that a window has forgotten */
    return HM_OK;
}

hm_status hm_clusterer_assign(hm_clusterer *copy, const hm_clusterer *from, hm_error *err)
{
    copy->directed = from->directed;
    copy->plan = from->plan;
    copy->totals = from->totals;
    HM_TRY(hm_store_assign(&copy->store, &from->store, err));
    HM_TRY(hm_identity_assign(&copy->identity, &from->identity, err));
    HM_TRY(hm_leaf_copy(&copy->leaf, &from->leaf, err));
    hm_last_centres last = hm_clusterer_last_centres(from);
    return hm_clusterer_set_last_centres(copy, &last, err);
}

hm_status hm_clusterer_copy(const hm_clusterer *clusterer, unsigned threads, hm_clusterer **out,
                            hm_error *err)
{
    hm_options options = clusterer->options;
    options.threads = threads;
    HM_TRY(hm_clusterer_create(&options, out, err));
    hm_clusterer_set_auto(*out, clusterer->auto_k, clusterer->auto_segments);
    return keep_if_whole(hm_clusterer_assign(*out, clusterer, err), out);
}

void hm_clusterer_count_skipped(hm_clusterer *clusterer, uint64_t records)
{
    clusterer->totals.skipped += records;
}

void hm_clusterer_count_dropped(hm_clusterer *clusterer, const uint64_t dropped[HM_DROP_SLOTS])
{
    uint64_t *counts = clusterer->totals.dropped;
    for (size_t i = 0; i < HM_DROP_SLOTS; i++)
        counts[i] += dropped[i] < UINT64_MAX - counts[i] ? dropped[i] : UINT64_MAX - counts[i];
}

const hm_clusterer_info *hm_clusterer_describe(const hm_clusterer *clusterer)
{
    const hm_totals *totals = &clusterer->totals;
    *clusterer->info = (hm_clusterer_info){.options = clusterer->options,
                                           .coreset_size = clusterer->plan.coreset_size,
                                           .units = clusterer->store.curves.units,
                                           .curves = totals->curves,
                                           .skipped = totals->skipped,
                                           .weight = hm_tree_weight(clusterer) *
                                                     hm_ageing_idle_decay(&totals->ageing),
                                           .only_segments = totals->only_segments,
                                           .sampled = hm_tree_is_sampled(clusterer),
                                           .directed = clusterer->directed,
                                           .auto_k = clusterer->auto_k,
                                           .auto_segments = clusterer->auto_segments,
                                           .time = totals->ageing.now};
    memcpy(clusterer->info->dropped, totals->dropped, sizeof totals->dropped);
    return clusterer->info;
}

hm_last_centres hm_clusterer_last_centres(const hm_clusterer *clusterer)
{
    const uint32_t *numbers = clusterer->last_numbers;
    return (hm_last_centres){hm_batch_view(&clusterer->last_centres), numbers,
                             numbers ? numbers + clusterer->last_centres.count : NULL};
}

hm_status hm_clusterer_set_last_centres(hm_clusterer *clusterer, const hm_last_centres *last,
                                        hm_error *err)
{
    size_t count = last->centres.count;
    hm_batch centres = {0};
    uint32_t *numbers = HM_NEW(uint32_t, 2 * count);
    if (!numbers || hm_batch_assign(&centres, &last->centres, err) != HM_OK) {
        free(numbers);
        hm_batch_free(&centres);
        return hm_out_of_memory(err);
    }
    if (count > 0)
        memcpy(numbers, last->numbers, count * sizeof *numbers);
    if (count > 0 && last->generations)
        memcpy(numbers + count, last->generations, count * sizeof *numbers);
    hm_batch_free(&clusterer->last_centres);
    free(clusterer->last_numbers);
    clusterer->last_centres = centres;
    clusterer->last_numbers = numbers;
    return HM_OK;
}

void hm_clusterer_destroy(hm_clusterer *clusterer)
{
    if (!clusterer)
        return;
    hm_pool_destroy(clusterer->executor.pool);
    hm_store_free(&clusterer->store);
    hm_leaf_free(&clusterer->leaf);
    hm_identity_free(&clusterer->identity);
    hm_batch_free(&clusterer->last_centres);
    free(clusterer->last_numbers);
    free(clusterer->matches);
    free(clusterer->info);
    free(clusterer);
}
