#ifndef CLI_STORE_H
#define CLI_STORE_H

#include "options/options.h"

/* Reads `word` as the value of an option into its field, or says what the option expects. */
hm_status option_store(cli_options *options, option_id id, const char *word, hm_error *err);

#endif
