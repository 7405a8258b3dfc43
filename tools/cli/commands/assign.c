#include "base/messages.h"
#include "commands/commands.h"
#include "io/centres.h"
#include "io/output.h"
#include "result/labels.h"

typedef struct {
    const cli_options *options;
    hm_label_options how;
    centres_file file;
    hm_assigner *assigner;
    hm_reader *reader;
    output *out;
    bool has_curves, has_rows, file_is_bad;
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

static hm_status start_assigner(assignment *job, hm_error *err)
{
    TRY(centres_load(&job->file, err));
    hm_assigner_destroy(job->assigner);
    TRY(hm_assigner_create(job->file.centres, &job->how, &(hm_label_sink){job, write_rows},
                           &job->assigner, err));
    if (job->options->reader.live && hm_assigner_waits(job->assigner))
        return FAIL(err, HM_ERR_ARGUMENT,
                    "a feed has no end at which to find its farthest curves; give --trim to "
                    "cluster, and assign will use the cut in its result");
    return HM_OK;
}

static hm_status check_units(const assignment *job, hm_units units, hm_error *err)
{
    return input_check_units("the curves", units, "the centres", job->file.centres->curves.units,
                             err);
}

/* A result as CSV has plain WKT, which does not say that it is in degrees. */
static hm_status settle_units(assignment *job, hm_units units, hm_error *err)
{
    if (units == HM_LONLAT && job->file.centres->units_are_assumed) {
        job->file.how.force_units = true;
        job->file.how.units = units;
        TRY(start_assigner(job, err));
        say_note("%s states no units, and is read as degrees like the curves", job->file.path);
    }
    return check_units(job, units, err);
}

/* A file that is half written or holds no centres must not end a feed. */
static void follow_centres(assignment *job, hm_units units)
{
    hm_error cause;
    bool is_taken = centres_load(&job->file, &cause) == HM_OK &&
                    check_units(job, units, &cause) == HM_OK &&
                    hm_assigner_set_centres(job->assigner, job->file.centres, &cause) == HM_OK;
    if (!is_taken && !job->file_is_bad)
        say_warning("%s; labelling goes on with the centres from before", cause.message);
    job->file_is_bad = !is_taken;
}

static hm_status label(assignment *job, const hm_curves *curves, const hm_origin *origins,
                       hm_error *err)
{
    if (!job->has_curves)
        TRY(settle_units(job, curves->units, err));
    job->has_curves = true;
    if (job->options->reader.live && centres_have_changed(&job->file))
        follow_centres(job, curves->units);
    return hm_assigner_add(job->assigner, curves, origins, err);
}

static hm_status label_curves(void *context, const hm_curves *curves, hm_error *err)
{
    assignment *job = context;
    return label(job, curves, hm_reader_origins(job->reader), err);
}

static hm_status label_sample(void *context, const hm_curves *curves, hm_error *err)
{
    return label(context, curves, NULL, err);
}

static hm_status label_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    if (hm_clusterer_describe(summary)->sampled)
        say_warning("a summary holds only a sample of its curves, and only those get a row");
    return hm_clusterer_export(summary, label_sample, context, err);
}

static hm_status finish(void *context, const hm_reader_info *totals, hm_error *err)
{
    hm_reader_notes(totals, say_reader_note, NULL);
    return hm_assigner_finish(((assignment *)context)->assigner, err);
}

static hm_status flush_rows(void *context, hm_error *err)
{
    return output_flush(((assignment *)context)->out, err);
}

static hm_status assign(const cli_options *options, assignment *job, hm_error *err)
{
    TRY(output_open(options->output, OUTPUT_TEXT, &job->out, err));
    job->how = labels_options(options);
    job->how.directed = options->directed;
    if (options->given[OPTION_TRIM])
        job->how.trim = options->solve.trim;
    TRY(start_assigner(job, err));
    hm_sink sink = {job, label_curves, label_summary, say_reader_note, NULL};
    input_hooks hooks = {.context = job,
                         .slow = flush_rows,
                         .finish = finish,
                         .reader = &job->reader,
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
    assignment job = {.options = options,
                      .file = {.path = options->centers, .how = options->reader}};
    hm_status status = assign(options, &job, err);
    hm_assigner_destroy(job.assigner);
    hm_centres_destroy(job.file.centres);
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
        "size is fine, and on a slow pipe each row is passed on promptly. The direction and the "
        "cut for outliers, whose cluster is -1, come from the result. Of a log of results the last "
        "is used, and with --live a file of centres is read again whenever it changes.\n"
        "An id that a spreadsheet would run as a formula, such as =1+1, gets a leading apostrophe.",
    .example = "hausmeans assign today.csv --centers routes.geojson -o labels.csv",
    .run = run_assign,
};
