/* JSON objects that are the rows of a table. */
#include "tests/fuzz/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 0 && (bytes[0] == '{' || bytes[0] == '['))
        fuzz_reader(bytes, size, NULL);
    return 0;
}
