#include "io/centres.h"

#include "io/input.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1 << 16, MOST_BYTES = 1 << 28 };

/* Of a log of results, a line each, only the last whole one and what follows is needed. */
static size_t drop_old_results(char *bytes, size_t size)
{
    static const char START[] = "{\"type\": \"FeatureCollection\"",
                      END[] = "]}\n{\"type\": \"FeatureC";
    if (size < sizeof START || memcmp(bytes, START, sizeof START - 1) != 0)
        return size;
    const char *last_whole = bytes, *end = bytes + size;
    for (const char *line = bytes, *at;
         (at = memmem(line, (size_t)(end - line), END, sizeof END - 1));) {
        last_whole = line;
        line = at + strlen("]}\n");
    }
    const char *line_end = memchr(last_whole, '\n', (size_t)(end - last_whole));
    if (!line_end ||
        !memmem(last_whole, (size_t)(line_end - last_whole), "\"solved\"", strlen("\"solved\"")))
        return size;
    memmove(bytes, last_whole, (size_t)(end - last_whole));
    return (size_t)(end - last_whole);
}

/* Holds the file in memory, since it may be a pipe. */
static hm_status read_whole(input *source, char **bytes, size_t *size, hm_error *err)
{
    for (size_t capacity = 0; !source->at_end;) {
        if (*size >= capacity / 2) {
            capacity = capacity ? 2 * capacity : FIRST_CAPACITY;
            if (capacity > MOST_BYTES)
                return FAIL(err, HM_ERR_DATA, "%s is too large for a file of centres",
                            source->name);
            char *grown = realloc(*bytes, capacity);
            if (!grown)
                return FAIL_MEMORY(err);
            *bytes = grown;
        }
        size_t more;
        TRY(input_fill(source, *bytes + *size, capacity - *size, &more, err));
        *size = drop_old_results(*bytes, *size + more);
    }
    return HM_OK;
}

hm_status centres_load(centres_file *file, hm_error *err)
{
    input source;
    /* Before the reading, so that a change meanwhile is not missed. */
    if (strcmp(file->path, "-") == 0 || stat(file->path, &file->version) != 0)
        file->version = (struct stat){0};
    TRY(input_open(file->path, &source, err));
    char *bytes = NULL;
    size_t size = 0;
    hm_centres *centres;
    hm_status status = read_whole(&source, &bytes, &size, err);
    input_close(&source);
    if (status == HM_OK)
        status = hm_centres_read(input_name(file->path), bytes, size, &file->how, &centres, err);
    free(bytes);
    TRY(status);
    hm_centres_destroy(file->centres);
    file->centres = centres;
    return HM_OK;
}

bool centres_have_changed(const centres_file *file)
{
    const struct stat *old = &file->version;
    struct stat now;
    return S_ISREG(old->st_mode) && stat(file->path, &now) == 0 && S_ISREG(now.st_mode) &&
           (now.st_ino != old->st_ino || now.st_size != old->st_size ||
            now.st_mtim.tv_sec != old->st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != old->st_mtim.tv_nsec);
}
