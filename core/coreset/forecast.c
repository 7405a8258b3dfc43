#include "core/coreset/forecast.h"

#include "core/coreset/state.h"

#include <string.h>

bool hm_forecast_holds(const hm_forecast *forecast, const hm_clusterer *clusterer)
{
    const hm_rough *a = &forecast->rough, *b = &clusterer->leaf.rough;
    /* The same centres are the same bits. NOLINTBEGIN(bugprone-suspicious-memory-comparison) */
    return hm_forecast_is_made(forecast) && a->count == b->count &&
           a->frame.units == b->frame.units && a->frame.origin.x == b->frame.origin.x &&
           a->frame.origin.y == b->frame.origin.y && a->frame.scale == b->frame.scale &&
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
    forecast->sketcher = clusterer->engine.sketcher;
    return hm_rough_copy(&forecast->rough, &clusterer->leaf.rough, err);
}

void hm_forecast_match(const hm_forecast *forecast, const hm_curves *curves, hm_match *matches)
{
    hm_subset all = {*curves, NULL, curves->count};
    forecast->sketcher.match(&forecast->rough, &all, 0, all.count, matches);
}

void hm_forecast_free(hm_forecast *forecast)
{
    hm_rough_free(&forecast->rough);
}

void hm_clusterer_expect(hm_clusterer *clusterer, const hm_matched *matched)
{
    clusterer->expected = matched;
}
