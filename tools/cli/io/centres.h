/* The file of --centers. */
#ifndef CLI_CENTRES_H
#define CLI_CENTRES_H

#include "options/options.h"

#include <sys/stat.h>

/* Set the first two and zero the rest. The caller destroys `centres`. */
typedef struct {
    const char *path;
    hm_reader_options how;
    hm_centres *centres;
    struct stat version; /* of the file when it was last read */
} centres_file;

/* A failure keeps the centres that were read before. */
hm_status centres_load(centres_file *file, hm_error *err);

/* Whether it is a regular file that has been replaced or written to since it was last read. */
bool centres_have_changed(const centres_file *file);

#endif
