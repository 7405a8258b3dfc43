/* Made-up tracks that follow a few bending routes between shared ports, for trying things out. */
#ifndef HAUSMEANS_GENERATOR_H
#define HAUSMEANS_GENERATOR_H

#include "base.h"

#define HM_MAX_NOISE 100

typedef struct {
    size_t size;     /* set by hm_generator_options_init */
    size_t routes;   /* default 8 */
    size_t vertices; /* in a track; default 16 */
    double noise;    /* scales how far tracks stray from their route; default 1 */
    uint64_t seed;   /* the same options give the same tracks, however many are taken; default 0 */
    hm_units units;  /* whole metres, or degrees in the open Atlantic; default HM_PLANAR */
} hm_generator_options;

typedef struct hm_generator hm_generator;

HM_API void hm_generator_options_init(hm_generator_options *options, size_t size);

/* `options` may be NULL for the defaults. */
HM_API hm_status hm_generator_create(const hm_generator_options *options, hm_generator **out,
                                     hm_error *err);

/* The next tracks: at most `most`, and at least one unless that is 0. Valid until the next call. */
HM_API hm_curves hm_generator_next(hm_generator *generator, size_t most);

HM_API void hm_generator_destroy(hm_generator *generator);

#endif
