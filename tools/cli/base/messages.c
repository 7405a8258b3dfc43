#include "base/messages.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { LINE_SIZE = 2048, USUAL_COLUMNS = 80 };

static atomic_bool quiet;
static atomic_int status_width; /* of the status line now on the screen */
static const char *(*flag_of_key)(text key);

void messages_name_options(const char *(*flag_of)(text key))
{
    flag_of_key = flag_of;
}

void messages_be_quiet(void)
{
    quiet = true;
}

bool messages_are_watched(void)
{
    return !quiet && isatty(STDERR_FILENO);
}

/* Spaces erase on any terminal, unlike an escape sequence. */
void status_erase(void)
{
    int width = atomic_exchange(&status_width, 0);
    if (width > 0)
        fprintf(stderr, "\r%*s\r", width, "");
}

static int terminal_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                       : USUAL_COLUMNS;
}

void status_show(const char *format, ...)
{
    if (!messages_are_watched())
        return;
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int width = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    int room = terminal_columns() - 1; /* a line that wraps cannot be rewritten */
    if (width > room)
        width = room;
    int old_width = atomic_exchange(&status_width, width);
    fprintf(stderr, "\r%-*.*s", old_width < room ? old_width : room, width, line);
}

/* A backquote after a double quote belongs to a value from the input, and stays. */
static void spell_options(const char *line, char out[LINE_SIZE])
{
    size_t size = 0;
    for (const char *at = line; *at && size + 1 < LINE_SIZE; at++) {
        const char *end = *at == '`' && (at == line || at[-1] != '"') ? strchr(at + 1, '`') : NULL;
        text key = {at + 1, end ? strcspn(at + 1, "=`") : 0};
        const char *flag = end && flag_of_key ? flag_of_key(key) : NULL;
        if (!flag) {
            out[size++] = *at;
            continue;
        }
        const char *sign = key.bytes + key.size;
        const char *quote = sign + strcspn(sign, " ()[]<>|&;#$*?") < end ? "'" : "";
        snprintf(out + size, LINE_SIZE - size, sign < end ? "%s %s%.*s%s" : "%s", flag, quote,
                 (int)(end - sign - 1), sign + 1, quote);
        size += strlen(out + size);
        at = end;
    }
    out[size] = '\0';
}

__attribute__((format(printf, 2, 0))) static void say(const char *kind, const char *format,
                                                      va_list arguments)
{
    char line[LINE_SIZE];
    char shown[LINE_SIZE];
    vsnprintf(shown, sizeof shown, format, arguments);
    spell_options(shown, line);
    status_erase();
    fprintf(stderr, "hausmeans: %s%s\n", kind,
            text_make_visible(text_from(line), shown, sizeof shown));
}

void say_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("", format, arguments);
    va_end(arguments);
}

void say_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("warning: ", format, arguments);
    va_end(arguments);
}

void say_note(const char *format, ...)
{
    if (quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    say("note: ", format, arguments);
    va_end(arguments);
}

void say_paragraph(const char *words)
{
    size_t width = (size_t)terminal_columns() - 1;
    char spelt[LINE_SIZE];
    spell_options(words, spelt);
    for (text rest = text_from(spelt); rest.size > 0;) {
        text line = text_take_line(&rest, width);
        fprintf(stderr, "%.*s\n", (int)line.size, line.bytes);
    }
}

void say_reader_note(void *context, bool warning, const char *note)
{
    (void)context;
    if (warning)
        say_warning("%s", note);
    else
        say_note("%s", note);
}
