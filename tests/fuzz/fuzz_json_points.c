/* JSON objects that are the rows of a table, also nested ones and those after a greeting. */
#include "tests/fuzz/driver.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 0 && (bytes[0] == '{' || bytes[0] == '[' || memmem(bytes, size, "\n{", 2)))
        fuzz_reader(bytes, size, NULL);
    return 0;
}
