/* Buffered output to standard output, a device, or a file that is replaced atomically.
 *
 * The calls that write return nothing: the first failure sticks, and shows in output_check,
 * output_flush or output_commit. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "base/failure.h"
#include "base/text.h"
#include "io/input.h"

typedef enum {
    OUTPUT_TEXT = 0,
    OUTPUT_BINARY = 1, /* refused on a terminal */
    OUTPUT_DURABLE = 2 /* on the disk by the time that output_commit returns */
} output_flags;

typedef struct output output;

/* `path` of NULL or "-" is standard output, and must outlive the output. A regular file is left
 * as it is until output_commit; a symbolic link to one stays a link. */
hm_status output_open(const char *path, unsigned flags, output **out, hm_error *err);

/* Fails as output_open would, but leaves a named pipe alone, whose reader would take it for the
 * end. */
hm_status output_try(const char *path, hm_error *err);

/* A nameless file in $TMPDIR, to be read back after output_rewind. */
hm_status output_open_scratch(output **out, hm_error *err);

/* Flushes a scratch file and lends it as an input, which the caller does not close. */
hm_status output_rewind(output *out, input *source, hm_error *err);

/* Whether a person or another program may be reading as the bytes are written. */
bool output_is_watched(const output *out);

/* Whether output_commit puts a new file in place, so that nothing shows before it. */
bool output_replaces_file(const output *out);

void output_byte(output *out, char byte);
void output_bytes(output *out, const void *bytes, size_t size);
void output_string(output *out, const char *string);
void output_format(output *out, const char *format, ...) PRINTF_LIKE(2);
void output_integer(output *out, uint64_t value);
void output_number(output *out, double value); /* finite; the shortest that reads back */

/* A CSV cell or a JSON string, of HM_MAX_ID_BYTES at most. */
void output_text(output *out, hm_format format, text source);

/* For the library's writers. */
hm_output output_for_library(output *out);

hm_status output_check(const output *out, hm_error *err);
hm_status output_flush(output *out, hm_error *err);

/* Flushes, and puts a file in its place. After it the output can only be closed. */
hm_status output_commit(output *out, hm_error *err);

/* Discards a file that was not committed. A stream gets the rest of what was written, so that a
 * failed run does not end it in the middle of a row. Accepts NULL. */
void output_close(output *out);

#endif
