#include "commands/commands.h"
#include "result/summarizing.h"

const command SUMMARIZE_COMMAND = {
    .name = "summarize",
    .bit = FOR_SUMMARIZE,
    .arguments = "[FILE...] [-k K] [OPTION...]",
    .summary = "reduce any number of curves to a small .hmc summary",
    .description = "Read curves once, in bounded memory, and write a .hmc summary. cluster takes "
                   "it in place of the curves, at this K or a smaller one, and merge joins it "
                   "with the summaries of other shards. With no -k it serves up to 40 routes, and "
                   "cluster chooses how many.",
    .example = "hausmeans summarize june.csv -k 10 -o june.hmc\nhausmeans cluster june.hmc -k 8",
    .run = summarize_inputs,
};
