/* Everything that goes to standard error. Any thread may call these. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "base/failure.h"
#include "base/text.h"

/* Leaves only errors and warnings. */
void messages_be_quiet(void);

/* Whether a person is watching: standard error is a terminal, and quiet was not asked for. */
bool messages_are_watched(void);

/* `flag_of` gives the flag for an option's key, or NULL. Set it before any thread starts. */
void messages_name_options(const char *(*flag_of)(text key));

/* Each writes one line, with control characters spelled out, and the library's `max_gap` or
 * `decimal=point` as the command's --max-gap or --decimal point. */
void say_error(const char *format, ...) PRINTF_LIKE(1);
void say_warning(const char *format, ...) PRINTF_LIKE(1);
void say_note(const char *format, ...) PRINTF_LIKE(1);

/* Writes the program's own words, wrapped to the terminal. */
void say_paragraph(const char *words);

/* Fits hm_sink.note. */
void say_reader_note(void *context, bool warning, const char *note);

/* The status line shows only when watched. Each replaces the last, and any message erases it. */
void status_show(const char *format, ...) PRINTF_LIKE(1);
void status_erase(void);

#endif
