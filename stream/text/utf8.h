/* Checking, decoding and mending UTF-8. */
#ifndef HM_TEXT_UTF8_H
#define HM_TEXT_UTF8_H

#include "core/base/curves.h"

bool hm_is_ascii(hm_text text);

/* The length of the character that starts `text`, which is not empty: 0 if it is invalid, and more
 * than `text.size` if it is cut off but valid so far. */
size_t hm_utf8_length(hm_text text);

enum { HM_NOT_UTF8 = 0x110000 };

typedef struct {
    hm_text bytes;
    unsigned code; /* HM_NOT_UTF8 for one byte that is no part of a valid character */
} hm_character;

/* Takes the first character off `rest`, which is not empty. */
hm_character hm_utf8_take(hm_text *rest);

/* Controls, marks that break or reorder a terminal's line, and the two that XML forbids. */
static inline bool hm_is_invisible(unsigned code)
{
    return code < ' ' || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

/* Replaces each byte that is no part of a valid character with '?'. Says whether there was any. */
bool hm_utf8_repair(char *text, size_t size);

#endif
