#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum {
    REPLACEMENT_CHARACTER = 0xfffd,
    FIRST_SURROGATE = 0xd800,
    LAST_SURROGATE = 0xdfff,
    LAST_CHARACTER = 0x10ffff,
    ESCAPE_SIZE = 12
};

text text_from(const char *string)
{
    return (text){string, strlen(string)};
}

bool text_equals(text some, const char *string)
{
    return strlen(string) == some.size && memcmp(some.bytes, string, some.size) == 0;
}

text text_of_id(const hm_curves *curves, size_t index)
{
    if (!curves->id_starts || curves->id_starts[index] == curves->id_starts[index + 1])
        return text_from("");
    size_t start = curves->id_starts[index];
    return (text){curves->id_text + start, curves->id_starts[index + 1] - start};
}

/* The length of the UTF-8 sequence that starts `source`, or 0 if it is malformed. */
static size_t decode_character(text source, uint32_t *code)
{
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)source.bytes;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || length > source.size)
        return 0;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = *code >= FIRST_SURROGATE && *code <= LAST_SURROGATE;
    return *code < least_of_length[length] || *code > LAST_CHARACTER || surrogate ? 0 : length;
}

text text_take_character(text *rest, uint32_t *code)
{
    text character = {rest->bytes, decode_character(*rest, code)};
    size_t taken = character.size;
    if (taken == 0) {
        character = text_from("\xef\xbf\xbd");
        *code = REPLACEMENT_CHARACTER;
        taken = 1;
    }
    rest->bytes += taken;
    rest->size -= taken;
    return character;
}

text text_take_line(text *rest, size_t width)
{
    text line = {rest->bytes, 0};
    for (size_t i = 0; i <= rest->size && (i <= width || line.size == 0); i++) {
        bool ends_line = i == rest->size || rest->bytes[i] == '\n';
        if (ends_line || rest->bytes[i] == ' ')
            line.size = i;
        if (ends_line)
            break;
    }
    size_t taken = line.size + (line.size < rest->size);
    *rest = (text){rest->bytes + taken, rest->size - taken};
    return line;
}

bool text_is_invisible(uint32_t code)
{
    return code < ' ' || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

static text spell_out(uint32_t code, char escape[ESCAPE_SIZE])
{
    if (code == '\n' || code == '\r' || code == '\t')
        return text_from(code == '\n' ? "\\n" : code == '\r' ? "\\r" : "\\t");
    snprintf(escape, ESCAPE_SIZE, code <= 0xff ? "\\x%02x" : "\\u%04x", (unsigned)code);
    return text_from(escape);
}

char *text_make_visible(text source, char *shown, size_t capacity)
{
    static const char ellipsis[] = "...";
    size_t used = 0;
    size_t cut = 0; /* the last boundary between characters that leaves room for the ellipsis */
    while (source.size > 0) {
        uint32_t code;
        char escape[ESCAPE_SIZE];
        text character = text_take_character(&source, &code);
        if (text_is_invisible(code))
            character = spell_out(code, escape);
        if (used + character.size >= capacity) {
            memcpy(shown + cut, ellipsis, sizeof ellipsis);
            return shown;
        }
        memcpy(shown + used, character.bytes, character.size);
        used += character.size;
        if (used + sizeof ellipsis <= capacity)
            cut = used;
    }
    shown[used] = '\0';
    return shown;
}
