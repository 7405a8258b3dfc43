/* The file of a feed's labels. Rows show as they are flushed, and outlast the run that wrote them.
 */
#ifndef CLI_LABEL_FILE_H
#define CLI_LABEL_FILE_H

#include "io/output.h"

typedef struct {
    const char *path;
    FILE *file;     /* a regular one */
    output *stream; /* anything else */
} label_file;

/* Writes the header, unless `appends` and the file has that header already. Close it in any case.
 */
hm_status label_file_open(label_file *table, const char *path, bool appends,
                          const hm_label_options *how, hm_error *err);

hm_output label_file_output(label_file *table);

/* `is_durable`: the rows are on the disk when it returns. */
hm_status label_file_flush(label_file *table, bool is_durable, hm_error *err);

void label_file_close(label_file *table);

#endif
