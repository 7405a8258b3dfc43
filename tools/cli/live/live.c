/* A live run from start to end: resume, read, save, and write the last result. */
#include "live/live.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "live/ending.h"

#include <malloc.h>
#include <math.h>

enum { MAPPED_BYTES = 256 << 10 };

static hm_status begin_input(void *context, const input *source, bool *skip, hm_error *err)
{
    session *run = context;
    run->all.source = source->name;
    run->source = source;
    run->bytes_seen = 0;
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
    if (options->labels && options->given[OPTION_EVERY])
        TRY(feed_labels_create(options, &run->feed_labels, err));
    else
        TRY(labels_create(options, &run->pass, err));
    run->solver.labels = run->feed_labels;
    hm_sink sink = {run, session_take_curves, session_take_summary, say_reader_note, NULL};
    TRY(hm_reader_create(&options->reader, &sink, &run->reader, err));
    TRY(state_resume(&run->state, run->reader, err));
    const hm_reader_info *read = hm_reader_describe(run->reader);
    if (feed_labels_routes(run->feed_labels).size > 0 || run->solver.is_started)
        return HM_OK;
    return feed_labels_set_routes(run->feed_labels, read->attachment, read->attachment_size, err);
}

static hm_status read_inputs(session *run, hm_error *err)
{
    const cli_options *options = run->options;
    run->phase = PHASE_READING;
    run->last_curve = run->status.rate_since = clock_seconds();
    run->next_save = run->last_curve + SAVE_SECONDS;
    run->next_due = run->last_curve + options->every.length;
    input_hooks hooks = {.context = run,
                         .begin = begin_input,
                         .tick = session_tick,
                         .patience = options->reader.live ? INPUT_PROMPT_SECONDS : 0,
                         .show_progress = !options->reader.live};
    hm_status status = input_feed_all(options, run->reader, &hooks, err);
    run->source = NULL;
    return status == HM_OK ? hm_reader_idle(run->reader, 0, err) : status;
}

hm_status live_run(const cli_options *options, hm_error *err)
{
    session run = {.options = options,
                   .solve = options->solve,
                   .all.options = options,
                   .feed_time = NAN,
                   .last_input = NAN};
    run.solve.allow_empty = true; /* all curves may leave a window */
    run.solver.state = &run.state;
    run.solver.results = &run.results;
    hm_status status = start(&run, err);
    if (status == HM_OK)
        status = read_inputs(&run, err);
    if (status == HM_OK)
        status = session_end(&run, err);
    /* A result that was due before a fault is still written. */
    hm_error later;
    if (run.phase == PHASE_HALTED)
        status = solver_collect(&run.solver, run.all.clusterer, err);
    else if (solver_collect(&run.solver, run.all.clusterer, &later) != HM_OK && *later.message)
        say_error("%s", later.message);
    if (status != HM_OK && (run.phase != PHASE_RESUMING || run.state.exists))
        state_add_assurance(&run.state, err);

    hm_reader_destroy(run.reader);
    hm_clusterer_destroy(run.all.clusterer);
    labels_destroy(run.pass);
    feed_labels_destroy(run.feed_labels);
    results_close(&run.results);
    state_unlock(&run.state);
    return status;
}
