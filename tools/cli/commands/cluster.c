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
} job;

static hm_status cluster_once(const cli_options *options, job *work, hm_error *err)
{
    size_t epsg;
    TRY(output_open(options->output, OUTPUT_TEXT, &work->out, err));
    TRY(labels_create(options, &work->pass, err));
    TRY(gathering_read(options, work->pass, &work->clusterer, &epsg, err));
    TRY(solve_in_view(work->clusterer, &options->solve, &work->result, err));
    hm_clusterer_destroy(work->clusterer); /* makes room for the second pass */
    work->clusterer = NULL;
    TRY(labels_write(work->pass, work->result, err));
    TRY(report_write(options, work->result, epsg, work->out, err));
    TRY(labels_commit(work->pass, err));
    TRY(output_commit(work->out, err));
    report_warn(work->result);
    if (options->epsg && !options->reader.force_units && work->result->centres.units == HM_LONLAT)
        say_warning("--crs is ignored: the input was read as degrees; --planar overrides that");
    terminal_show_result(work->result);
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
    .arguments = "[FILE...] -k K [OPTION...]",
    .summary = "find the k typical routes in curves or summaries",
    .description =
        "Find K centres that minimise the sum of squared Hausdorff distances from each curve to "
        "its nearest centre, and prove how near the optimum they are. The result is one line of "
        "GeoJSON.\n"
        "A range such as -k 2:15 reads the input once, gives the cost for each k and returns the "
        "centres at the elbow. Ctrl-C during the solve returns the best centres so far, with a "
        "valid bound. On a feed, SIGUSR1 asks for a result now.",
    .example = "hausmeans cluster ships.csv -k 8 --plot routes.svg --labels labels.csv",
    .run = run_cluster,
};
