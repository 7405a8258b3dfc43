/* Spatial branch and bound over the boxes of a space: an upper bound on the gain of one centre. */
#ifndef HM_CERTIFICATE_GAIN_BOX_SEARCH_H
#define HM_CERTIFICATE_GAIN_BOX_SEARCH_H

#include "core/base/pool.h"
#include "core/certificate/gain/multipliers.h"
#include "core/certificate/space/budget.h"

typedef struct hm_box_search hm_box_search;

typedef struct {
    double threshold; /* a box whose bound is no higher is done with */
    double violation; /* a point that gains more stops the box search */
    double deadline;  /* as does the budget having spent this */
} hm_box_limits;

typedef struct {
    double bound; /* holds however the box search stopped, but for the rounding of sums */
    bool finished;
    const double *violator; /* the point that stopped it, or NULL; valid until it goes on */
} hm_box_result;

hm_status hm_box_search_create(const hm_space *space, hm_pool *pool, hm_budget *budget,
                               hm_box_search **out, hm_error *err);
void hm_box_search_destroy(hm_box_search *search);

void hm_box_search_begin(hm_box_search *search, const hm_multipliers *prepared, const double *box);

/* Goes on from where it stopped. The multipliers may have been lowered meanwhile, but not raised.
 */
hm_box_result hm_box_search_resume(hm_box_search *search, hm_box_limits limits);

#endif
