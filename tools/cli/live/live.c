/* A live run from start to end: resume, read, save, and write the last result. */
#include "live/live.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "live/session.h"
#include "result/report.h"
#include "result/solving.h"
#include "result/terminal.h"

#include <malloc.h>

enum { MAPPED_BYTES = 256 << 10 };

/* What the end of a run holds. */
typedef struct {
    hm_checkpoint *checkpoint;
    hm_clusterer *saved; /* as of the checkpoint, if the state must be saved a second time */
    uint64_t open_tracks;
    hm_result *result;
} ending;

static hm_status begin_input(void *context, const input *source, bool *skip, hm_error *err)
{
    session *run = context;
    run->all.source = source->name;
    run->source = source;
    run->source_opened = clock_seconds();
    run->has_read_pipe |= !source->is_file;
    return run->state.path ? state_recall(run->reader, source, skip, err) : HM_OK;
}

static hm_status start(session *run, hm_error *err)
{
    const cli_options *options = run->options;
#ifdef M_MMAP_THRESHOLD
    /* Left to itself, glibc keeps the memory of each result's copy, which adds to the next peak. */
    mallopt(M_MMAP_THRESHOLD, MAPPED_BYTES);
#endif
    signals_accept_result_requests();
    signals_defer_stop();
    TRY(state_lock(&run->state, options->state, err));
    TRY(results_open(&run->results, options, err));
    TRY(labels_create(options, &run->pass, err));
    hm_sink sink = {run, session_take_curves, session_take_summary, say_reader_note, NULL};
    TRY(hm_reader_create(&options->reader, &sink, &run->reader, err));
    return state_resume(&run->state, run->reader, err);
}

static hm_status read_inputs(session *run, hm_error *err)
{
    const cli_options *options = run->options;
    run->phase = PHASE_READING;
    run->last_curve = clock_seconds();
    run->next_due = run->last_curve + options->every.length;
    input_hooks hooks = {.context = run,
                         .begin = begin_input,
                         .tick = session_tick,
                         .patience = options->reader.live ? INPUT_PROMPT_SECONDS : 0,
                         .show_progress = options->every.unit == HM_SPAN_NONE};
    hm_status status = input_feed(options->files, options->file_count, run->reader, &hooks, err);
    run->source = NULL;
    return status == HM_OK ? hm_reader_idle(run->reader, 0, err) : status;
}

/* Points that wait to be sorted can't be saved. Files can be read again, but a pipe can't. */
static hm_status sort_waiting_points(session *run, hm_error *err)
{
    if (signals_stop_requested() && hm_reader_describe(run->reader)->points_wait &&
        !run->has_read_pipe)
        return FAIL(err, HM_ERR_IO, "interrupted before the tracks were complete; run it again");
    return hm_reader_finish(run->reader, err);
}

static hm_status save_state(session *run, ending *end, hm_error *err)
{
    end->open_tracks = hm_reader_describe(run->reader)->open_tracks;
    if (!run->state.path || (!run->all.clusterer && end->open_tracks == 0))
        return HM_OK;
    TRY(session_settle(run, err));
    TRY(hm_checkpoint_create(run->reader, 0, &end->checkpoint, err));
    TRY(state_save(&run->state, end->checkpoint, run->all.clusterer, end->open_tracks, err));
    /* With --every only the results that were due are remembered, so that where a feed was
     * interrupted makes no difference to later ones. */
    if (run->options->given[OPTION_WARM_START] && !run->options->given[OPTION_EVERY])
        return hm_clusterer_copy(run->all.clusterer, 1, &end->saved, err);
    return HM_OK;
}

/* The open tracks count in the last result, though the state keeps them open. */
static hm_status close_tracks(session *run, hm_error *err)
{
    run->phase = PHASE_CLOSING;
    TRY(hm_reader_finish(run->reader, err));
    return solver_collect(&run->solver, run->all.clusterer, err);
}

static bool last_result_stands(const session *run)
{
    return run->options->every.unit == HM_SPAN_CURVES && !signals_stop_requested() &&
           run->results.count > 0 && run->results.curves == run->curves &&
           run->results.skipped == hm_clusterer_describe(run->all.clusterer)->skipped;
}

static hm_status write_last_result(session *run, ending *end, hm_error *err)
{
    if (run->curves == 0 && signals_stop_requested()) {
        say_warning("stopped before any curve had come, so there is no result");
        return HM_OK;
    }
    if (run->curves == 0)
        return input_fail_empty(run->options, err);
    TRY(session_settle(run, err));
    if (last_result_stands(run))
        return HM_OK;
    hm_clusterer *clusterer = run->all.clusterer;
    size_t epsg = report_epsg(run->options, hm_reader_describe(run->reader));
    hm_reader_destroy(run->reader); /* makes room for the solve */
    run->reader = NULL;
    if (signals_stop_requested())
        run->solve.time_limit = 0; /* whoever sent the signal is waiting */
    TRY(solve_in_view(clusterer, &run->solve, &end->result, err));
    if (end->result->centres.count == 0)
        return results_write(&run->results, end->result, epsg, true, err);
    TRY(labels_write(run->pass, end->result, err));
    if (end->saved) {
        TRY(hm_clusterer_remember(end->saved, end->result, err));
        TRY(state_save(&run->state, end->checkpoint, end->saved, end->open_tracks, err));
    }
    TRY(results_write(&run->results, end->result, epsg, true, err));
    TRY(labels_commit(run->pass, err));
    terminal_show_result(end->result);
    return HM_OK;
}

static hm_status run_to_the_end(session *run, ending *end, hm_error *err)
{
    TRY(start(run, err));
    TRY(read_inputs(run, err));
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    bool is_live = run->options->reader.live;
    if (!is_live)
        TRY(sort_waiting_points(run, err));
    if (run->all.clusterer)
        TRY(session_age(run, run->all.clusterer, err));
    TRY(save_state(run, end, err));
    if (is_live)
        TRY(close_tracks(run, err));
    return write_last_result(run, end, err);
}

hm_status live_run(const cli_options *options, hm_error *err)
{
    session run = {.options = options, .solve = options->solve, .all.options = options};
    run.solve.allow_empty = true; /* all curves may leave a window */
    run.solver.state = &run.state;
    run.solver.results = &run.results;
    ending end = {0};
    hm_status status = run_to_the_end(&run, &end, err);
    /* A result that was due before a fault is still written. */
    hm_error later;
    if (run.phase == PHASE_HALTED)
        status = solver_collect(&run.solver, run.all.clusterer, err);
    else if (solver_collect(&run.solver, run.all.clusterer, &later) != HM_OK && *later.message)
        say_error("%s", later.message);
    if (status != HM_OK && (run.phase != PHASE_RESUMING || run.state.exists))
        state_add_assurance(&run.state, err);

    hm_result_destroy(end.result);
    hm_clusterer_destroy(end.saved);
    hm_checkpoint_destroy(end.checkpoint);
    hm_reader_destroy(run.reader);
    hm_clusterer_destroy(run.all.clusterer);
    labels_destroy(run.pass);
    results_close(&run.results);
    state_unlock(&run.state);
    return status;
}
