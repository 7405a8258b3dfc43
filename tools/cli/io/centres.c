#include "io/centres.h"

#include "io/input.h"

#include <stdlib.h>

enum { FIRST_FILE_CAPACITY = 1 << 16, MOST_FILE_BYTES = 1 << 28 };

/* Holds the file in memory, since it may be a pipe. */
static hm_status read_whole(input *source, char **bytes, size_t *size, hm_error *err)
{
    for (size_t capacity = FIRST_FILE_CAPACITY; !source->at_end; capacity *= 2) {
        if (capacity > MOST_FILE_BYTES)
            return FAIL(err, HM_ERR_DATA, "%s is too large for a file of centres", source->name);
        char *grown = realloc(*bytes, capacity);
        if (!grown)
            return FAIL_MEMORY(err);
        *bytes = grown;
        size_t more;
        TRY(input_fill(source, grown + *size, capacity - *size, &more, err));
        *size += more;
    }
    return HM_OK;
}

hm_status centres_load(const cli_options *options, hm_centres **out, hm_error *err)
{
    input source;
    TRY(input_open(options->centers, &source, err));
    char *bytes = NULL;
    size_t size = 0;
    hm_status status = read_whole(&source, &bytes, &size, err);
    input_close(&source);
    if (status == HM_OK)
        status = hm_centres_read(source.name, bytes, size, &options->reader, out, err);
    free(bytes);
    return status;
}
