#include "base/messages.h"
#include "base/signals.h"
#include "commands/commands.h"
#include "live/live.h"
#include "result/gathering.h"
#include "result/report.h"
#include "result/solving.h"
#include "result/terminal.h"

typedef struct {
    labels *pass;
    hm_clusterer *clusterer;
    hm_result *result;
    output *out;
    reader_findings findings;
} job;

typedef struct {
    hm_result *result;
    uint64_t position;
} second_reading;

static hm_status restore_typical(void *context, const hm_curves *curves, hm_error *err)
{
    second_reading *again = context;
    again->position += curves->count;
    return hm_result_restore_typical(again->result, curves, again->position - curves->count, err);
}

/* The clusterer simplifies very long curves. With --labels, their pass has restored these. */
static hm_status read_typical_again(const cli_options *options, const job *work, hm_error *err)
{
    if (!options->typical || work->result->solved->margin == 0 || options->labels)
        return HM_OK;
    if (!labels_can_read_again(options) || work->findings.has_summaries) {
        say_note("the typical tracks may be simplified, as the input cannot be read again");
        return HM_OK;
    }
    signals_restore_stop();
    hm_sink sink = {.context = &(second_reading){work->result, 0}, .curves = restore_typical};
    return input_read(options, &sink, &(input_hooks){.show_progress = true}, err);
}

static hm_status cluster_once(const cli_options *options, job *work, hm_error *err)
{
    TRY(output_open(options->output, OUTPUT_TEXT, &work->out, err));
    TRY(labels_create(options, &work->pass, err));
    TRY(gathering_read(options, work->pass, &work->clusterer, &work->findings, err));
    TRY(solve_in_view(work->clusterer, &options->solve, &work->result, err));
    hm_clusterer_destroy(work->clusterer); /* makes room for the second pass */
    work->clusterer = NULL;
    for (size_t i = 0; i < work->findings.advice_count; i++)
        TRY(hm_result_advise(work->result, &work->findings.advice[i], err));
    TRY(labels_write(work->pass, work->result, err));
    TRY(read_typical_again(options, work, err));
    TRY(report_write(options, work->result, work->findings.epsg, NULL, work->out, err));
    TRY(labels_commit(work->pass, err));
    TRY(output_commit(work->out, err));
    terminal_show_result(work->result);
    report_notes(options, work->result);
    if (options->epsg && !options->reader.force_units && work->result->centres.units == HM_LONLAT)
        say_warning("--crs is ignored: the input was read as degrees; --planar overrides that");
    return HM_OK;
}

static hm_status run_cluster(const cli_options *options, hm_error *err)
{
    signals_accept_result_requests();
    TRY(report_check_paths(options, err));
    if (options->reader.live || options->state)
        return live_run(options, err);
    job work = {0};
    hm_status status = cluster_once(options, &work, err);
    output_close(work.out);
    hm_result_destroy(work.result);
    hm_clusterer_destroy(work.clusterer);
    labels_destroy(work.pass);
    return status;
}

const command CLUSTER_COMMAND = {
    .name = "cluster",
    .bit = FOR_CLUSTER,
    .arguments = "[FILE...] [-k K] [OPTION...]",
    .summary = "find the k typical routes in curves or summaries",
    .description =
        "Find K centres that minimise the sum of squared Hausdorff distances from each curve to "
        "its nearest centre, and prove how near the optimum they are. The result is one line of "
        "GeoJSON.\n"
        "Without -k, the number of routes is chosen from the data. A range such as -k 2:15 reads "
        "the input once, gives the cost for each k and returns the "
        "centres at the elbow. Ctrl-C during the solve returns the best centres so far, with a "
        "valid bound. On a feed, SIGUSR1 asks for a result now.",
    .example = "hausmeans cluster ships.csv -k 8 --plot routes.html --labels labels.csv",
    .run = run_cluster,
};
