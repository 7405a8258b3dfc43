/* Ids and other text from the input, spelled so that they stay text in CSV and in JSON. */
#include "hausmeans/writer.h"

#include "stream/text/ascii.h"
#include "stream/text/formula.h"
#include "stream/text/number.h"
#include "stream/text/utf8.h"

#include <stdio.h>

/* A byte that is not UTF-8 gives "?". */
static char *put_character(char *out, hm_character character)
{
    if (character.code == HM_NOT_UTF8)
        character.bytes = hm_text_of("?");
    for (size_t i = 0; i < character.bytes.size; i++)
        *out++ = character.bytes.data[i];
    return out;
}

static bool needs_guard(hm_text text)
{
    const char *end = text.data + text.size;
    double number;
    return hm_starts_formula(text) && hm_number_scan(text.data, end, '.', &number) != end;
}

/* Semicolons and tabs separate cells in some spreadsheets, and "#" may start a comment. */
static bool needs_quotes(hm_text text)
{
    bool special = text.data[0] == '#' || text.data[0] == ' ' || text.data[text.size - 1] == ' ';
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.data[i];
        special |= c < ' ' || c == '"' || c == ',' || c == ';';
    }
    return special;
}

static char *put_cell(char *out, hm_text text)
{
    if (text.size == 0)
        return out;
    bool quoted = needs_quotes(text);
    if (quoted)
        *out++ = '"';
    if (needs_guard(text))
        *out++ = '\'';
    while (text.size > 0) {
        if (*text.data == '"')
            *out++ = '"';
        out = put_character(out, hm_utf8_take(&text));
    }
    if (quoted)
        *out++ = '"';
    return out;
}

/* "<" could end a web page's script element. */
static bool needs_escape(unsigned code)
{
    return code == '<' || hm_is_invisible(code);
}

static char *put_string(char *out, hm_text text)
{
    *out++ = '"';
    while (text.size > 0) {
        hm_character character = hm_utf8_take(&text);
        unsigned code = character.code;
        if (code == '"' || code == '\\')
            *out++ = '\\';
        out = needs_escape(code) ? out + sprintf(out, "\\u%04x", code)
                                 : put_character(out, character);
    }
    *out++ = '"';
    return out;
}

size_t hm_text_format(hm_format format, const char *text, size_t size, char *out)
{
    hm_text source = {text, size};
    char *end = format == HM_FORMAT_GEOJSON ? put_string(out, source) : put_cell(out, source);
    *end = '\0';
    return (size_t)(end - out);
}
