/* Branch and bound over the boxes of a space: an upper bound on the gain of any one centre. */
#ifndef HM_CERTIFICATE_SWEEP_H
#define HM_CERTIFICATE_SWEEP_H

#include "core/base/pool.h"
#include "core/certificate/budget.h"
#include "core/certificate/prices.h"

enum { HM_MOST_FINDS = 32 };

typedef struct hm_sweeper hm_sweeper;

typedef struct {
    const double *box;
    double known;     /* a gain that some point of the box has */
    double slack;     /* how far above that the bound may end */
    double allowance; /* of work */
} hm_sweep_task;

typedef struct {
    double bound;  /* holds however the sweep ended, but for the rounding of sums */
    double best;   /* the largest gain met, or the known one */
    bool finished; /* else the allowance or the budget ran out */
    size_t find_count;
    const double *finds; /* points that beat the known gain, until the next sweep */
} hm_sweep_result;

hm_status hm_sweeper_create(const hm_space *space, hm_pool *pool, hm_budget *budget,
                            hm_sweeper **out, hm_error *err);
void hm_sweeper_destroy(hm_sweeper *sweeper);

hm_sweep_result hm_sweep(hm_sweeper *sweeper, const hm_prices *prices, hm_sweep_task task);

#endif
