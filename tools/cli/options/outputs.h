/* The files that a command line names for writing. */
#ifndef CLI_OUTPUTS_H
#define CLI_OUTPUTS_H

#include "options/options.h"

/* Fails if two of them are one file, by whatever paths. */
hm_status outputs_check_distinct(const cli_options *options, hm_error *err);

#endif
