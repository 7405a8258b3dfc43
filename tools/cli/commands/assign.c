#include "base/messages.h"
#include "commands/commands.h"
#include "io/centres.h"
#include "io/output.h"

typedef struct {
    hm_label_options how;
    hm_centres *centres;
    hm_assigner *assigner;
    output *out;
    bool has_rows;
} assignment;

static hm_status write_rows(void *context, const hm_labels *rows, hm_error *err)
{
    assignment *job = context;
    hm_output table = output_for_library(job->out);
    if (!job->has_rows)
        TRY(hm_labels_write_header(&job->how, &table, err));
    job->has_rows = true;
    return hm_labels_write(rows, &job->how, &table, err);
}

static hm_status label_curves(void *context, const hm_curves *curves, hm_error *err)
{
    assignment *job = context;
    TRY(input_check_units("the curves", curves->units, "the centres", job->centres->curves.units,
                          err));
    return hm_assigner_add(job->assigner, curves, err);
}

static hm_status label_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    if (hm_clusterer_describe(summary)->sampled)
        say_warning("a summary holds only a sample of its curves, and only those get a row");
    return hm_clusterer_export(summary, label_curves, context, err);
}

static hm_status flush_rows(void *context, hm_error *err)
{
    return output_flush(((assignment *)context)->out, err);
}

static hm_status assign(const cli_options *options, assignment *job, hm_error *err)
{
    TRY(output_open(options->output, OUTPUT_TEXT, &job->out, err));
    TRY(centres_load(options, &job->centres, err));
    hm_label_options_init(&job->how, sizeof job->how);
    job->how.threads = options->clusterer.threads;
    TRY(hm_assigner_create(job->centres, &job->how, &(hm_label_sink){job, write_rows},
                           &job->assigner, err));
    hm_sink sink = {job, label_curves, label_summary, say_reader_note, NULL};
    input_hooks hooks = {.context = job,
                         .slow = flush_rows,
                         .patience = INPUT_PROMPT_SECONDS,
                         .show_progress = !output_is_watched(job->out)};
    TRY(input_read(options, &sink, &hooks, err));
    if (!job->has_rows)
        return input_fail_empty(options, err);
    return output_commit(job->out, err);
}

static hm_status run_assign(const cli_options *options, hm_error *err)
{
    if (!options->centers)
        return FAIL(err, HM_ERR_ARGUMENT, "--centers FILE is needed: a result of cluster");
    assignment job = {0};
    hm_status status = assign(options, &job, err);
    hm_assigner_destroy(job.assigner);
    hm_centres_destroy(job.centres);
    output_close(job.out);
    return status;
}

const command ASSIGN_COMMAND = {
    .name = "assign",
    .bit = FOR_ASSIGN,
    .arguments = "[FILE...] --centers FILE [OPTION...]",
    .summary = "label each curve with its nearest centre",
    .description =
        "Write the CSV table id,cluster,distance with a row for each curve, in input order. The "
        "distance is exact, and a curve without an id gets its position, from 0. Input of any "
        "size is fine, and on a slow pipe each row is passed on promptly.\n"
        "An id that a spreadsheet would run as a formula, such as =1+1, gets a leading apostrophe.",
    .example = "hausmeans assign today.csv --centers routes.geojson -o labels.csv",
    .run = run_assign,
};
