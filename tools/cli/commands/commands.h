/* The subcommands, one in each file of this folder. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "options/command.h"

extern const command CLUSTER_COMMAND;
extern const command ASSIGN_COMMAND;
extern const command INFO_COMMAND;
extern const command ENCODE_COMMAND;
extern const command DECODE_COMMAND;
extern const command SUMMARIZE_COMMAND;
extern const command MERGE_COMMAND;
extern const command DISTANCE_COMMAND;
extern const command GENERATE_COMMAND;

#endif
