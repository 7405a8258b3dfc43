#include "stream/text/utf8.h"

bool hm_is_ascii(hm_text text)
{
    unsigned char any = 0;
    for (size_t i = 0; i < text.size; i++)
        any |= (unsigned char)text.data[i];
    return any < 0x80;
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

bool hm_utf8_repair(char *text, size_t size)
{
    bool changed = false;
    for (size_t at = 0, length; at < size; at += length) {
        length = hm_utf8_length((hm_text){text + at, size - at});
        if (length == 0 || length > size - at) {
            text[at] = '?';
            length = 1;
            changed = true;
        }
    }
    return changed;
}
