#include "stream/reader/encoding.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"

#include <stdio.h>

enum { UNIT_BYTES = 4, FIRST_LINE_BYTES = 100, LONGEST_DECLARATION = 256 };

/* `zeros` has a bit for each of the first four bytes that is 0 when the text starts in Latin. */
static const struct {
    const char *name;
    hm_text mark;
    unsigned zeros;
} UNICODE_FORMS[] = {{"UTF-32LE", HM_BYTES_OF("\xff\xfe\0\0"), 0xe},
                     {"UTF-32BE", HM_BYTES_OF("\0\0\xfe\xff"), 0x7},
                     {"UTF-16LE", HM_BYTES_OF("\xff\xfe"), 0xa},
                     {"UTF-16BE", HM_BYTES_OF("\xfe\xff"), 0x5},
                     {"UTF-8", HM_BYTES_OF("\xef\xbb\xbf"), ~0U}};

static bool is_text_byte(char c)
{
    return (unsigned char)c >= ' ' || (c != 0 && strchr("\t\n\v\f\r\x01\x1a\x1b\x1e\x1f", c));
}

static bool find_unicode_form(hm_text start, hm_encoding *encoding)
{
    unsigned zeros = 0;
    bool is_text = start.size >= UNIT_BYTES;
    for (size_t i = 0; is_text && i < UNIT_BYTES; i++) {
        zeros |= (unsigned)(start.data[i] == 0) << i;
        is_text = start.data[i] == 0 || is_text_byte(start.data[i]);
    }
    for (size_t i = 0; i < HM_COUNT_OF(UNICODE_FORMS); i++) {
        hm_text mark = UNICODE_FORMS[i].mark;
        encoding->is_certain = start.size >= mark.size && !memcmp(start.data, mark.data, mark.size);
        if (encoding->is_certain || (is_text && zeros == UNICODE_FORMS[i].zeros)) {
            snprintf(encoding->name, sizeof encoding->name, "%s", UNICODE_FORMS[i].name);
            return true;
        }
    }
    return false;
}

static void read_declared_encoding(hm_text declaration, hm_encoding *encoding)
{
    char text[LONGEST_DECLARATION + 1];
    snprintf(text, sizeof text, "%.*s", (int)declaration.size, declaration.data);
    const char *at = strstr(text, "encoding");
    if (!at || sscanf(at, "encoding = %*[\"']%63[-A-Za-z0-9._]", encoding->name) != 1)
        return;
    /* Writers state these by habit, and a declaration in single bytes is not UTF-16. */
    if (hm_text_rank(hm_text_of(encoding->name), "utf-8 utf8 us-ascii ascii utf-16 unicode"))
        encoding->name[0] = 0;
}

hm_verdict hm_encoding_of_xml(const hm_prefix *prefix, hm_encoding *encoding)
{
    hm_verdict is_xml = hm_prefix_has(prefix, 0, hm_text_of("<?xml"));
    if (is_xml != HM_VERDICT_YES)
        return is_xml;
    hm_text start = prefix->start;
    const char *end = memchr(start.data, '>', hm_min_size(start.size, LONGEST_DECLARATION));
    if (end)
        read_declared_encoding(hm_text_between(start.data, end), encoding);
    bool may_come = !end && start.size < LONGEST_DECLARATION && !prefix->is_final;
    return may_come ? HM_VERDICT_NEEDS_MORE : HM_VERDICT_YES;
}

static hm_verdict first_line_is_text(const hm_prefix *prefix)
{
    hm_text start = prefix->start;
    for (size_t i = 0; i < FIRST_LINE_BYTES; i++) {
        if (i == start.size)
            return prefix->is_final ? HM_VERDICT_YES : HM_VERDICT_NEEDS_MORE;
        if (!is_text_byte(start.data[i]))
            return HM_VERDICT_NO;
        /* A feed of JSON may have no line ends to wait for. */
        if (start.data[i] == '\n' || start.data[i] == '\r' || start.data[i] == '}')
            break;
    }
    return HM_VERDICT_YES;
}

hm_verdict hm_encoding_recognise(const hm_prefix *prefix, hm_encoding *encoding)
{
    *encoding = (hm_encoding){0};
    if (prefix->start.size < UNIT_BYTES && !prefix->is_final)
        return HM_VERDICT_NEEDS_MORE;
    if (find_unicode_form(prefix->start, encoding))
        return HM_VERDICT_YES;
    hm_verdict is_xml = hm_encoding_of_xml(prefix, encoding);
    return is_xml != HM_VERDICT_NO ? is_xml : first_line_is_text(prefix);
}
