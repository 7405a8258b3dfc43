/* Character classes and comparisons that, unlike <ctype.h>, ignore the locale. */
#ifndef HM_TEXT_ASCII_H
#define HM_TEXT_ASCII_H

#include "core/base/curves.h"

#include <endian.h>
#include <string.h>

static inline unsigned hm_digit_value(char c)
{
    return (unsigned)(unsigned char)c - '0';
}

static inline bool hm_is_digit(char c)
{
    return hm_digit_value(c) < 10;
}

static inline bool hm_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline char hm_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The first byte becomes the lowest. */
static inline uint64_t hm_load_eight(const char *text)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return le64toh(word);
}

static inline hm_text hm_text_of(const char *string)
{
    return (hm_text){string, strlen(string)};
}

static inline hm_text hm_text_between(const char *start, const char *end)
{
    return (hm_text){start, (size_t)(end - start)};
}

static inline bool hm_text_equals(hm_text one, hm_text other)
{
    return one.size == other.size && (one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
}

/* Blanks are spaces and control characters. */
static inline hm_text hm_after_blanks(hm_text text)
{
    while (text.size > 0 && (unsigned char)*text.data <= ' ')
        text = (hm_text){text.data + 1, text.size - 1};
    return text;
}

static inline hm_text hm_without_blanks(hm_text text)
{
    while (text.size > 0 && (unsigned char)text.data[text.size - 1] <= ' ')
        text.size--;
    return hm_after_blanks(text);
}

/* Whether `text` starts with `prefix`, in any case. */
static inline bool hm_text_starts_like(hm_text text, hm_text prefix)
{
    if (text.size < prefix.size)
        return false;
    for (size_t i = 0; i < prefix.size; i++)
        if (hm_lower(text.data[i]) != hm_lower(prefix.data[i]))
            return false;
    return true;
}

/* Whether `text` is `word`, in any case. */
static inline bool hm_text_is_like(hm_text text, const char *word)
{
    return text.size == strlen(word) && hm_text_starts_like(text, hm_text_of(word));
}

/* The place from 1 of `text`, in any case, among `words` that single spaces separate; else 0. */
static inline int hm_text_rank(hm_text text, const char *words)
{
    for (int rank = 1; *words; rank++) {
        hm_text word = {words, 0};
        while (words[word.size] & ~' ') /* neither a space nor the end */
            word.size++;
        if (word.size == text.size && hm_text_starts_like(text, word))
            return rank;
        words += word.size + (words[word.size] == ' ');
    }
    return 0;
}

#endif
