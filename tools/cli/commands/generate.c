#include "base/messages.h"
#include "commands/commands.h"
#include "io/conversion.h"
#include "io/progress.h"

#include <unistd.h>

enum { CURVES_ON_A_TERMINAL = 10 };

static hm_status write_tracks(hm_generator *source, size_t count, curve_output *to, hm_error *err)
{
    progress work = progress_start((double)count);
    bool show_progress = !output_is_watched(to->out);
    for (size_t written = 0; written < count;) {
        hm_curves tracks = hm_generator_next(source, count - written);
        TRY(hm_writer_add(to->writer, &tracks, err));
        written += tracks.count;
        if (show_progress)
            progress_of_writing(&work, written);
    }
    return curve_output_commit(to, err);
}

static hm_status run_generate(const cli_options *options, hm_error *err)
{
    bool on_terminal = !options->output && isatty(STDOUT_FILENO);
    bool only_a_taste = on_terminal && !options->given[OPTION_COUNT];
    hm_format format = on_terminal && !options->given[OPTION_TO] ? HM_FORMAT_WKT : options->format;
    hm_generator_options wanted = options->generator;
    wanted.seed = options->clusterer.seed;
    wanted.units = options->reader.units;
    hm_generator *source;
    TRY(hm_generator_create(&wanted, &source, err));
    curve_output to;
    hm_status status = curve_output_open(options, format, &to, err);
    if (status == HM_OK)
        status =
            write_tracks(source, only_a_taste ? CURVES_ON_A_TERMINAL : options->count, &to, err);
    if (status == HM_OK && only_a_taste)
        say_note("that is a taste; try: hausmeans generate | hausmeans cluster -k 8");
    curve_output_close(&to);
    hm_generator_destroy(source);
    return status;
}

const command GENERATE_COMMAND = {
    .name = "generate",
    .bit = FOR_GENERATE,
    .arguments = "[OPTION...]",
    .summary = "make seeded demonstration data",
    .description = "Write made-up tracks that follow a few routes between shared ports, in whole "
                   "metres or, with --lonlat, in degrees. The output is a .hms stream, or WKT on "
                   "a terminal.",
    .example = "hausmeans generate -n 1M --routes 5 | hausmeans cluster -k 2:10",
    .run = run_generate,
};
