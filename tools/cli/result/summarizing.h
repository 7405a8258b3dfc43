#ifndef CLI_SUMMARIZING_H
#define CLI_SUMMARIZING_H

#include "options/options.h"

/* Writes one summary of the command's inputs, be they curves or summaries. */
hm_status summarize_inputs(const cli_options *options, hm_error *err);

#endif
