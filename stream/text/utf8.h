/* Checking and mending UTF-8. */
#ifndef HM_TEXT_UTF8_H
#define HM_TEXT_UTF8_H

#include "core/base/curves.h"

bool hm_is_ascii(hm_text text);

/* The length of the character that starts `text`, which is not empty: 0 if it is invalid, and more
 * than `text.size` if it is cut off but valid so far. */
size_t hm_utf8_length(hm_text text);

/* Replaces each byte that is no part of a valid character with '?'. Says whether there was any. */
bool hm_utf8_repair(char *text, size_t size);

#endif
