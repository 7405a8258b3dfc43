#include "commands/commands.h"
#include "result/summarizing.h"

const command MERGE_COMMAND = {
    .name = "merge",
    .bit = FOR_MERGE,
    .arguments = "FILE... [OPTION...]",
    .summary = "join summaries into one",
    .description = "Join .hmc summaries, in any order and grouping and from any region, into one "
                   "that stands for all their curves. Its k is the least of theirs; the other "
                   "options that are left out come from the first.",
    .example = "hausmeans merge june.hmc july.hmc -o summer.hmc",
    .run = summarize_inputs,
};
