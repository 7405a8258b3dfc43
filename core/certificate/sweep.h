/* Branch and bound over the boxes of a space: an upper bound on the gain of any one centre. */
#ifndef HM_CERTIFICATE_SWEEP_H
#define HM_CERTIFICATE_SWEEP_H

#include "core/base/pool.h"
#include "core/certificate/budget.h"
#include "core/certificate/prices.h"

typedef struct hm_sweeper hm_sweeper;

typedef struct {
    double enough;   /* a box whose bound is no higher is done with */
    double alarm;    /* a point that gains more stops the sweep */
    double deadline; /* as does the budget having spent this */
} hm_sweep_limits;

typedef struct {
    double bound; /* holds however the sweep stopped, but for the rounding of sums */
    bool finished;
    const double *alarming; /* the point that stopped it, or NULL; valid until it goes on */
} hm_sweep_result;

hm_status hm_sweeper_create(const hm_space *space, hm_pool *pool, hm_budget *budget,
                            hm_sweeper **out, hm_error *err);
void hm_sweeper_destroy(hm_sweeper *sweeper);

void hm_sweep_begin(hm_sweeper *sweeper, const hm_prices *prices, const double *box);

/* Goes on from where it stopped. The prices may have been lowered meanwhile, but not raised. */
hm_sweep_result hm_sweep_on(hm_sweeper *sweeper, hm_sweep_limits limits);

#endif
