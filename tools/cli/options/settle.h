/* What options mean together. */
#ifndef CLI_SETTLE_H
#define CLI_SETTLE_H

#include "options/command.h"

void options_set_defaults(cli_options *options);

/* Fills the fields that follow from the options given, and refuses those that conflict. */
hm_status options_settle(const command *chosen, cli_options *options, hm_error *err);

#endif
