/* Stands in for libFuzzer in ordinary builds: runs a harness once on each file in a folder. */
#include "tests/fuzz/driver.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

enum { OPEN_FOLDERS = 4 };

static size_t replayed;

static int replay(const char *path, const struct stat *facts, int kind)
{
    if (kind != FTW_F)
        return 0;
    size_t size = (size_t)facts->st_size;
    uint8_t *bytes = malloc(size > 0 ? size : 1);
    FILE *file = fopen(path, "rb");
    fprintf(stderr, "%s\n", path);
    fuzz_require(bytes && file && fread(bytes, 1, size, file) == size, "the seed can be read");
    fclose(file);
    LLVMFuzzerTestOneInput(bytes, size);
    free(bytes);
    replayed++;
    return 0;
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        fuzz_require(ftw(argv[i], replay, OPEN_FOLDERS) == 0, "the seeds exist");
    fuzz_require(replayed > 0, "there is a seed");
    return EXIT_SUCCESS;
}
