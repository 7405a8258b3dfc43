#include "core/coreset/forecast.h"

#include "core/coreset/state.h"

#include <string.h>

bool hm_forecast_holds(const hm_forecast *forecast, const hm_clusterer *clusterer)
{
    const hm_bicriteria *a = &forecast->bicriteria, *b = &clusterer->leaf.bicriteria;
    /* The same centres are the same bits. NOLINTBEGIN(bugprone-suspicious-memory-comparison) */
    return hm_forecast_is_made(forecast) && a->count == b->count &&
           a->plane.units == b->plane.units && a->plane.origin.x == b->plane.origin.x &&
           a->plane.origin.y == b->plane.origin.y && a->plane.scale == b->plane.scale &&
           memcmp(a->centres, b->centres, a->count * sizeof *a->centres) == 0;
    /* NOLINTEND(bugprone-suspicious-memory-comparison) */
}

hm_status hm_forecast_update(hm_forecast *forecast, const hm_clusterer *clusterer, hm_error *err)
{
    if (clusterer && hm_forecast_holds(forecast, clusterer))
        return HM_OK;
    hm_forecast_free(forecast);
    if (!clusterer || !hm_leaf_samples(&clusterer->leaf))
        return HM_OK;
    forecast->sketcher = clusterer->executor.sketcher;
    return hm_bicriteria_copy(&forecast->bicriteria, &clusterer->leaf.bicriteria, err);
}

void hm_forecast_match(const hm_forecast *forecast, const hm_curves *curves, hm_match *matches)
{
    hm_subset all = {*curves, NULL, curves->count};
    forecast->sketcher.match(&forecast->bicriteria, &all, 0, all.count, matches);
}

void hm_forecast_free(hm_forecast *forecast)
{
    hm_bicriteria_free(&forecast->bicriteria);
}

void hm_clusterer_expect(hm_clusterer *clusterer, const hm_matched *matched)
{
    clusterer->expected = matched;
}
