#include "base/messages.h"
#include "commands/commands.h"
#include "io/output.h"
#include "options/table.h"

#include <math.h>
#include <time.h>

enum { LABEL_WIDTH = 14, VALUE_SIZE = 512, FIRST_ID_SIZE = 64 };

/* What the curves add up to. */
typedef struct {
    uint64_t curves, vertices, points, with_ids;
    size_t fewest_vertices, most_vertices;
    double weight, first_time, last_time;
    hm_point low, high;
    hm_units units;
    char first_id[FIRST_ID_SIZE];
} tally;

typedef struct {
    const cli_options *options;
    output *out;
    tally seen;
    uint64_t summarized, summaries_skipped; /* curves and records that summaries stand for */
    bool has_summary;                       /* the current input has one */
    hm_clusterer_info summary;
    uint64_t summary_holds;
} info_run;

static void write_label(output *out, const char *label)
{
    int padding = LABEL_WIDTH - (int)text_from(label).size;
    output_format(out, "%s:%*s", label, padding, "");
}

/* Writes nothing for a `value` of NULL. */
static void write_text(output *out, const char *label, const char *value)
{
    char shown[VALUE_SIZE];
    if (!value)
        return;
    write_label(out, label);
    output_format(out, "%s\n", text_make_visible(text_from(value), shown, sizeof shown));
}

static void write_number(output *out, const char *label, double value)
{
    write_label(out, label);
    output_format(out, "%.15g\n", value);
}

static void write_span(output *out, const char *label, hm_span span)
{
    if (span.unit == HM_SPAN_NONE)
        return;
    write_label(out, label);
    output_format(out, "%.15g %s\n", span.length, span.unit == HM_SPAN_CURVES ? "curves" : "s");
}

static void write_time(output *out, const char *label, double seconds)
{
    static const double LAST_DATE = 253402300799; /* the end of the year 9999 */
    char date[HM_NUMBER_SIZE];
    struct tm parts;
    if (!isfinite(seconds))
        return;
    if (fabs(seconds) <= LAST_DATE && gmtime_r(&(time_t){(time_t)floor(seconds)}, &parts) &&
        strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", &parts))
        write_text(out, label, date);
    else
        write_number(out, label, seconds);
}

static void tally_curve(tally *seen, const hm_curves *curves, size_t index)
{
    size_t count = curves->starts[index + 1] - curves->starts[index];
    seen->curves++;
    seen->vertices += count;
    seen->points += count == 1;
    seen->fewest_vertices = count < seen->fewest_vertices ? count : seen->fewest_vertices;
    seen->most_vertices = count > seen->most_vertices ? count : seen->most_vertices;
    seen->weight += curves->weights ? curves->weights[index] : 1;
    if (curves->times) {
        seen->first_time = fmin(seen->first_time, curves->times[index]);
        seen->last_time = fmax(seen->last_time, curves->times[index]);
    }
    text id = text_of_id(curves, index);
    if (id.size > 0 && seen->with_ids++ == 0)
        text_make_visible(id, seen->first_id, sizeof seen->first_id);
}

static hm_status tally_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    tally *seen = &((info_run *)context)->seen;
    seen->units = curves->units;
    for (size_t i = 0; i < curves->count; i++)
        tally_curve(seen, curves, i);
    hm_point low = seen->low;
    hm_point high = seen->high;
    for (size_t i = curves->starts[0]; i < curves->starts[curves->count]; i++) {
        hm_point p = curves->vertices[i];
        low = (hm_point){p.x < low.x ? p.x : low.x, p.y < low.y ? p.y : low.y};
        high = (hm_point){p.x > high.x ? p.x : high.x, p.y > high.y ? p.y : high.y};
    }
    seen->low = low;
    seen->high = high;
    return HM_OK;
}

/* The totals count the curves that a summary stands for, but measure those that it holds. */
static hm_status tally_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    info_run *job = context;
    tally before = job->seen;
    TRY(hm_clusterer_export(summary, tally_curves, job, err));
    job->has_summary = true;
    job->summary = *hm_clusterer_describe(summary);
    job->summary_holds = job->seen.curves - before.curves;
    job->summarized += job->summary.curves - job->summary_holds;
    job->summaries_skipped += job->summary.skipped;
    job->seen.weight = before.weight + job->summary.weight;
    return HM_OK;
}

static void write_summary(const info_run *job)
{
    const hm_options *made = &job->summary.options;
    output *out = job->out;
    write_label(out, "k");
    output_format(out, "%s%zu\n", job->summary.auto_k ? "auto:" : "", made->k);
    write_text(out, "directed", job->summary.directed ? "yes" : NULL);
    if (job->summary.auto_segments)
        write_text(out, "segments", "auto");
    else if (made->segments)
        write_number(out, "segments", (double)made->segments);
    write_number(out, "epsilon", made->epsilon);
    write_number(out, "delta", made->delta);
    write_label(out, "seed");
    output_integer(out, made->seed);
    output_byte(out, '\n');
    write_number(out, "coreset size", (double)job->summary.coreset_size);
    write_span(out, "window", made->window);
    write_span(out, "half-life", made->half_life);
    write_text(out, "sampled", job->summary.sampled ? "yes" : "no");
    write_number(out, "held", (double)job->summary_holds);
}

static hm_status write_input(void *context, const input *source, hm_error *err)
{
    info_run *job = context;
    const hm_reader_info *info = source->understood;
    write_text(job->out, "file", source->name);
    write_text(job->out, "format", info->format);
    write_text(job->out, "compression", info->compression);
    write_text(job->out, "encoding", info->encoding);
    write_text(job->out, "layout", info->layout);
    for (size_t i = 0; i < LENGTH_OF(info->columns); i++)
        if (option_of_column(i))
            write_text(job->out, option_of_column(i), info->columns[i]);
    write_text(job->out, "crs", info->crs);
    if (job->has_summary)
        write_summary(job);
    job->has_summary = false;
    output_byte(job->out, '\n');
    return output_check(job->out, err);
}

static void write_extent(output *out, const tally *seen)
{
    bool degrees = seen->units == HM_LONLAT;
    write_text(out, "units", degrees ? "degrees; distances in metres" : "planar");
    write_label(out, degrees ? "longitude" : "x");
    output_format(out, "%.10g to %.10g\n", seen->low.x, seen->high.x);
    write_label(out, degrees ? "latitude" : "y");
    output_format(out, "%.10g to %.10g\n", seen->low.y, seen->high.y);
    write_time(out, "earliest end", seen->first_time);
    write_time(out, "latest end", seen->last_time);
}

static void write_dropped(output *out, const uint64_t *dropped)
{
    static const char *const labels[] = {[HM_DROP_SPIKES] = "spikes",
                                         [HM_DROP_TOO_FAST] = "too fast",
                                         [HM_DROP_STOPPED] = "in stays",
                                         [HM_DROP_TOO_SMALL] = "too small"};
    for (size_t cause = 0; cause < LENGTH_OF(labels); cause++) {
        if (dropped[cause] == 0)
            continue;
        write_label(out, labels[cause]);
        const char *noun = cause == HM_DROP_TOO_SMALL ? "curve" : "point";
        output_format(out, "%s dropped\n", hm_figure_counted(dropped[cause], noun).text);
    }
}

static hm_status write_totals(void *context, const hm_reader_info *totals, hm_error *err)
{
    info_run *job = context;
    const tally *seen = &job->seen;
    uint64_t curves = seen->curves + job->summarized;
    if (curves == 0)
        return input_fail_empty(job->options, err);
    write_number(job->out, "curves", (double)curves);
    write_number(job->out, "weight", seen->weight);
    write_number(job->out, "skipped", (double)(totals->skipped + job->summaries_skipped));
    write_dropped(job->out, totals->dropped);
    if (seen->curves == 0)
        return HM_OK;
    write_label(job->out, "vertices");
    output_format(job->out, "%.15g, from %zu to %zu a curve%s\n", (double)seen->vertices,
                  seen->fewest_vertices, seen->most_vertices,
                  job->summarized ? ", in the curves held" : "");
    if (seen->points > 0)
        write_number(job->out, "lone points", (double)seen->points);
    write_text(job->out, "first id", seen->with_ids ? seen->first_id : NULL);
    write_extent(job->out, seen);
    return HM_OK;
}

static hm_status run_info(const cli_options *options, hm_error *err)
{
    info_run job = {.options = options,
                    .seen = {.fewest_vertices = SIZE_MAX,
                             .first_time = NAN,
                             .last_time = NAN,
                             .low = {INFINITY, INFINITY},
                             .high = {-INFINITY, -INFINITY}}};
    TRY(output_open(options->output, OUTPUT_TEXT, &job.out, err));
    hm_sink sink = {&job, tally_curves, tally_summary, say_reader_note, NULL};
    input_hooks hooks = {
        .context = &job, .end = write_input, .finish = write_totals, .show_progress = true};
    hm_status status = input_read(options, &sink, &hooks, err);
    if (status == HM_OK)
        status = output_commit(job.out, err);
    output_close(job.out);
    return status;
}

const command INFO_COMMAND = {
    .name = "info",
    .bit = FOR_INFO,
    .arguments = "[FILE...] [OPTION...]",
    .summary = "show what a file holds and how its columns were understood",
    .description = "Show each input's format and the columns in use, by the option that would "
                   "change each one, and then what all inputs hold together. For a summary, also "
                   "show the options that it was made with.",
    .example = "hausmeans info ships.csv",
    .run = run_info,
};
