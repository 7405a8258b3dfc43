/* Whether a run may go on from a saved state. */
#ifndef CLI_STATE_OPTIONS_H
#define CLI_STATE_OPTIONS_H

#include "options/options.h"

/* Fails, naming the option, unless the command line fits the clusterer that was saved at `path`. */
hm_status state_check_options(const char *path, const cli_options *options,
                              const hm_clusterer *saved, hm_error *err);

#endif
