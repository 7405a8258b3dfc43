#include "core/geometry/labeller.h"

#include "core/geometry/earth.h"
#include "core/geometry/nearest.h"

struct hm_labeller {
    hm_units units;
    hm_point origin;
    hm_batch centres; /* in the plane */
    hm_batch projected;
    hm_tally *tallies;
    uint64_t assigned;
    hm_pool *pool;
};

static hm_status set_up(hm_labeller *labeller, const hm_curves *centres, const hm_point *origin,
                        unsigned threads, hm_error *err)
{
    HM_TRY(hm_pool_create(threads, &labeller->pool, err));
    labeller->units = centres->units;
    labeller->tallies = HM_NEW(hm_tally, centres->count);
    if (!labeller->tallies)
        return hm_out_of_memory(err);
    if (centres->units == HM_PLANAR)
        return hm_batch_assign(&labeller->centres, centres, err);
    labeller->origin = origin ? *origin : hm_earth_middle(centres);
    hm_curve point = hm_plain_curve((hm_line){&labeller->origin, 1});
    hm_error cause;
    if (hm_curve_check(&point, HM_LONLAT, &cause) != HM_OK)
        return hm_fail(err, HM_ERR_DATA, "the plane's origin: %s", cause.message);
    return hm_earth_project(centres, labeller->origin, NULL, &labeller->centres, err);
}

hm_status hm_labeller_create(const hm_curves *centres, const hm_point *origin, unsigned threads,
                             hm_labeller **out, hm_error *err)
{
    *out = NULL;
    if (centres->count == 0 || centres->count > UINT32_MAX)
        return hm_fail(err, HM_ERR_DATA, "there are %zu centres to assign curves to",
                       centres->count);
    HM_TRY(hm_curves_check(centres, 1, err));
    hm_labeller *labeller = HM_NEW(hm_labeller, 1);
    if (!labeller)
        return hm_out_of_memory(err);
    hm_status status = set_up(labeller, centres, origin, threads, err);
    if (status == HM_OK)
        *out = labeller;
    else
        hm_labeller_destroy(labeller);
    return status;
}

hm_status hm_labeller_assign(hm_labeller *labeller, const hm_curves *curves, uint32_t *labels,
                             double *distances, hm_error *err)
{
    HM_TRY(hm_curves_check(curves, labeller->assigned + 1, err));
    if (curves->count > 0 && curves->units != labeller->units)
        return hm_fail(err, HM_ERR_DATA,
                       "mixed units: the centres are in %s and the curves in %s; `planar` or "
                       "`lonlat` sets both",
                       hm_units_name(labeller->units), hm_units_name(curves->units));
    hm_curves planar = *curves, centres = hm_batch_view(&labeller->centres);
    if (curves->units == HM_LONLAT) {
        HM_TRY(
            hm_earth_project(curves, labeller->origin, labeller->pool, &labeller->projected, err));
        planar = hm_batch_view(&labeller->projected);
    }
    HM_TRY(hm_nearest(&planar, &centres, labeller->pool, labels, distances, err));
    for (size_t i = 0; i < curves->count; i++) {
        hm_tally *tally = &labeller->tallies[labels[i]];
        tally->weight += hm_weight_at(curves, i);
        tally->cost += hm_weight_at(curves, i) * distances[i];
        distances[i] = sqrt(distances[i]);
    }
    labeller->assigned += curves->count;
    return HM_OK;
}

const hm_tally *hm_labeller_tallies(const hm_labeller *labeller, size_t *count)
{
    *count = labeller->centres.count;
    return labeller->tallies;
}

void hm_labeller_destroy(hm_labeller *labeller)
{
    if (!labeller)
        return;
    hm_pool_destroy(labeller->pool);
    hm_batch_free(&labeller->centres);
    hm_batch_free(&labeller->projected);
    free(labeller->tallies);
    free(labeller);
}
