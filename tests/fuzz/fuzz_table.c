/* Delimited text. The seeds keep the fuzzer near it, and any text that is no other format is a
 * table. */
#include "tests/fuzz/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_reader(bytes, size, NULL);
    return 0;
}
