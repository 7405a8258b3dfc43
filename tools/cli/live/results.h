/* Where a run's results go. A stream gets a line for each, and a regular file holds the latest. */
#ifndef CLI_RESULTS_H
#define CLI_RESULTS_H

#include "io/output.h"

typedef struct {
    const cli_options *options;
    output *out;
    bool replaces_file;
    uint64_t count;           /* written so far */
    uint64_t curves, skipped; /* that the last one counted */
} results;

/* Close them in any case. */
hm_status results_open(results *all, const cli_options *options, hm_error *err);
void results_close(results *all);

/* The first and the last result get their warnings; more would flood a log. */
hm_status results_write(results *all, const hm_result *result, size_t epsg, bool is_last,
                        hm_error *err);

#endif
