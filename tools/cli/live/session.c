/* Taking in a feed, and starting each result when it is due. */
#include "live/session.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "live/state_options.h"
#include "result/report.h"

#include <math.h>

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
    return HM_OK;
}

hm_status session_age(const session *run, hm_clusterer *clusterer, hm_error *err)
{
    if (!run->ages_by_time || !isnan(hm_reader_describe(run->reader)->latest_time))
        return HM_OK;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return hm_clusterer_advance(clusterer, (double)now.tv_sec + (double)now.tv_nsec * 1e-9, err);
}

/* `untaken` is for hm_checkpoint_create. */
static hm_status start_result(session *run, size_t untaken, double quiet_seconds, hm_error *err)
{
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    TRY(session_settle(run, err));
    TRY(session_age(run, run->all.clusterer, err));
    const hm_reader_info *read = hm_reader_describe(run->reader);
    solver_job job = {.open_tracks = read->open_tracks,
                      .options = run->solve,
                      .epsg = report_epsg(run->options, read),
                      .quiet_until = run->ages_by_time && quiet_seconds > 0
                                         ? read->latest_time + quiet_seconds
                                         : NAN};
    TRY(hm_clusterer_copy(run->all.clusterer, run->options->clusterer.threads, &job.clusterer,
                          err));
    if (run->state.path && run->phase == PHASE_READING &&
        hm_checkpoint_create(run->reader, untaken, &job.checkpoint, err) != HM_OK) {
        hm_clusterer_destroy(job.clusterer);
        return err->status;
    }
    solver_start(&run->solver, &job);
    return HM_OK;
}

/* After a signal, a file is left at this result, since the next run can go on from there. What has
 * been read from a pipe must all be kept, and goes straight into the last result. */
static hm_status start_counted_result(session *run, size_t untaken, hm_error *err)
{
    if (!signals_stop_requested())
        return start_result(run, untaken, 0, err);
    if (!run->source || !run->source->is_file || !run->state.path)
        return HM_OK;
    TRY(start_result(run, untaken, 0, err));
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
    TRY(labels_remember(run->pass, curves, err));
    run->has_new_curves = true;
    for (size_t taken = 0; taken < curves->count;) {
        uint64_t until_due = period - run->curves % period;
        size_t count = curves->count - taken < until_due ? curves->count - taken : until_due;
        hm_curves slice = hm_curves_slice(curves, taken, count);
        TRY(gathering_add_curves(&run->all, &slice, err));
        run->curves += count;
        taken += count;
        if (count == until_due)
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
    return hm_clusterer_copy(saved, run->options->clusterer.threads, &run->all.clusterer, err);
}

hm_status session_take_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    session *run = context;
    if (run->phase == PHASE_RESUMING)
        TRY(resume_from(run, summary, err));
    else if (run->pass)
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
    if (every.unit != HM_SPAN_SECONDS || now < run->next_due)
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
    return start_result(run, 0, now - run->last_curve, err);
}

hm_status session_tick(void *context, hm_error *err)
{
    session *run = context;
    double now = clock_seconds();
    run->last_curve = run->has_new_curves ? now : run->last_curve;
    run->has_new_curves = false;
    /* The input loop tells the reader of silence only once a byte has come. */
    if (run->source->bytes_read == 0 && !run->source->at_end)
        TRY(hm_reader_idle(run->reader, now - run->source_opened, err));
    run->result_is_wanted |= signals_take_result_request();
    bool is_due = take_timed_turn(run, now);
    if (solver_is_busy(&run->solver))
        return HM_OK;
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    return is_due || run->result_is_wanted ? start_uncounted_result(run, now, err) : HM_OK;
}
