#include "stream/text/utf8.h"

#include "stream/text/ascii.h"

bool hm_is_ascii(hm_text text)
{
    uint64_t any = 0;
    size_t i = 0;
    for (; i + 32 <= text.size; i += 32)
        any |= hm_load_eight(text.data + i) | hm_load_eight(text.data + i + 8) |
               hm_load_eight(text.data + i + 16) | hm_load_eight(text.data + i + 24);
    for (; i < text.size; i++)
        any |= (unsigned char)text.data[i];
    return !(any & 0x8080808080808080);
}

size_t hm_utf8_length(hm_text text)
{
    const unsigned char *bytes = (const unsigned char *)text.data;
    unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    /* The second byte's range shuts out overlong forms, surrogates and what is past U+10FFFF. */
    unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length && i < text.size; i++, low = 0x80, high = 0xbf)
        if (bytes[i] < low || bytes[i] > high)
            return 0;
    return length;
}

hm_character hm_utf8_take(hm_text *rest)
{
    size_t length = hm_utf8_length(*rest);
    hm_character first = {{rest->data, length}, (unsigned char)*rest->data};
    if (length == 0 || length > rest->size)
        first = (hm_character){{rest->data, 1}, HM_NOT_UTF8};
    else if (length > 1)
        first.code &= 0x7fU >> length;
    for (size_t i = 1; i < first.bytes.size; i++)
        first.code = first.code << 6 | ((unsigned char)rest->data[i] & 0x3fU);
    *rest = (hm_text){rest->data + first.bytes.size, rest->size - first.bytes.size};
    return first;
}

bool hm_utf8_repair(char *text, size_t size)
{
    bool changed = false;
    for (hm_text rest = {text, size}; rest.size > 0;) {
        size_t at = size - rest.size;
        if (hm_utf8_take(&rest).code == HM_NOT_UTF8) {
            text[at] = '?';
            changed = true;
        }
    }
    return changed;
}
