/* The file of --centers. */
#ifndef CLI_CENTRES_H
#define CLI_CENTRES_H

#include "options/options.h"

/* The caller destroys `*out`. */
hm_status centres_load(const cli_options *options, hm_centres **out, hm_error *err);

#endif
