#include "tests/support/clusterers.h"

#include "tests/support/require.h"

#include <string.h>

hm_options options_with(size_t k, size_t coreset_size, uint64_t seed)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = k;
    options.coreset_size = coreset_size;
    options.seed = seed;
    options.threads = 1;
    return options;
}

hm_curves part_of(const hm_batch *curves, size_t first, size_t count)
{
    hm_curves all = hm_batch_view(curves);
    return hm_curves_slice(&all, first, count);
}

void add_curves(hm_clusterer *clusterer, hm_curves curves)
{
    hm_error err;
    require(hm_clusterer_add(clusterer, &curves, &err), &err);
}

static hm_clusterer *made_with(hm_options options, bool directed, hm_curves curves)
{
    hm_error err;
    hm_clusterer *clusterer;
    hm_metric_options metric = {sizeof metric, directed};
    require(hm_clusterer_create_with(&options, &metric, &clusterer, &err), &err);
    add_curves(clusterer, curves);
    return clusterer;
}

hm_clusterer *clusterer_of(hm_options options, hm_curves curves)
{
    return made_with(options, false, curves);
}

hm_clusterer *directed_clusterer_of(hm_options options, hm_curves curves)
{
    return made_with(options, true, curves);
}

hm_coreset coreset_of(const hm_clusterer *clusterer, size_t index)
{
    hm_error err;
    hm_coreset coreset;
    require(hm_coreset_draw(clusterer, index, &coreset, &err), &err);
    return coreset;
}

double estimated_cost(const hm_clusterer *clusterer, const hm_batch *centres)
{
    size_t count = hm_coreset_count(clusterer);
    double sum = 0;
    for (size_t index = 0; index < count; index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        if (centres)
            sum += cost_of(&coreset.curves, centres);
        for (size_t i = 0; !centres && i < coreset.curves.count; i++)
            sum += coreset.curves.weights[i];
        hm_coreset_free(&coreset);
    }
    return sum / (double)count;
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return size == 0 || memcmp(a, b, size) == 0;
}

static bool coresets_agree(const hm_coreset *a, const hm_coreset *b)
{
    const hm_batch *left = &a->curves, *right = &b->curves;
    size_t count = left->count, column = count * sizeof(double);
    if (count != right->count || count == 0)
        return count == right->count;
    return same_bytes(left->starts, right->starts, (count + 1) * sizeof(size_t)) &&
           same_bytes(left->id_starts, right->id_starts, (count + 1) * sizeof(size_t)) &&
           same_bytes(left->vertices, right->vertices, left->starts[count] * sizeof(hm_point)) &&
           same_bytes(left->id_text, right->id_text, left->id_starts[count]) &&
           same_bytes(left->weights, right->weights, column) &&
           same_bytes(a->positions, b->positions, column) &&
           same_bytes(a->inclusions, b->inclusions, column) &&
           same_bytes(a->errors, b->errors, column);
}

bool clusterers_agree(const hm_clusterer *a, const hm_clusterer *b)
{
    const hm_clusterer_info *left = hm_clusterer_describe(a), *right = hm_clusterer_describe(b);
    bool agree = left->curves == right->curves && left->skipped == right->skipped &&
                 left->weight == right->weight && left->units == right->units &&
                 left->sampled == right->sampled && left->only_segments == right->only_segments &&
                 hm_coreset_count(a) == hm_coreset_count(b);
    for (size_t i = 0; agree && i < hm_coreset_count(a); i++) {
        hm_coreset first = coreset_of(a, i), second = coreset_of(b, i);
        agree = coresets_agree(&first, &second);
        hm_coreset_free(&first);
        hm_coreset_free(&second);
    }
    return agree;
}
