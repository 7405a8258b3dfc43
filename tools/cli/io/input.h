/* Feeding files and pipes to a reader. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "base/failure.h"
#include "convert/process.h"
#include "options/options.h"

typedef struct {
    const char *name; /* for messages */
    int descriptor;
    bool is_file;  /* a regular file, which never keeps the reader waiting */
    bool at_end;   /* the reader has been told of the end */
    uint64_t size; /* of a regular file */
    uint64_t bytes_read;
    const hm_reader_info *understood; /* so far; NULL before the first tick */
    process converter;                /* that is writing to `descriptor`, if any */
} input;

/* Every callback may be NULL, and its failure ends the reading. */
typedef struct {
    void *context;
    /* An input is open and nothing has been read. Setting `*skip` passes it over. */
    hm_status (*begin)(void *context, const input *source, bool *skip, hm_error *err);
    /* After each block of bytes, after a signal, and twenty times a second while none come. */
    hm_status (*tick)(void *context, hm_error *err);
    /* The feed has trickled or paused for `patience` seconds, and the reader has delivered all
     * that it can: time to pass it on. */
    hm_status (*slow)(void *context, hm_error *err);
    /* The reader has taken all of an input. */
    hm_status (*end)(void *context, const input *source, hm_error *err);
    /* For input_read only: the reader has delivered its last curve. */
    hm_status (*finish)(void *context, const hm_reader_info *totals, hm_error *err);
    hm_reader **reader; /* if not NULL, input_read keeps its reader here while it reads */
    double patience;    /* 0: the reader never hears of a pause, so timing changes nothing */
    bool show_progress;
} input_hooks;

/* The patience of a command whose output someone is waiting for. */
#define INPUT_PROMPT_SECONDS 0.1

/* Opens `path`, where "-" is standard input. A failure leaves nothing to close. */
hm_status input_open(const char *path, input *source, hm_error *err);

/* The same for a file of curves. If another program must convert it, this opens its output. */
hm_status input_open_curves(const char *path, const hm_reader_options *options, input *source,
                            hm_error *err);

void input_close(input *source);

/* Waits for `capacity` bytes, or as many as come before the end. */
hm_status input_fill(input *source, void *bytes, size_t capacity, size_t *size, hm_error *err);

/* Feeds each of the command's inputs in turn, but does not call hm_reader_finish. Returns early
 * with HM_OK, in the middle of an input, once signals_stop_requested. `hooks` may be NULL. */
hm_status input_feed_all(const cli_options *options, hm_reader *reader, const input_hooks *hooks,
                         hm_error *err);

/* Reads the command's inputs to the end, through a reader of its own. With --live, a signal ends
 * the input in good order. */
hm_status input_read(const cli_options *options, const hm_sink *sink, const input_hooks *hooks,
                     hm_error *err);

/* Feeds a scratch file, or another that is already open, from where it stands to its end. */
hm_status input_feed_open(input *source, hm_reader *reader, const input_hooks *hooks,
                          hm_error *err);

/* Whether `path` names a regular file or a folder, which can be read a second time. */
bool input_is_repeatable(const char *path);

/* The failure for inputs that turn out to hold no curves. */
hm_status input_fail_empty(const cli_options *options, hm_error *err);

/* Fails unless two inputs, called `one` and `other`, have the same units. */
hm_status input_check_units(const char *one, hm_units units, const char *other,
                            hm_units other_units, hm_error *err);

/* What messages call `path`. */
const char *input_name(const char *path);

#endif
