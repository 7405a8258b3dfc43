/* Text from an input, made harmless for a terminal. */
#include "hausmeans/writer.h"

#include "stream/text/ascii.h"
#include "stream/text/utf8.h"

#include <stdio.h>

enum { ESCAPE_SIZE = 12 };

static hm_text spelling_of(hm_character character, char escape[ESCAPE_SIZE])
{
    unsigned code = character.code;
    if (code != HM_NOT_UTF8 && !hm_is_invisible(code))
        return character.bytes;
    if (code == '\n' || code == '\r' || code == '\t')
        return hm_text_of(code == '\n' ? "\\n" : code == '\r' ? "\\r" : "\\t");
    if (character.bytes.size == 1)
        snprintf(escape, ESCAPE_SIZE, "\\x%02x", (unsigned char)*character.bytes.data);
    else
        snprintf(escape, ESCAPE_SIZE, "\\u%04x", code);
    return hm_text_of(escape);
}

char *hm_text_show(const char *text, size_t size, char *out, size_t capacity)
{
    static const char MORE[] = "...";
    size_t used = 0;
    size_t cut = 0; /* the last boundary between characters that leaves room for the dots */
    for (hm_text rest = {text, size}; rest.size > 0;) {
        char escape[ESCAPE_SIZE];
        hm_text shown = spelling_of(hm_utf8_take(&rest), escape);
        if (used + shown.size >= capacity) {
            snprintf(out + cut, capacity - cut, "%s", MORE);
            return out;
        }
        memcpy(out + used, shown.data, shown.size);
        used += shown.size;
        if (used + sizeof MORE <= capacity)
            cut = used;
    }
    if (capacity > 0)
        out[used] = '\0';
    return out;
}
