/* Running another program, with no shell. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include "base/failure.h"

#include <limits.h>
#include <sys/types.h>

/* All zeros is none. */
typedef struct {
    pid_t id;
    const char *name;
    FILE *messages; /* its standard error */
} process;

/* Looks beside this command, and then along PATH. */
bool process_find(const char *name, char path[PATH_MAX]);

/* `arguments` starts with the program's name, which must outlast the process, and ends with NULL.
 * `input` is a descriptor for its standard input, or -1 for none. */
hm_status process_start(const char *path, const char *const *arguments, int input, int output,
                        process *child, hm_error *err);

/* Waits for its end. It has failed if its status is not 0, or if it wrote a line that starts with
 * ERROR, as GDAL does of a file that it reads only in part. `about` names its input. */
hm_status process_wait(process *child, const char *about, hm_error *err);

/* Passes on the first few lines that it wrote to standard error, as warnings. */
void process_warn(process *child, const char *about);

/* Ends it if it still runs. */
void process_close(process *child);

#endif
