/* The file of --centers. */
#ifndef CLI_CENTRES_H
#define CLI_CENTRES_H

#include "options/options.h"

typedef struct {
    hm_labeller *labeller; /* the caller destroys it */
    hm_units units;
    uint32_t numbers[HM_MAX_K]; /* the `cluster` properties if all have one, else 0, 1, ... */
} centre_set;

hm_status centres_load(const cli_options *options, centre_set *set, hm_error *err);

#endif
