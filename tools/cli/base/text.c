#include "base/text.h"

#include <string.h>

text text_from(const char *string)
{
    return (text){string, strlen(string)};
}

bool text_equals(text some, const char *string)
{
    return strlen(string) == some.size && memcmp(some.bytes, string, some.size) == 0;
}

text text_of_id(const hm_curves *curves, size_t index)
{
    if (!curves->id_starts || curves->id_starts[index] == curves->id_starts[index + 1])
        return text_from("");
    size_t start = curves->id_starts[index];
    return (text){curves->id_text + start, curves->id_starts[index + 1] - start};
}

text text_take_line(text *rest, size_t width)
{
    text line = {rest->bytes, 0};
    for (size_t i = 0; i <= rest->size && (i <= width || line.size == 0); i++) {
        bool ends_line = i == rest->size || rest->bytes[i] == '\n';
        if (ends_line || rest->bytes[i] == ' ')
            line.size = i;
        if (ends_line)
            break;
    }
    size_t taken = line.size + (line.size < rest->size);
    *rest = (text){rest->bytes + taken, rest->size - taken};
    return line;
}

char *text_make_visible(text source, char *shown, size_t capacity)
{
    return hm_text_show(source.bytes, source.size, shown, capacity);
}
