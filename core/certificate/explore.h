/* Looks for centres that gain more than the fit's candidates do. */
#ifndef HM_CERTIFICATE_EXPLORE_H
#define HM_CERTIFICATE_EXPLORE_H

#include "core/base/pool.h"
#include "core/certificate/climb.h"
#include "core/certificate/fit.h"

typedef struct {
    hm_fit *fit;
    hm_pool *pool;
    hm_random random;
    size_t planned, capacity;
    hm_climb *climbs;
    double *points;  /* one for each climb, and a spare */
    uint32_t *drawn; /* slots, in proportion to their charges */
    hm_probe probes[HM_SHARES];
} hm_explorer;

/* The caller frees it on failure too. */
hm_status hm_explorer_init(hm_explorer *explorer, hm_fit *fit, hm_pool *pool, uint64_t seed,
                           hm_error *err);
void hm_explorer_free(hm_explorer *explorer);

/* Climbs from some candidates and from some curves, and offers the fit where the climbs end. */
hm_status hm_explore(hm_explorer *explorer, hm_error *err);

/* Climbs from one point of a region. The result is valid until the explorer is next used. */
hm_climb hm_explore_from(hm_explorer *explorer, size_t region, const double *point);

#endif
