#include "result/gathering.h"

#include "base/messages.h"
#include "base/signals.h"
#include "io/input.h"
#include "result/report.h"

#include <string.h>

/* A damaged summary, which can pass for another format at first, has failed by then. */
enum { BYTES_TO_TRUST_FORMAT = 1 << 22 };

/* Puts the name of the input before the library's message. */
static hm_status blame_source(const gathering *all, hm_status status, hm_error *err)
{
    if (status != HM_ERR_DATA || !all->source)
        return status;
    hm_error cause = *err;
    return FAIL(err, HM_ERR_DATA, "%.300s: %.700s", all->source, cause.message);
}

static hm_status create_clusterer(gathering *all, hm_error *err)
{
    const cli_options *options = all->options;
    hm_metric_options metric;
    hm_metric_options_init(&metric, sizeof metric);
    metric.directed = options->directed;
    TRY(hm_clusterer_create_with(&options->clusterer, &metric, &all->clusterer, err));
    hm_clusterer_set_auto(all->clusterer, !options->given[OPTION_K] || options->solve.auto_k,
                          options->solve.auto_segments);
    return HM_OK;
}

hm_status gathering_add_curves(gathering *all, const hm_curves *curves, hm_error *err)
{
    if (!all->clusterer)
        TRY(create_clusterer(all, err));
    return blame_source(all, hm_clusterer_add(all->clusterer, curves, err), err);
}

static uint32_t given_options(const bool *given)
{
    static const struct {
        option_id option;
        hm_given field;
    } fields[] = {{OPTION_K, HM_GIVEN_K},
                  {OPTION_SEGMENTS, HM_GIVEN_SEGMENTS},
                  {OPTION_EPSILON, HM_GIVEN_EPSILON},
                  {OPTION_DELTA, HM_GIVEN_DELTA},
                  {OPTION_CORESET_SIZE, HM_GIVEN_CORESET_SIZE},
                  {OPTION_SEED, HM_GIVEN_SEED},
                  {OPTION_WINDOW, HM_GIVEN_WINDOW},
                  {OPTION_HALF_LIFE, HM_GIVEN_HALF_LIFE}};
    uint32_t bits = 0;
    for (size_t i = 0; i < LENGTH_OF(fields); i++)
        bits |= given[fields[i].option] ? fields[i].field : 0;
    return bits;
}

static void warn_of_source(void *context, bool warning, const char *note)
{
    (void)warning;
    const gathering *all = context;
    say_warning("%s: %s", all->source ? all->source : "a summary", note);
}

hm_status gathering_add_summary(gathering *all, const hm_clusterer *summary, hm_error *err)
{
    hm_merge_options how;
    hm_merge_options_init(&how, sizeof how);
    how.asked = &all->options->clusterer;
    how.given = given_options(all->options->given);
    how.keep_k = all->options->state != NULL;
    how.directed = all->options->directed;
    how.auto_k = all->options->solve.auto_k;
    how.auto_segments = all->options->solve.auto_segments;
    how.note = warn_of_source;
    how.context = all;
    return blame_source(all, hm_summary_merge(&all->clusterer, summary, &how, err), err);
}

typedef struct {
    gathering all;
    labels *pass;
    const input *current;
    hm_reader *reader;
    reader_findings *findings;
    bool has_summaries;
} reading;

static hm_status fail_not_summary(const reading *state, hm_error *err)
{
    return FAIL(err, HM_ERR_DATA, "%s is not a summary; summarize takes curves, and summaries too",
                state->all.source);
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    reading *state = context;
    if (state->all.options->only_summaries)
        return fail_not_summary(state, err);
    TRY(gathering_add_curves(&state->all, curves, err));
    return labels_remember(state->pass, state->reader, curves, err);
}

static hm_status take_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    reading *state = context;
    if (state->pass)
        return FAIL(err, HM_ERR_ARGUMENT,
                    "--labels needs every curve, but %s is a summary; run assign on the curves",
                    state->all.source);
    state->has_summaries = true;
    return gathering_add_summary(&state->all, summary, err);
}

static hm_clusterer *current_clusterer(void *context)
{
    const reading *state = context;
    return state->all.clusterer;
}

static hm_status note_source(void *context, const input *source, bool *skip, hm_error *err)
{
    (void)err;
    *skip = false;
    reading *state = context;
    state->current = source;
    state->all.source = source->name;
    return HM_OK;
}

/* A table of points yields no curve until all of it is sorted, which is late to refuse it. */
static hm_status refuse_curves_early(const reading *state, hm_error *err)
{
    const char *format = state->current->understood->format;
    bool holds_curves = state->current->bytes_read >= BYTES_TO_TRUST_FORMAT && format &&
                        strcmp(format, "summary") != 0;
    return holds_curves && state->all.options->only_summaries ? fail_not_summary(state, err)
                                                              : HM_OK;
}

static hm_status on_tick(void *context, hm_error *err)
{
    if (signals_take_result_request())
        say_warning("SIGUSR1 is ignored: only a run with --live or --every has results on request");
    return refuse_curves_early(context, err);
}

static const char *keep_words(const char *words, hm_sentence *copy)
{
    snprintf(copy->text, sizeof copy->text, "%s", words ? words : "");
    return words ? copy->text : NULL;
}

static void keep_advice(const hm_reader_info *totals, reader_findings *kept)
{
    for (size_t i = 0; i < totals->advice_count && i < MOST_READER_ADVICE; i++) {
        const hm_advice *given = &totals->advice[i];
        kept->advice[kept->advice_count++] =
            (hm_advice){keep_words(given->option, &kept->words[i][0]),
                        keep_words(given->value, &kept->words[i][1]),
                        keep_words(given->reason, &kept->words[i][2])};
    }
}

static hm_status take_totals(void *context, const hm_reader_info *totals, hm_error *err)
{
    reading *state = context;
    if (!state->findings || !state->all.clusterer)
        hm_reader_notes(totals, say_reader_note, NULL);
    if (!state->all.clusterer)
        return input_fail_empty(state->all.options, err);
    hm_clusterer_count_skipped(state->all.clusterer, totals->skipped);
    hm_clusterer_count_dropped(state->all.clusterer, totals->dropped);
    if (state->findings) {
        *state->findings = (reader_findings){.epsg = report_epsg(state->all.options, totals),
                                             .has_summaries = state->has_summaries};
        keep_advice(totals, state->findings);
    }
    return HM_OK;
}

hm_status gathering_read(const cli_options *options, labels *pass, hm_clusterer **out,
                         reader_findings *findings, hm_error *err)
{
    reading state = {.all.options = options, .pass = pass, .findings = findings};
    hm_sink sink = {&state, take_curves, take_summary, say_reader_note, current_clusterer};
    input_hooks hooks = {.context = &state,
                         .begin = note_source,
                         .tick = on_tick,
                         .finish = take_totals,
                         .reader = &state.reader,
                         .patience = options->reader.live ? INPUT_PROMPT_SECONDS : 0,
                         .show_progress = true};
    hm_status status = input_read(options, &sink, &hooks, err);
    *out = state.all.clusterer;
    return status;
}
