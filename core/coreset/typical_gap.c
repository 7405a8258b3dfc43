#include "core/coreset/typical_gap.h"

#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sketch/plane.h"

enum { TYPICAL_CURVES = 192, TYPICAL_CURVES_PER_CENTRE = 6 };

/* The farthest curves are left out, as a trim may leave them out too. */
static const double TYPICAL_SHARE = 0.9;

static int compare_gaps(const void *a, const void *b)
{
    float left = ((const hm_match *)a)->gap, right = ((const hm_match *)b)->gap;
    return (left > right) - (left < right);
}

/* Draws up to `wanted` stored curves in proportion to their weights. Returns how many. */
static size_t draw_by_weight(hm_clusterer *clusterer, size_t wanted, uint32_t *indices,
                             double *weights)
{
    const hm_store *store = &clusterer->store;
    hm_totals *totals = &clusterer->totals;
    double total = 0;
    for (size_t i = 0; i < store->curves.count; i++)
        total += hm_stored_estimate(store, &totals->ageing, i, clusterer->plan.coresets);
    hm_sampler sampler = hm_sampler_start(&totals->random);
    size_t count = 0;
    indices[0] = 0; /* in case rounding draws none */
    weights[0] = 1;
    for (size_t i = 0; i < store->curves.count && count < wanted; i++) {
        double weight = hm_stored_estimate(store, &totals->ageing, i, clusterer->plan.coresets);
        if (hm_sampler_take(&sampler, weight / total * (double)wanted, &totals->random)) {
            indices[count] = (uint32_t)i;
            weights[count++] = 1;
        }
    }
    return hm_max_size(count, 1);
}

hm_status hm_typical_gap2(hm_clusterer *clusterer, double *gap2, hm_error *err)
{
    hm_curves curves = hm_batch_view(&clusterer->store.curves);
    size_t wanted = hm_max_size(TYPICAL_CURVES, TYPICAL_CURVES_PER_CENTRE * clusterer->options.k);
    wanted = hm_min_size(wanted, curves.count);
    uint32_t *indices = HM_NEW(uint32_t, wanted);
    double *weights = HM_NEW(double, wanted);
    hm_match *matches = HM_NEW(hm_match, wanted);
    hm_bicriteria bicriteria = {0};
    hm_bicriteria_problem problem = {{curves, indices, 0}, weights, hm_clusterer_goal(clusterer)};
    hm_status status = indices && weights && matches ? HM_OK : hm_out_of_memory(err);
    if (status == HM_OK) {
        problem.members.count = draw_by_weight(clusterer, wanted, indices, weights);
        status = hm_bicriteria_solve(&problem, &clusterer->executor, &clusterer->totals.random,
                                     &bicriteria, matches, err);
    }
    if (status == HM_OK) {
        qsort(matches, problem.members.count, sizeof *matches, compare_gaps);
        size_t count = (size_t)ceil(TYPICAL_SHARE * (double)problem.members.count);
        *gap2 = 0;
        for (size_t i = 0; i < count; i++)
            *gap2 +=
                pow(matches[i].gap * hm_sketch_plane_unit(&bicriteria.plane), 2) / (double)count;
    }
    hm_bicriteria_free(&bicriteria);
    free(indices);
    free(weights);
    free(matches);
    return status;
}
