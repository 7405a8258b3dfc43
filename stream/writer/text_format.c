/* Ids and other text from the input, spelled so that they stay text in CSV and in JSON. */
#include "hausmeans/writer.h"

#include "stream/text/ascii.h"
#include "stream/text/number.h"
#include "stream/text/utf8.h"

#include <stdio.h>

/* Takes the first character off `rest`; a byte that is not UTF-8 gives "?". */
static hm_text take_character(hm_text *rest)
{
    size_t length = (unsigned char)*rest->data < 0x80 ? 1 : hm_utf8_length(*rest);
    bool is_valid = length > 0 && length <= rest->size;
    hm_text character = is_valid ? (hm_text){rest->data, length} : hm_text_of("?");
    *rest = (hm_text){rest->data + character.size, rest->size - character.size};
    return character;
}

static char *put_character(char *out, hm_text character)
{
    for (size_t i = 0; i < character.size; i++)
        *out++ = character.data[i];
    return out;
}

/* A spreadsheet would run such a cell, and shows it as text after an apostrophe. One that has
 * apostrophes there already gets one more, so that a reader can take exactly one off. */
static bool looks_like_formula(hm_text text)
{
    const char *at = text.data, *end = at + text.size;
    while (at < end && *at == '\'')
        at++;
    double number;
    return at < end && *at && strchr("=+-@\t\r", *at) &&
           hm_number_scan(text.data, end, '.', &number) != end;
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
    if (looks_like_formula(text))
        *out++ = '\'';
    while (text.size > 0) {
        if (*text.data == '"')
            *out++ = '"';
        out = put_character(out, take_character(&text));
    }
    if (quoted)
        *out++ = '"';
    return out;
}

static unsigned code_of(hm_text character)
{
    unsigned code = (unsigned char)character.data[0];
    if (character.size > 1)
        code &= 0x7fU >> character.size;
    for (size_t i = 1; i < character.size; i++)
        code = code << 6 | ((unsigned char)character.data[i] & 0x3fU);
    return code;
}

/* Controls, the punctuation that can break or reorder a terminal's line, and the "<" that could end
 * a web page's script element. */
static bool needs_escape(unsigned code)
{
    return code < ' ' || code == '<' || (code >= 0x7f && code < 0xa0) ||
           (code >= 0x2028 && code < 0x2070);
}

static char *put_string(char *out, hm_text text)
{
    *out++ = '"';
    while (text.size > 0) {
        hm_text character = take_character(&text);
        unsigned code = code_of(character);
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
