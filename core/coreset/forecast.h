/* Speculative matching: curves are matched ahead of hm_clusterer_add, on the thread that decoded
 * them, against a copy of the leaf's centres (the forecast). Moving vertices from one core's cache
 * to another's can take longer than matching them. It never changes a result. */
#ifndef HM_CORESET_FORECAST_H
#define HM_CORESET_FORECAST_H

#include "core/coreset/sketch/sketch.h"
#include "hausmeans/clusterer.h"

/* A copy of the centres that a clusterer matches arriving curves with. All zeros is none. */
typedef struct {
    hm_bicriteria bicriteria;
    hm_sketcher sketcher;
} hm_forecast;

/* Curves that have passed hm_curves_check, and their matches if there is a forecast. */
typedef struct {
    hm_curves curves;
    const hm_match *matches;
    const hm_forecast *forecast; /* may be NULL */
} hm_matched;

/* On the clusterer's thread. Leaves none if `clusterer` is NULL or keeps every curve. */
hm_status hm_forecast_update(hm_forecast *forecast, const hm_clusterer *clusterer, hm_error *err);

static inline bool hm_forecast_is_made(const hm_forecast *forecast)
{
    return forecast->bicriteria.count > 0;
}

/* Whether the clusterer still has those centres. */
bool hm_forecast_holds(const hm_forecast *forecast, const hm_clusterer *clusterer);

/* On any thread. The curves are valid, and in the units of the forecast's plane. */
hm_status hm_forecast_match(const hm_forecast *forecast, const hm_curves *curves,
                            hm_match *matches);

void hm_forecast_free(hm_forecast *forecast);

/* Until this is called again with NULL, adding that very view of the curves skips their check
 * and uses their matches. */
void hm_clusterer_expect(hm_clusterer *clusterer, const hm_matched *matched);

#endif
