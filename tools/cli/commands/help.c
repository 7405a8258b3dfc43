#include "commands/help.h"

enum { PAGE_WIDTH = 79, HELP_COLUMN = 28, NAME_WIDTH = 10 };

static const char OVERVIEW[] =
    "Find the k typical routes in any number of tracks: k-means on segments and polylines under "
    "the Hausdorff distance, in one pass and bounded memory, with a proved bound on the optimum.\n"
    "No FILE, or -, is standard input. Tables, WKT, GeoJSON, GPX, streams and summaries are "
    "recognised from their content, plain or compressed with gzip or zstd. Results go to standard "
    "output or -o FILE, and messages to standard error.\n"
    "The exit status is 0 when done, 1 for bad input or a failed read or write, and 2 for bad "
    "usage.";
static const char OVERVIEW_EXAMPLE[] =
    "hausmeans generate | hausmeans cluster -k 8 --plot routes.svg";

/* The cursor is at column `indent` already. */
static void write_wrapped(output *out, text words, int indent, size_t width)
{
    for (int margin = 0; words.size > 0; margin = indent) {
        text line = text_take_line(&words, width);
        output_format(out, "%*s%.*s\n", margin, "", (int)line.size, line.bytes);
    }
}

static void write_paragraphs(output *out, const char *paragraphs)
{
    for (text rest = text_from(paragraphs); rest.size > 0;) {
        output_byte(out, '\n');
        write_wrapped(out, text_take_line(&rest, SIZE_MAX), 0, PAGE_WIDTH);
    }
}

static void write_example(output *out, const char *lines)
{
    output_string(out, "\nExample:\n  ");
    write_wrapped(out, text_from(lines), 2, SIZE_MAX);
}

static void write_option(output *out, const option_spec *spec)
{
    char names[PAGE_WIDTH];
    int width = snprintf(names, sizeof names, "  %s%s%s%s%s", spec->letter ? spec->letter : "",
                         spec->letter && spec->name ? ", " : "", spec->name ? spec->name : "",
                         spec->value ? " " : "", spec->value ? spec->value : "");
    if (width + 2 > HELP_COLUMN)
        output_format(out, "%s\n%*s", names, HELP_COLUMN, "");
    else
        output_format(out, "%-*s", HELP_COLUMN, names);
    write_wrapped(out, text_from(spec->help), HELP_COLUMN, PAGE_WIDTH - HELP_COLUMN);
}

void help_write_overview(output *out, const command *const *commands, size_t count)
{
    output_string(out, "Usage: hausmeans COMMAND [OPTION...] [FILE...]\n"
                       "       hausmeans COMMAND --help\n"
                       "       hausmeans --version\n");
    write_paragraphs(out, OVERVIEW);
    output_string(out, "\nCommands:\n");
    for (size_t i = 0; i < count; i++)
        output_format(out, "  %-*s %s\n", NAME_WIDTH, commands[i]->name, commands[i]->summary);
    write_example(out, OVERVIEW_EXAMPLE);
}

void help_write_command(output *out, const command *chosen)
{
    output_format(out, "Usage: hausmeans %s %s\n", chosen->name, chosen->arguments);
    write_paragraphs(out, chosen->description);
    const char *heading = NULL;
    for (option_id id = 0; id < OPTION_TOTAL; id++) {
        if (!(OPTION_TABLE[id].commands & chosen->bit))
            continue;
        /* A command that reads nothing takes its units as part of its output. */
        bool in_output = chosen->bit == FOR_GENERATE && id > OPTION_OUTPUT && id < OPTION_THREADS;
        if (!in_output && heading != option_heading(id)) {
            heading = option_heading(id);
            output_format(out, "\n%s:\n", heading);
        }
        write_option(out, &OPTION_TABLE[id]);
    }
    write_example(out, chosen->example);
}
