#ifndef CLI_PARSE_H
#define CLI_PARSE_H

#include "options/command.h"

/* Reads the words that follow the command's name. `options` points into `words`, whose order
 * changes. If the words ask for help, only that is recorded. */
hm_status options_parse(const command *chosen, const char **words, size_t count,
                        cli_options *options, hm_error *err);

#endif
