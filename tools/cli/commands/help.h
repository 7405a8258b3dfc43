#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "io/output.h"
#include "options/command.h"

void help_write_overview(output *out, const command *const *commands, size_t count);
void help_write_command(output *out, const command *chosen);

#endif
