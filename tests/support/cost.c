#include "tests/support/cost.h"

#include "core/base/array.h"
#include "core/geometry/nearest.h"
#include "tests/support/require.h"

hm_status exact_cost_of(const hm_curves *curves, const hm_curves *centres, double *cost,
                        hm_error *err)
{
    uint32_t *labels = HM_NEW(uint32_t, curves->count);
    double *distances2 = HM_NEW(double, curves->count);
    hm_status status = labels && distances2
                           ? hm_nearest_by(curves, centres, false, NULL, labels, distances2, err)
                           : hm_out_of_memory(err);
    *cost = 0;
    for (size_t i = 0; status == HM_OK && i < curves->count; i++)
        *cost += hm_weight_at(curves, i) * distances2[i];
    free(labels);
    free(distances2);
    return status;
}

double cost_of(const hm_batch *curves, const hm_batch *centres)
{
    hm_error err;
    hm_curves members = hm_batch_view(curves), routes = hm_batch_view(centres);
    double cost;
    require(exact_cost_of(&members, &routes, &cost, &err), &err);
    return cost;
}
