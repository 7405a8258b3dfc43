#include "tests/fuzz/prefixed.h"

#include <stdlib.h>
#include <string.h>

void fuzz_reader_after(const char *start, size_t start_size, const uint8_t *bytes, size_t size)
{
    uint8_t *joined = malloc(start_size + size + 1);
    if (!joined)
        abort();
    memcpy(joined, start, start_size);
    if (size > 0)
        memcpy(joined + start_size, bytes, size);
    fuzz_reader(joined, start_size + size, NULL);
    free(joined);
}
