#include "commands/commands.h"
#include "io/conversion.h"

static hm_status run_decode(const cli_options *options, hm_error *err)
{
    return convert_inputs(options, options->format, err);
}

const command DECODE_COMMAND = {
    .name = "decode",
    .bit = FOR_DECODE,
    .arguments = "[FILE...] [--to wkt|geojson|csv] [OPTION...]",
    .summary = "turn a stream, a summary or any other input into text",
    .description = "Write curves as text. WKT, the default, is one geometry a line; GeoJSON and "
                   "CSV carry each curve's id and weight too. A summary gives its weighted "
                   "coreset.",
    .example = "hausmeans decode tracks.hms --to geojson -o tracks.geojson",
    .run = run_decode,
};
