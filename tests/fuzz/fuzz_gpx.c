/* GPX. Half of the inputs follow an empty document, which keeps them in this format. */
#include "tests/fuzz/prefixed.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char START[] = "<gpx/>";
    fuzz_reader_after(START, size % 2 ? sizeof START - 1 : 0, bytes, size);
    return 0;
}
