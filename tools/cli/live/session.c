/* Taking in a feed, and starting each result when it is due. */
#include "live/session.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "live/state_options.h"
#include "live/wrong_clock.h"
#include "result/report.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static void describe_clusterer(session *run)
{
    const hm_clusterer_info *held = hm_clusterer_describe(run->all.clusterer);
    run->curves = held->curves;
    run->ages_by_time = held->options.window.unit == HM_SPAN_SECONDS ||
                        held->options.half_life.unit == HM_SPAN_SECONDS;
}

hm_status session_settle(session *run, hm_error *err)
{
    const hm_reader_info *read = hm_reader_describe(run->reader);
    if (!run->all.clusterer) {
        TRY(gathering_add_curves(&run->all, &(hm_curves){.units = read->units}, err));
        describe_clusterer(run);
    }
    hm_clusterer_count_skipped(run->all.clusterer, read->skipped - run->skipped);
    run->skipped = read->skipped;
    uint64_t more[HM_DROP_SLOTS];
    for (size_t cause = 0; cause < HM_DROP_SLOTS; cause++)
        more[cause] = read->dropped[cause] - run->dropped[cause];
    hm_clusterer_count_dropped(run->all.clusterer, more);
    memcpy(run->dropped, read->dropped, sizeof run->dropped);
    bool went_back = run->ages_by_time && read->feed_time < run->feed_time;
    run->feed_time = isnan(read->feed_time) ? run->feed_time : read->feed_time;
    return went_back ? wrong_clock_mend(run->all.clusterer, read->feed_time, err) : HM_OK;
}

hm_status session_age(const session *run, hm_clusterer *clusterer, hm_error *err)
{
    const hm_reader_info *read = hm_reader_describe(run->reader);
    if (!run->ages_by_time || !isnan(read->latest_time) || !isnan(read->feed_time))
        return HM_OK;
    return hm_clusterer_advance(clusterer, wall_seconds(), err);
}

feed_facts session_facts(const session *run)
{
    const hm_reader_info *read = hm_reader_describe(run->reader);
    /* Bytes that are being read have not been seen by a tick yet. */
    bool is_reading = run->source && run->source->bytes_read > run->bytes_seen;
    return (feed_facts){
        .epsg = report_epsg(run->options, read),
        .health = {.size = sizeof(hm_feed_health),
                   .time = isnan(read->feed_time) ? read->latest_time : read->feed_time,
                   .last_input = is_reading ? wall_seconds() : run->last_input,
                   .open_tracks = read->open_tracks,
                   .set_aside = read->set_aside}};
}

hm_status session_checkpoint(session *run, size_t untaken, hm_checkpoint **out, hm_error *err)
{
    TRY(feed_labels_flush(run->feed_labels, true, err));
    TRY(hm_checkpoint_create(run->reader, untaken, out, err));
    run->next_save = clock_seconds() + SAVE_SECONDS;
    routes current = feed_labels_routes(run->feed_labels);
    return current.size <= HM_MAX_ATTACHMENT_BYTES
               ? hm_checkpoint_attach(*out, current.bytes, current.size, err)
               : HM_OK;
}

static hm_status start_job(session *run, bool only_saves, size_t untaken, double quiet_seconds,
                           hm_error *err)
{
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    TRY(feed_labels_flush(run->feed_labels, false, err));
    TRY(session_settle(run, err));
    TRY(session_age(run, run->all.clusterer, err));
    solver_job job = {.only_saves = only_saves, .options = run->solve};
    job.facts = session_facts(run);
    job.labels_wait = feed_labels_need_routes(run->feed_labels);
    job.quiet_until = run->ages_by_time && quiet_seconds > 0
                          ? hm_reader_describe(run->reader)->latest_time + quiet_seconds
                          : NAN;
    TRY(hm_clusterer_copy(run->all.clusterer, run->options->clusterer.threads, &job.clusterer,
                          err));
    if (run->state.path && run->phase == PHASE_READING &&
        session_checkpoint(run, untaken, &job.checkpoint, err) != HM_OK) {
        hm_checkpoint_destroy(job.checkpoint);
        hm_clusterer_destroy(job.clusterer);
        return err->status;
    }
    solver_start(&run->solver, &job);
    /* With counted results, which routes a curve meets must not depend on the solver's speed. */
    bool waits =
        job.labels_wait || (run->feed_labels && run->options->every.unit == HM_SPAN_CURVES);
    return waits ? solver_collect(&run->solver, run->all.clusterer, err) : HM_OK;
}

/* After a signal, a file is left at this result, since the next run can go on from there. What has
 * been read from a pipe must all be kept, and goes straight into the last result. */
static hm_status start_counted_result(session *run, size_t untaken, hm_error *err)
{
    if (!signals_stop_requested())
        return start_job(run, false, untaken, 0, err);
    if (!run->source || !run->source->is_file || !run->state.path)
        return HM_OK;
    TRY(start_job(run, false, untaken, 0, err));
    run->phase = PHASE_HALTED;
    return FAIL(err, HM_ERR_IO, "interrupted");
}

hm_status session_take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    session *run = context;
    hm_span every = run->options->every;
    uint64_t period = every.unit == HM_SPAN_CURVES ? (uint64_t)every.length : UINT64_MAX;
    TRY(session_settle(run, err));
    TRY(session_age(run, run->all.clusterer, err));
    TRY(labels_remember(run->pass, run->reader, curves, err));
    run->has_new_curves = true;
    /* Tracks that the state keeps open are labelled when they end. */
    bool stays_open = run->phase == PHASE_CLOSING && run->state.path;
    const hm_origin *origins = hm_reader_origins(run->reader);
    for (size_t taken = 0; taken < curves->count;) {
        uint64_t until_due = period - run->curves % period;
        size_t count = curves->count - taken < until_due ? curves->count - taken : until_due;
        hm_curves slice = hm_curves_slice(curves, taken, count);
        TRY(gathering_add_curves(&run->all, &slice, err));
        TRY(feed_labels_add(stays_open ? NULL : run->feed_labels, &slice,
                            origins ? origins + taken : NULL, run->curves, err));
        run->curves += count;
        taken += count;
        if (count == until_due ||
            (feed_labels_need_routes(run->feed_labels) && feed_labels_are_full(run->feed_labels)))
            TRY(start_counted_result(run, curves->count - taken, err));
    }
    return HM_OK;
}

static hm_status resume_from(session *run, const hm_clusterer *saved, hm_error *err)
{
    if (run->all.clusterer)
        return FAIL(err, HM_ERR_DATA, "the state %s holds several summaries; merge them first",
                    run->state.path);
    run->state.curves = hm_clusterer_describe(saved)->curves;
    TRY(state_check_options(run->state.path, run->options, saved, err));
    run->feed_time = hm_clusterer_describe(saved)->time;
    TRY(hm_clusterer_copy(saved, run->options->clusterer.threads, &run->all.clusterer, err));
    return run->options->given[OPTION_K]
               ? hm_clusterer_raise_k(run->all.clusterer, run->options->clusterer.k, err)
               : HM_OK;
}

hm_status session_take_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    session *run = context;
    if (run->phase == PHASE_RESUMING)
        TRY(resume_from(run, summary, err));
    else if (run->options->labels)
        return FAIL(err, HM_ERR_ARGUMENT, "--labels needs every curve, but %s is a summary",
                    run->all.source);
    else
        TRY(gathering_add_summary(&run->all, summary, err));
    describe_clusterer(run);
    return HM_OK;
}

/* Whether a result is due by the clock and the solver is free for it. */
static bool take_timed_turn(session *run, double now)
{
    hm_span every = run->options->every;
    if (every.unit != HM_SPAN_SECONDS || now < run->next_due ||
        (solver_is_busy(&run->solver) && run->solver.job.only_saves))
        return false;
    run->next_due += every.length * (floor((now - run->next_due) / every.length) + 1);
    if (!solver_is_busy(&run->solver))
        return true;
    /* Said at the first, second, fourth time and so on, so that a log is not flooded. */
    uint64_t skipped = ++run->results_skipped;
    if ((skipped & (skipped - 1)) == 0)
        say_warning("skipped a timed result (%s so far), as the solve is behind the clock; "
                    "--no-certify or a longer --every helps",
                    hm_figure_count(skipped).text);
    return false;
}

static hm_status start_uncounted_result(session *run, double now, hm_error *err)
{
    bool was_asked = run->result_is_wanted;
    run->result_is_wanted = false;
    TRY(hm_reader_idle(run->reader, 0, err));
    const hm_reader_info *read = hm_reader_describe(run->reader);
    if (was_asked && (read->points_wait || run->curves == 0))
        say_note("no result yet: %s", read->points_wait
                                          ? "without --live, tracks end only with the input"
                                          : "no curve is complete");
    if (read->points_wait || (run->curves == 0 && (!run->state.path || read->open_tracks == 0)))
        return HM_OK;
    run->solve.warm_start = true;
    run->has_aged_in_silence = true;
    return start_job(run, false, 0, now - run->last_curve, err);
}

static bool save_is_due(const session *run, double now)
{
    return run->state.path && run->options->reader.live && run->has_unsaved_input &&
           now >= run->next_save && !feed_labels_need_routes(run->feed_labels) &&
           (run->curves > 0 || hm_reader_describe(run->reader)->open_tracks > 0);
}

static void note_input(session *run, double now)
{
    uint64_t bytes = run->source->bytes_read - run->bytes_seen;
    run->bytes_seen += bytes;
    run->last_input = bytes > 0 ? wall_seconds() : run->last_input;
    run->has_unsaved_input |= bytes > 0 || run->has_new_curves;
    run->has_aged_in_silence &= !run->has_new_curves;
    run->last_curve = run->has_new_curves ? now : run->last_curve;
    run->has_new_curves = false;
    run->status.last_result = run->solver.last_result;
    run->status.routes = run->solver.route_count;
    /* The solver's thread may be about to write a result to the same terminal. */
    if (run->options->reader.live && !(solver_is_busy(&run->solver) && isatty(STDOUT_FILENO)))
        feed_status_show(&run->status, bytes, run->curves,
                         hm_reader_describe(run->reader)->open_tracks, now);
}

hm_status session_tick(void *context, hm_error *err)
{
    session *run = context;
    double now = clock_seconds();
    note_input(run, now);
    /* The input loop tells the reader of silence only once a byte has come. */
    if (run->source->bytes_read == 0 && !run->source->at_end)
        TRY(hm_reader_idle(run->reader, now - run->source_opened, err));
    TRY(feed_labels_flush(run->feed_labels, false, err));
    run->result_is_wanted |= signals_take_result_request();
    bool is_due = take_timed_turn(run, now);
    if (solver_is_busy(&run->solver))
        return HM_OK;
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    if (is_due || run->result_is_wanted)
        return start_uncounted_result(run, now, err);
    if (!save_is_due(run, now))
        return HM_OK;
    run->has_unsaved_input = false;
    return start_job(run, true, 0, 0, err);
}
