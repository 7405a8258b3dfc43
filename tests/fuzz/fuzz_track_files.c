/* HURDAT2, HYSPLIT, PLT and TRACLUS. Most inputs follow a header, which keeps them in its format.
 */
#include "tests/fuzz/prefixed.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char *const STARTS[] = {
        "", "AL011970, A, 2,\n19700101, 0000, , TD, 1.0N, 2.0W,\n",
        "1 1\nGDAS 70 1 1 0 0\n1 FORWARD OMEGA\n70 1 1 0 1.0 2.0 5.0\n1 PRESSURE\n",
        "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2\n0\n", "2\n2\n0 1 1 2\n"};
    const char *start = STARTS[size % (sizeof STARTS / sizeof *STARTS)];
    fuzz_reader_after(start, strlen(start), bytes, size);
    return 0;
}
