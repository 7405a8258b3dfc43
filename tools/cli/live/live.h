/* `cluster` with --every, --live or --state: results while the input goes on, and a state file. */
#ifndef CLI_LIVE_H
#define CLI_LIVE_H

#include "options/options.h"

hm_status live_run(const cli_options *options, hm_error *err);

#endif
