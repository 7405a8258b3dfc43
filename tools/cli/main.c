/* The hausmeans command: picks the subcommand, runs it, and turns its outcome into a status. */
#include "base/messages.h"
#include "base/signals.h"
#include "commands/commands.h"
#include "commands/help.h"
#include "options/parse.h"
#include "options/suggest.h"
#include "options/table.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_DONE = 0, EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

static const command *const COMMANDS[] = {&CLUSTER_COMMAND, &ASSIGN_COMMAND,   &INFO_COMMAND,
                                          &ENCODE_COMMAND,  &DECODE_COMMAND,   &SUMMARIZE_COMMAND,
                                          &MERGE_COMMAND,   &DISTANCE_COMMAND, &GENERATE_COMMAND};

static hm_status find_command(const char *name, const command **chosen, hm_error *err)
{
    suggestion guess = suggestion_for(text_from(name));
    for (size_t i = 0; i < LENGTH_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i]->name) == 0) {
            *chosen = COMMANDS[i];
            return HM_OK;
        }
        suggestion_consider(&guess, COMMANDS[i]->name);
    }
    suggestion_consider(&guess, "--help");
    suggestion_consider(&guess, "--version");
    if (guess.best)
        return FAIL(err, HM_ERR_ARGUMENT, "unknown command %s; did you mean %s?", name, guess.best);
    if (name[0] == '-' || access(name, F_OK) == 0)
        return FAIL(err, HM_ERR_ARGUMENT, "a command comes first, as in: hausmeans cluster %s ...",
                    name);
    return FAIL(err, HM_ERR_ARGUMENT, "unknown command %s", name);
}

typedef enum { PAGE_HELP, PAGE_VERSION } page;

/* The help is that of `chosen`, or the overview if that is NULL. */
static hm_status write_page(page which, const command *chosen, const char *path, hm_error *err)
{
    output *out;
    TRY(output_open(path, OUTPUT_TEXT, &out, err));
    if (which == PAGE_VERSION)
        output_format(out, "hausmeans %s\n", hm_version());
    else if (chosen)
        help_write_command(out, chosen);
    else
        help_write_overview(out, COMMANDS, LENGTH_OF(COMMANDS));
    hm_status status = output_commit(out, err);
    output_close(out);
    return status;
}

static hm_status run(const char **words, size_t count, const command **chosen, hm_error *err)
{
    if (count == 0) {
        TRY(write_page(PAGE_HELP, NULL, "/dev/fd/2", err));
        return FAIL(err, HM_ERR_ARGUMENT, "%s", "");
    }
    if (strcmp(words[0], "--version") == 0 || strcmp(words[0], "-V") == 0)
        return write_page(PAGE_VERSION, NULL, NULL, err);
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
        strcmp(words[0], "help") == 0) {
        if (count > 1)
            TRY(find_command(words[1], chosen, err));
        return write_page(PAGE_HELP, *chosen, NULL, err);
    }
    TRY(find_command(words[0], chosen, err));
    cli_options options;
    TRY(options_parse(*chosen, words + 1, count - 1, &options, err));
    if (options.given[OPTION_HELP])
        return write_page(PAGE_HELP, *chosen, NULL, err);
    if (options.given[OPTION_QUIET])
        messages_be_quiet();
    return (*chosen)->run(&options, err);
}

/* A file must not take the number of a closed standard stream, or messages would land in it.
 * Opened the wrong way round, the stand-in still fails when it is used. */
static void occupy_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    signals_install();
    messages_name_options(option_of_key);
    const command *chosen = NULL;
    hm_error err = {0};
    hm_status status = run((const char **)argv + 1, argc > 0 ? (size_t)argc - 1 : 0, &chosen, &err);
    status_erase();
    if (status == HM_OK)
        return EXIT_DONE;
    if (err.message[0])
        say_error("%s", err.message);
    if (err.message[0] && status == HM_ERR_ARGUMENT)
        fprintf(stderr, "Try 'hausmeans %s%s--help'.\n", chosen ? chosen->name : "",
                chosen ? " " : "");
    return status == HM_ERR_ARGUMENT ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
}
