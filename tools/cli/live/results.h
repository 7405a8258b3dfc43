/* Where a run's results go. A stream gets a line for each, and a regular file holds the latest. */
#ifndef CLI_RESULTS_H
#define CLI_RESULTS_H

#include "io/output.h"

typedef struct {
    const cli_options *options;
    output *out;
    bool replaces_file;
    uint64_t count;            /* written so far */
    uint64_t curves, left_out; /* that the last one counted */
} results;

/* Close them in any case. */
hm_status results_open(results *all, const cli_options *options, hm_error *err);
void results_close(results *all);

/* What a result says of its input. */
typedef struct {
    size_t epsg;
    hm_feed_health health;
} feed_facts;

/* The first and the last result get their warnings; more would flood a log. */
hm_status results_write(results *all, const hm_result *result, feed_facts facts, bool is_last,
                        hm_error *err);

/* Grows with each record that is skipped or dropped. */
uint64_t results_left_out(uint64_t skipped, const uint64_t dropped[HM_DROP_SLOTS]);

#endif
