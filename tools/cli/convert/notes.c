#include "convert/notes.h"

#include "base/messages.h"

#include <pthread.h>
#include <stdarg.h>
#include <string.h>

enum { MOST_SAID = 12, TEXT_SIZE = 1024 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    char texts[MOST_SAID][TEXT_SIZE];
    size_t count;
    bool has_stopped;
} said[2]; /* notes and warnings */

void say_of_conversion(bool warning, const char *format, ...)
{
    char words[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&lock);
    bool is_new = !said[warning].has_stopped;
    for (size_t i = 0; i < said[warning].count; i++)
        is_new = is_new && strcmp(said[warning].texts[i], words) != 0;
    if (is_new && said[warning].count == MOST_SAID) {
        said[warning].has_stopped = true;
        snprintf(words, sizeof words, "further %s about converted files are not shown",
                 warning ? "warnings" : "notes");
    } else if (is_new) {
        memcpy(said[warning].texts[said[warning].count++], words, sizeof words);
    }
    if (is_new)
        (warning ? say_warning : say_note)("%s", words);
    pthread_mutex_unlock(&lock);
}
