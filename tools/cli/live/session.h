/* What the parts of a live run share. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "live/feed_status.h"
#include "live/solver.h"
#include "result/gathering.h"

/* The longest that a live run leaves input unsaved. */
#define SAVE_SECONDS 10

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
    labels *pass;             /* --labels without --every */
    feed_labels *feed_labels; /* with it */
    state_file state;
    results results;
    solver solver;
    phase phase;
    const input *source; /* that is being read, or NULL */

    uint64_t curves; /* in the clusterer */
    /* Of the reader's counts, how many the clusterer has been told of. */
    uint64_t skipped, dropped[HM_DROP_SLOTS];
    double feed_time; /* when it was last looked at */
    bool ages_by_time, has_new_curves, has_read_pipe, result_is_wanted;
    bool has_aged_in_silence, has_unsaved_input;
    double source_opened, next_due, next_save, last_curve; /* on clock_seconds */
    uint64_t bytes_seen;                                   /* of the source */
    double last_input;                                     /* in seconds since 1970, or NaN */
    feed_status status;
    uint64_t results_skipped;
} session;

/* Creates the clusterer if need be, and brings its counts and its clock up to date. */
hm_status session_settle(session *run, hm_error *err);

/* The callbacks of the reader's sink, and the hook that lets time pass. */
hm_status session_take_curves(void *context, const hm_curves *curves, hm_error *err);
hm_status session_take_summary(void *context, const hm_clusterer *summary, hm_error *err);
hm_status session_tick(void *context, hm_error *err);

feed_facts session_facts(const session *run);

/* Flushes the labels first. The caller destroys `*out`. `untaken` is for hm_checkpoint_create. */
hm_status session_checkpoint(session *run, size_t untaken, hm_checkpoint **out, hm_error *err);

/* Lets `clusterer` age to the present, if the curves have no times of their own. */
hm_status session_age(const session *run, hm_clusterer *clusterer, hm_error *err);

#endif
