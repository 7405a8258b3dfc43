/* The sizes that follow from a clusterer's options. */
#ifndef HM_CORESET_PLAN_H
#define HM_CORESET_PLAN_H

#include "core/coreset/options.h"

typedef struct {
    size_t coreset_size;
    size_t coresets;
    size_t kept_curves; /* a reduction leaves this many, counted once for each coreset */
    size_t most_curves; /* the next is due at this many */
    size_t most_bytes;  /* or at this many bytes of vertices and ids */
} hm_plan;

hm_plan hm_plan_for(const hm_options *options);

/* The same, with the size and number of coresets given. */
hm_plan hm_plan_with(const hm_options *options, size_t coreset_size, size_t coresets);

#endif
