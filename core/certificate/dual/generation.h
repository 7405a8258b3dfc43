/* Column generation: looks for centres that gain more than the dual's candidates do. */
#ifndef HM_CERTIFICATE_DUAL_GENERATION_H
#define HM_CERTIFICATE_DUAL_GENERATION_H

#include "core/base/pool.h"
#include "core/certificate/dual/dual.h"
#include "core/certificate/gain/ascent.h"

typedef struct {
    hm_dual *dual;
    hm_pool *pool;
    hm_random random;
    size_t planned, capacity;
    hm_ascent *ascents;
    double *points;  /* one for each ascent, and a spare */
    uint32_t *drawn; /* slots, in proportion to their weighted multipliers */
    hm_probe probes[HM_PARALLEL_TASKS];
} hm_generator;

/* The caller frees it on failure too. */
hm_status hm_generator_init(hm_generator *generator, hm_dual *dual, hm_pool *pool, uint64_t seed,
                            hm_error *err);
void hm_generator_free(hm_generator *generator);

/* Ascends from some candidates and from some curves, and offers the dual where the ascents end. */
hm_status hm_generate(hm_generator *generator, hm_error *err);

/* Ascends from one point of a region. The result is valid until the generator is next used. */
hm_ascent hm_generate_from(hm_generator *generator, size_t region, const double *point);

#endif
