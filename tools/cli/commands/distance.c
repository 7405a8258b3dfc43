#include "base/messages.h"
#include "commands/commands.h"
#include "io/iterator.h"
#include "io/output.h"

enum { PAIRS_AT_ONCE = 1024 };

typedef struct {
    cli_options a, b; /* each names one input */
    iterator *b_source;
    hm_curves b_curves; /* the latest that were pulled */
    bool broadcast;
    uint64_t pairs;
    output *out;
} comparison;

static const char *name_of(const cli_options *side)
{
    return input_name(side->files[0]);
}

static hm_status fail_unequal(const comparison *job, const cli_options *shorter,
                              const cli_options *longer, hm_error *err)
{
    if (job->pairs == 0)
        return input_fail_empty(shorter, err);
    return FAIL(err, HM_ERR_DATA, "unequal counts: %s has %s but %s has more%s", name_of(shorter),
                hm_figure_counted(job->pairs, "curve").text, name_of(longer),
                job->pairs == 1 ? "; --broadcast measures many against the one curve of B" : "");
}

static hm_status measure(comparison *job, const hm_curves *a, hm_error *err)
{
    TRY(input_check_units(name_of(&job->a), a->units, name_of(&job->b), job->b_curves.units, err));
    double distances[PAIRS_AT_ONCE];
    hm_distance_options how;
    hm_distance_options_init(&how, sizeof how);
    how.directed = job->a.directed;
    how.threads = 1;
    TRY(hm_curves_distance_with(a, &job->b_curves, &how, distances, err));
    for (size_t i = 0; i < a->count; i++) {
        output_number(job->out, distances[i]);
        output_byte(job->out, '\n');
    }
    job->pairs += a->count;
    return output_check(job->out, err);
}

static hm_status fail_not_single(const comparison *job, hm_error *err)
{
    return FAIL(err, HM_ERR_DATA, "--broadcast needs one curve in %s, which has more",
                name_of(&job->b));
}

static hm_status take_curves_of_a(void *context, const hm_curves *curves, hm_error *err)
{
    comparison *job = context;
    for (size_t first = 0; first < curves->count; first += job->b_curves.count) {
        size_t left = curves->count - first;
        size_t most = job->broadcast || left > PAIRS_AT_ONCE ? PAIRS_AT_ONCE : left;
        if (!job->broadcast || job->pairs == 0)
            TRY(iterator_next(job->b_source, most, &job->b_curves, err));
        if (job->b_curves.count == 0)
            return fail_unequal(job, &job->b, &job->a, err);
        if (job->broadcast && job->b_curves.count > 1)
            return fail_not_single(job, err);
        hm_curves part = hm_curves_slice(curves, first, job->b_curves.count);
        TRY(measure(job, &part, err));
    }
    return HM_OK;
}

static hm_status flush_distances(void *context, hm_error *err)
{
    return output_flush(((comparison *)context)->out, err);
}

static hm_status compare(comparison *job, hm_error *err)
{
    TRY(output_open(job->a.output, OUTPUT_TEXT, &job->out, err));
    TRY(iterator_start(&job->b, &job->b_source, err));
    hm_sink sink = {.context = job, .curves = take_curves_of_a, .note = say_reader_note};
    input_hooks hooks = {.context = job,
                         .slow = flush_distances,
                         .patience = INPUT_PROMPT_SECONDS,
                         .show_progress = !output_is_watched(job->out)};
    TRY(input_read(&job->a, &sink, &hooks, err));
    if (job->pairs == 0)
        return input_fail_empty(&job->a, err);
    TRY(iterator_next(job->b_source, 1, &job->b_curves, err));
    if (job->b_curves.count > 0)
        return job->broadcast ? fail_not_single(job, err)
                              : fail_unequal(job, &job->a, &job->b, err);
    return output_commit(job->out, err);
}

static hm_status run_distance(const cli_options *options, hm_error *err)
{
    comparison job = {.a = *options, .b = *options, .broadcast = options->given[OPTION_BROADCAST]};
    job.a.file_count = job.b.file_count = 1;
    job.b.files++;
    hm_status status = compare(&job, err);
    iterator_stop(job.b_source);
    output_close(job.out);
    return status;
}

const command DISTANCE_COMMAND = {
    .name = "distance",
    .bit = FOR_DISTANCE,
    .arguments = "A B [OPTION...]",
    .summary = "measure the Hausdorff distance between pairs of curves",
    .description = "Write the exact Hausdorff distance between curve i of A and curve i of B, one "
                   "number a line. Curves are continuous sets of points, so their sampling rate "
                   "does not matter, nor their direction without --directed. For degrees the "
                   "distance is in metres.",
    .example = "hausmeans distance planned.wkt driven.wkt",
    .run = run_distance,
};
