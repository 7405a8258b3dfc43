/* Inputs that another program converts for the reader. */
#ifndef CLI_CONVERT_H
#define CLI_CONVERT_H

#include "convert/process.h"

/* If the file or folder that is open at `descriptor` needs a converter, `*converted` is what to
 * read in its place; else -1. That is a whole temporary file or, if `*child` has started, the pipe
 * that it writes, at whose end process_wait tells whether it was all. `path` is NULL for standard
 * input. */
hm_status convert_input(const char *path, const char *name, int descriptor,
                        const hm_reader_options *options, int *converted, process *child,
                        hm_error *err);

#endif
