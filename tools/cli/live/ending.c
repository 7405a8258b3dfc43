#include "live/ending.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "result/solving.h"
#include "result/terminal.h"

#include <math.h>
#include <stdlib.h>

/* What the end of a run holds. */
typedef struct {
    hm_checkpoint *checkpoint;
    hm_clusterer *saved; /* as of the checkpoint, if the state must be saved after the solve */
    uint64_t open_tracks;
    bool remembers;
    double quiet_until; /* the time that the last silence has moved the curves' own clock on to */
    hm_advice advice;
    hm_sentence advice_words[3];
    hm_result *result;
} ending;

/* Points that wait to be sorted can't be saved. Files can be read again, but a pipe can't. */
static hm_status sort_waiting_points(session *run, hm_error *err)
{
    if (signals_stop_requested() && hm_reader_describe(run->reader)->points_wait &&
        !run->has_read_pipe)
        return FAIL(err, HM_ERR_IO, "interrupted before the tracks were complete; run it again");
    return hm_reader_flush(run->reader, err);
}

static hm_status save_state(session *run, ending *end, hm_error *err)
{
    end->open_tracks = run->state.path ? hm_reader_describe(run->reader)->open_tracks : 0;
    if (!run->state.path || (!run->all.clusterer && end->open_tracks == 0))
        return HM_OK;
    TRY(session_settle(run, err));
    TRY(session_checkpoint(run, 0, &end->checkpoint, err));
    bool labels_wait = feed_labels_need_routes(run->feed_labels);
    if (!labels_wait)
        TRY(state_save(&run->state, end->checkpoint, run->all.clusterer, end->open_tracks, err));
    /* With --every only the results that were due are remembered, so that where a feed was
     * interrupted makes no difference to later ones. */
    end->remembers = run->options->given[OPTION_WARM_START] && !run->options->given[OPTION_EVERY];
    if (end->remembers || labels_wait)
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

static bool last_result_stands(const session *run, const ending *end)
{
    const hm_clusterer_info *held = hm_clusterer_describe(run->all.clusterer);
    return !end->saved && run->options->every.unit == HM_SPAN_CURVES && !signals_stop_requested() &&
           run->results.count > 0 && run->results.curves == run->curves &&
           run->results.left_out == results_left_out(held->skipped, held->dropped);
}

/* A copy of the reader's advice, which outlasts the reader. */
static void keep_advice(ending *end, const hm_advice *advice)
{
    const char *from[] = {advice->option, advice->value ? advice->value : "", advice->reason};
    hm_sentence *words = end->advice_words;
    for (size_t i = 0; i < LENGTH_OF(from); i++)
        snprintf(words[i].text, sizeof words[i].text, "%s", from[i]);
    end->advice = (hm_advice){words[0].text, advice->value ? words[1].text : NULL, words[2].text};
}

static hm_status solve_last(session *run, ending *end, hm_error *err)
{
    const hm_reader_info *read = hm_reader_describe(run->reader);
    /* What a result has shown to have expired in the silence stays so. */
    if (run->has_aged_in_silence && run->ages_by_time && !isnan(end->quiet_until))
        TRY(hm_clusterer_advance(run->all.clusterer, end->quiet_until, err));
    if (read->advice_count > 0)
        keep_advice(end, read->advice);
    hm_reader_destroy(run->reader); /* makes room for the solve */
    run->reader = NULL;
    if (signals_stop_requested())
        run->solve.time_limit = 0; /* whoever sent the signal is waiting */
    TRY(solve_in_view(run->all.clusterer, &run->solve, &end->result, err));
    return end->advice.option ? hm_result_advise(end->result, &end->advice, err) : HM_OK;
}

static hm_status label_by_last_result(session *run, hm_result *result, hm_error *err)
{
    TRY(labels_write(run->pass, result, err));
    if (!feed_labels_need_routes(run->feed_labels))
        return HM_OK;
    routes last;
    hm_status status = routes_from_result(result, &last, err);
    if (status == HM_OK)
        status = feed_labels_set_routes(run->feed_labels, last.bytes, last.size, err);
    free(last.bytes);
    return status == HM_OK ? feed_labels_flush(run->feed_labels, run->state.path, err) : status;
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
    if (last_result_stands(run, end))
        return HM_OK;
    feed_facts facts = session_facts(run);
    facts.health.open_tracks = end->open_tracks;
    TRY(solve_last(run, end, err));
    bool has_routes = end->result->centres.count > 0;
    if (has_routes)
        TRY(label_by_last_result(run, end->result, err));
    if (has_routes && end->saved && end->remembers)
        TRY(hm_clusterer_remember(end->saved, end->result, err));
    if (end->saved)
        TRY(state_save(&run->state, end->checkpoint, end->saved, end->open_tracks, err));
    TRY(results_write(&run->results, end->result, facts, true, err));
    if (!has_routes)
        return HM_OK;
    TRY(labels_commit(run->pass, err));
    terminal_show_result(end->result);
    return HM_OK;
}

static hm_status save_and_solve(session *run, ending *end, hm_error *err)
{
    end->quiet_until =
        hm_reader_describe(run->reader)->latest_time + clock_seconds() - run->last_curve;
    TRY(solver_collect(&run->solver, run->all.clusterer, err));
    if (!run->options->reader.live)
        TRY(sort_waiting_points(run, err));
    if (run->all.clusterer)
        TRY(session_age(run, run->all.clusterer, err));
    TRY(save_state(run, end, err));
    TRY(close_tracks(run, err));
    TRY(feed_labels_flush(run->feed_labels, false, err));
    TRY(write_last_result(run, end, err));
    feed_labels_warn_of_waiting(run->feed_labels);
    return HM_OK;
}

hm_status session_end(session *run, hm_error *err)
{
    ending end = {0};
    hm_status status = save_and_solve(run, &end, err);
    hm_result_destroy(end.result);
    hm_clusterer_destroy(end.saved);
    hm_checkpoint_destroy(end.checkpoint);
    return status;
}
