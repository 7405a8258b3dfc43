/* Runs of text that need no terminator. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <hausmeans.h>

typedef struct {
    const char *bytes; /* not terminated */
    size_t size;
} text;

text text_from(const char *string);
bool text_equals(text some, const char *string);

/* Empty if the curve has no id. */
text text_of_id(const hm_curves *curves, size_t index);

/* Takes words off `rest` up to a line break or `width` bytes. A longer word stands alone. */
text text_take_line(text *rest, size_t width);

/* See hm_text_show. */
char *text_make_visible(text source, char *shown, size_t capacity);

#endif
