#include "commands/commands.h"
#include "io/conversion.h"

static hm_status run_encode(const cli_options *options, hm_error *err)
{
    return convert_inputs(options, HM_FORMAT_STREAM, err);
}

const command ENCODE_COMMAND = {
    .name = "encode",
    .bit = FOR_ENCODE,
    .arguments = "[FILE...] [OPTION...]",
    .summary = "turn any input into a compact .hms stream",
    .description = "Write curves as a .hms stream, the fastest input for the other commands. "
                   "Coordinates, weights, ids and times are kept exactly, and streams can be "
                   "joined with cat. On a slow pipe each curve is passed on promptly.",
    .example = "hausmeans encode storms.csv | hausmeans cluster -k 8 -l 6",
    .run = run_encode,
};
