/* Streams as they are stored: the input follows one whole stream, so that it is read as frames. */
#include "tests/fuzz/prefixed.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char EMPTY_STREAM[] = "\x0f\0\0\0\x0a\x0d\x0a\x09hausmeans\x10\x01"
                                       "\x02\0\0\0\x1a\0";
    fuzz_reader_after(EMPTY_STREAM, sizeof EMPTY_STREAM - 1, bytes, size);
    return 0;
}
