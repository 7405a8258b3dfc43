#include "core/geometry/earth.h"
#include "core/geometry/hausdorff.h"

static hm_status distance_on_earth(hm_line a, hm_line b, hm_batch *pair, double *distance,
                                   hm_error *err)
{
    hm_batch_clear(pair);
    HM_TRY(hm_batch_add_line(pair, a, err));
    HM_TRY(hm_batch_add_line(pair, b, err));
    hm_curves both = hm_batch_view(pair);
    hm_plane_project(hm_earth_middle(&both), pair->vertices, a.count + b.count, pair->vertices);
    *distance = sqrt(hm_hausdorff2(hm_line_at(&both, 0), hm_line_at(&both, 1)));
    return HM_OK;
}

hm_status hm_curves_distance(const hm_curves *a, const hm_curves *b, double *distances,
                             hm_error *err)
{
    if (a->count != b->count)
        return hm_fail(err, HM_ERR_ARGUMENT, "%zu curves cannot be paired with %zu", a->count,
                       b->count);
    HM_TRY(hm_curves_check(a, 1, err));
    HM_TRY(hm_curves_check(b, 1, err));
    if (a->units != b->units)
        return hm_fail(err, HM_ERR_DATA, "mixed units: one side is in %s and the other in %s",
                       hm_units_name(a->units), hm_units_name(b->units));
    hm_batch pair = {0};
    hm_status status = HM_OK;
    for (size_t i = 0; i < a->count && status == HM_OK; i++) {
        if (a->units == HM_LONLAT)
            status =
                distance_on_earth(hm_line_at(a, i), hm_line_at(b, i), &pair, &distances[i], err);
        else
            distances[i] = sqrt(hm_hausdorff2(hm_line_at(a, i), hm_line_at(b, i)));
    }
    hm_batch_free(&pair);
    return status;
}
