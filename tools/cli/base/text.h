/* Text from the input, made harmless for each place where it is shown. */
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

/* Takes the first character off `rest`, which is not empty, and returns its bytes. A byte that is
 * not UTF-8 comes back as the replacement character. */
text text_take_character(text *rest, uint32_t *code);

/* Takes words off `rest` up to a line break or `width` bytes. A longer word stands alone. */
text text_take_line(text *rest, size_t width);

/* Controls, marks that reorder a line, and the two characters that XML forbids. */
bool text_is_invisible(uint32_t code);

/* Copies `source` for a person to read, with control characters spelled out as \n or \x1b. What
 * does not fit in `capacity` bytes, with the terminator, ends in "...". Returns `shown`. */
char *text_make_visible(text source, char *shown, size_t capacity);

#endif
