#include "result/gathering.h"

#include "base/messages.h"
#include "base/signals.h"
#include "io/input.h"
#include "result/report.h"

#include <string.h>

/* A damaged summary, which can pass for another format at first, has failed by then. */
enum { BYTES_TO_TRUST_FORMAT = 1 << 22 };

static hm_status fail_without_k(hm_error *err)
{
    return FAIL(err, HM_ERR_ARGUMENT, "-k K is needed: how many centres, such as -k 8");
}

/* Puts the name of the input before the library's message. */
static hm_status blame_source(const gathering *all, hm_status status, hm_error *err)
{
    if (status != HM_ERR_DATA || !all->source)
        return status;
    hm_error cause = *err;
    return FAIL(err, HM_ERR_DATA, "%.300s: %.700s", all->source, cause.message);
}

hm_status gathering_add_curves(gathering *all, const hm_curves *curves, hm_error *err)
{
    if (!all->clusterer) {
        if (!all->options->given[OPTION_K])
            return fail_without_k(err);
        TRY(hm_clusterer_create(&all->options->clusterer, &all->clusterer, err));
    }
    return blame_source(all, hm_clusterer_add(all->clusterer, curves, err), err);
}

static bool same_span(hm_span a, hm_span b)
{
    return a.unit == b.unit && a.length == b.length;
}

/* A summary's own options, under those of the command line. */
static hm_options overlay_options(const cli_options *options, hm_options own)
{
    const bool *given = options->given;
    const hm_options *asked = &options->clusterer;
    own.k = given[OPTION_K] ? asked->k : own.k;
    own.segments = given[OPTION_SEGMENTS] ? asked->segments : own.segments;
    own.epsilon = given[OPTION_EPSILON] ? asked->epsilon : own.epsilon;
    own.delta = given[OPTION_DELTA] ? asked->delta : own.delta;
    own.coreset_size = given[OPTION_CORESET_SIZE] ? asked->coreset_size : own.coreset_size;
    own.seed = given[OPTION_SEED] ? asked->seed : own.seed;
    own.window = given[OPTION_WINDOW] ? asked->window : own.window;
    own.half_life = given[OPTION_HALF_LIFE] ? asked->half_life : own.half_life;
    own.threads = asked->threads;
    return own;
}

static bool same_options(const hm_options *a, const hm_options *b)
{
    return a->k == b->k && a->segments == b->segments && a->epsilon == b->epsilon &&
           a->delta == b->delta && a->coreset_size == b->coreset_size && a->seed == b->seed &&
           same_span(a->window, b->window) && same_span(a->half_life, b->half_life);
}

/* Starts over from all that `source` holds, under the options `wanted`. */
static hm_status restart(gathering *all, const hm_clusterer *source, const hm_options *wanted,
                         hm_error *err)
{
    hm_clusterer *fresh;
    if (same_options(wanted, &hm_clusterer_describe(source)->options)) {
        TRY(hm_clusterer_copy(source, wanted->threads, &fresh, err));
    } else {
        TRY(hm_clusterer_create(wanted, &fresh, err));
        if (hm_clusterer_merge(fresh, source, err) != HM_OK) {
            hm_clusterer_destroy(fresh);
            return err->status;
        }
    }
    hm_clusterer_destroy(all->clusterer);
    all->clusterer = fresh;
    return HM_OK;
}

static hm_status add_summary(gathering *all, const hm_clusterer *summary, hm_error *err)
{
    const hm_options *own = &hm_clusterer_describe(summary)->options;
    hm_options wanted = overlay_options(all->options, *own);
    if (wanted.k > own->k)
        return FAIL(err, HM_ERR_DATA,
                    "the summary was made for k = %zu and cannot serve the larger k = %zu; "
                    "summarize its curves again with -k %zu",
                    own->k, wanted.k, wanted.k);
    if (!all->clusterer)
        return restart(all, summary, &wanted, err);
    hm_options current = hm_clusterer_describe(all->clusterer)->options;
    if (own->k < current.k && !all->options->state) {
        current.k = own->k;
        TRY(restart(all, all->clusterer, &current, err));
    }
    return hm_clusterer_merge(all->clusterer, summary, err);
}

hm_status gathering_add_summary(gathering *all, const hm_clusterer *summary, hm_error *err)
{
    return blame_source(all, add_summary(all, summary, err), err);
}

typedef struct {
    gathering all;
    labels *pass;
    const input *current;
    size_t epsg;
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
    return labels_remember(state->pass, curves, err);
}

static hm_status take_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    reading *state = context;
    if (state->pass)
        return FAIL(err, HM_ERR_ARGUMENT,
                    "--labels needs every curve, but %s is a summary; run assign on the curves",
                    state->all.source);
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
    const cli_options *options = state->all.options;
    const char *format = state->current->understood->format;
    if (state->current->bytes_read < BYTES_TO_TRUST_FORMAT || !format ||
        strcmp(format, "summary") == 0)
        return HM_OK;
    if (options->only_summaries)
        return fail_not_summary(state, err);
    return state->all.clusterer || options->given[OPTION_K] ? HM_OK : fail_without_k(err);
}

static hm_status on_tick(void *context, hm_error *err)
{
    if (signals_take_result_request())
        say_warning("SIGUSR1 is ignored: only a run with --live or --every has results on request");
    return refuse_curves_early(context, err);
}

static hm_status take_totals(void *context, const hm_reader_info *totals, hm_error *err)
{
    reading *state = context;
    if (!state->all.clusterer)
        return input_fail_empty(state->all.options, err);
    hm_clusterer_count_skipped(state->all.clusterer, totals->skipped);
    state->epsg = report_epsg(state->all.options, totals);
    return HM_OK;
}

hm_status gathering_read(const cli_options *options, labels *pass, hm_clusterer **out, size_t *epsg,
                         hm_error *err)
{
    reading state = {.all.options = options, .pass = pass};
    hm_sink sink = {&state, take_curves, take_summary, say_reader_note, current_clusterer};
    input_hooks hooks = {.context = &state,
                         .begin = note_source,
                         .tick = on_tick,
                         .finish = take_totals,
                         .patience = options->reader.live ? INPUT_PROMPT_SECONDS : 0,
                         .show_progress = true};
    hm_status status = input_read(options, &sink, &hooks, err);
    *out = state.all.clusterer;
    *epsg = state.epsg;
    return status;
}
