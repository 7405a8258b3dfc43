#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "options/table.h"

/* A subcommand. */
typedef struct {
    const char *name;
    command_bit bit;
    const char *arguments;   /* what follows the name in the usage line */
    const char *summary;     /* for the list of commands */
    const char *description; /* paragraphs, one a line */
    const char *example;     /* shell commands, one a line */
    hm_status (*run)(const cli_options *options, hm_error *err);
} command;

#endif
