/* Drawing a coreset: the last reduction, which leaves the clusterer as it is. */
#include "core/base/scalar.h"
#include "core/coreset/coreset.h"
#include "core/coreset/tree.h"

size_t hm_coreset_count(const hm_clusterer *clusterer)
{
    return hm_tree_is_sampled(clusterer) ? clusterer->plan.coresets : 1;
}

static hm_status reduce_to_size(const hm_clusterer *clusterer, size_t index, hm_bucket *bucket,
                                hm_error *err)
{
    if (bucket->count <= clusterer->plan.coreset_size)
        return HM_OK;
    /* Without the clusterer's threads, so that several draws may run at once. */
    hm_executor executor = {clusterer->executor.sketcher, NULL};
    hm_random random = {hm_mix(clusterer->totals.random.state, index)};
    HM_TRY(hm_bucket_measure(bucket, hm_clusterer_goal(clusterer), &executor, &random, err));
    return hm_bucket_reduce(bucket, (double)clusterer->plan.coreset_size, &random, err);
}

static hm_status make_room(const hm_bucket *bucket, hm_coreset *out, hm_error *err)
{
    hm_curves stored = hm_batch_view(&bucket->store->curves);
    size_t count = 0, vertices = 0;
    for (size_t i = 0; i < bucket->count; i++) {
        count += bucket->masks[i] != 0;
        vertices += bucket->masks[i] ? hm_line_at(&stored, bucket->members[i]).count : 0;
    }
    out->positions = HM_NEW(uint64_t, count);
    out->inclusions = HM_NEW(double, count);
    out->errors = HM_NEW(double, count);
    if (!out->positions || !out->inclusions || !out->errors)
        return hm_out_of_memory(err);
    return hm_batch_reserve(&out->curves, count, vertices, 0, err);
}

static hm_status copy_survivors(const hm_bucket *bucket, double decay, hm_coreset *out,
                                hm_error *err)
{
    hm_curves stored = hm_batch_view(&bucket->store->curves);
    HM_TRY(make_room(bucket, out, err));
    for (size_t i = 0; i < bucket->count; i++) {
        if (!bucket->masks[i])
            continue;
        const hm_entry *entry = &bucket->store->entries[bucket->members[i]];
        size_t at = out->curves.count;
        out->positions[at] = entry->position;
        out->inclusions[at] = bucket->inclusions[i];
        out->errors[at] = entry->error;
        hm_curve curve = hm_curve_at(&stored, bucket->members[i]);
        /* Horvitz-Thompson: w / p. */
        HM_ASSERT(bucket->inclusions[i] > 0 && bucket->inclusions[i] <= entry->inclusion);
        curve.weight = bucket->weights[i] * decay / bucket->inclusions[i];
        HM_TRY(hm_batch_add(&out->curves, &curve, err));
    }
    return HM_OK;
}

hm_status hm_coreset_draw(const hm_clusterer *clusterer, size_t index, hm_coreset *out,
                          hm_error *err)
{
    *out = (hm_coreset){.curves.units = clusterer->store.curves.units};
    if (index >= clusterer->plan.coresets)
        return hm_fail(err, HM_ERR_ARGUMENT, "there is no coreset %zu", index);
    const hm_ageing *ageing = &clusterer->totals.ageing;
    hm_bucket bucket;
    hm_bucket_choice choice = {(uint16_t)(1U << index), HM_EVERY_PANE};
    hm_status status = hm_bucket_gather(&bucket, &clusterer->store, ageing, choice, err);
    if (status == HM_OK)
        status = reduce_to_size(clusterer, index, &bucket, err);
    if (status == HM_OK)
        status = copy_survivors(&bucket, hm_ageing_idle_decay(ageing), out, err);
    hm_bucket_free(&bucket);
    if (status != HM_OK)
        hm_coreset_free(out);
    return status;
}

void hm_coreset_free(hm_coreset *coreset)
{
    hm_batch_free(&coreset->curves);
    free(coreset->positions);
    free(coreset->inclusions);
    free(coreset->errors);
    *coreset = (hm_coreset){0};
}

hm_status hm_clusterer_export(const hm_clusterer *clusterer,
                              hm_status (*take)(void *context, const hm_curves *curves,
                                                hm_error *err),
                              void *context, hm_error *err)
{
    hm_coreset coreset;
    HM_TRY(hm_coreset_draw(clusterer, 0, &coreset, err));
    /* What is exported must be valid input again. */
    for (size_t i = 0; i < coreset.curves.count; i++)
        coreset.curves.weights[i] =
            hm_clamp(coreset.curves.weights[i], HM_MIN_WEIGHT, HM_MAX_WEIGHT);
    hm_curves curves = hm_batch_view(&coreset.curves);
    hm_error ignored;
    hm_status status = take(context, &curves, err ? err : &ignored);
    hm_coreset_free(&coreset);
    return status;
}
