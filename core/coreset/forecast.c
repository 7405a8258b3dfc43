#include "core/coreset/forecast.h"

#include "core/coreset/state.h"

bool hm_forecast_holds(const hm_forecast *forecast, const hm_clusterer *clusterer)
{
    return hm_forecast_is_made(forecast) &&
           hm_bicriteria_equal(&forecast->bicriteria, &clusterer->leaf.bicriteria);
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

hm_status hm_forecast_match(const hm_forecast *forecast, const hm_curves *curves, hm_match *matches)
{
    hm_subset all = {*curves, NULL, curves->count};
    return hm_bicriteria_match(&forecast->bicriteria, &all,
                               &(hm_executor){forecast->sketcher, NULL}, matches, NULL);
}

void hm_forecast_free(hm_forecast *forecast)
{
    hm_bicriteria_free(&forecast->bicriteria);
}

void hm_clusterer_expect(hm_clusterer *clusterer, const hm_matched *matched)
{
    clusterer->expected = matched;
}
