/* Made-up traffic: tracks that follow a few bending routes between shared ports. */
#ifndef CLI_TRAFFIC_H
#define CLI_TRAFFIC_H

#include "options/options.h"

typedef struct traffic traffic;

/* NULL if memory runs out. The same arguments give the same tracks, whatever their count. */
traffic *traffic_create(const demo_options *options, uint64_t seed, hm_units units);

/* The next tracks: at least one and at most `most`. They are valid until the next call. */
hm_curves traffic_next(traffic *source, size_t most);

/* Accepts NULL. */
void traffic_destroy(traffic *source);

#endif
