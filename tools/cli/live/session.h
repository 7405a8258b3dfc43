/* What the parts of a live run share. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "live/solver.h"
#include "result/gathering.h"

typedef enum {
    PHASE_RESUMING, /* reading the state file */
    PHASE_READING,
    PHASE_CLOSING, /* ending the open tracks, which the saved state keeps open */
    PHASE_HALTED   /* a signal has ended the reading at a result, and that is the last */
} phase;

typedef struct {
    const cli_options *options;
    hm_solve_options solve;
    hm_reader *reader;
    gathering all;
    labels *pass;
    state_file state;
    results results;
    solver solver;
    phase phase;
    const input *source; /* that is being read, or NULL */

    uint64_t curves;  /* in the clusterer */
    uint64_t skipped; /* of the reader's count, how many the clusterer has been told of */
    bool ages_by_time, has_new_curves, has_read_pipe, result_is_wanted;
    double source_opened, next_due, last_curve; /* on clock_seconds */
    uint64_t results_skipped;
} session;

/* Creates the clusterer if need be, and brings its count of skipped records up to date. */
hm_status session_settle(session *run, hm_error *err);

/* The callbacks of the reader's sink, and the hook that lets time pass. */
hm_status session_take_curves(void *context, const hm_curves *curves, hm_error *err);
hm_status session_take_summary(void *context, const hm_clusterer *summary, hm_error *err);
hm_status session_tick(void *context, hm_error *err);

/* Lets `clusterer` age to the present, if the curves have no times of their own. */
hm_status session_age(const session *run, hm_clusterer *clusterer, hm_error *err);

#endif
