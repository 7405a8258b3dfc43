#include "result/report.h"

#include "base/messages.h"
#include "options/values.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* A page reloads as often as results come, within these bounds. */
static const double FASTEST_RELOAD = 2, SLOWEST_RELOAD = 60, RELOAD_FOR_COUNTS = 10;

typedef enum { FILE_PLOT, FILE_TYPICAL, FILE_CERTIFICATE, FILE_TOTAL } side_file;

static bool ends_in(const char *path, const char *ending)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && strcasecmp(dot, ending) == 0;
}

static hm_write_options write_options(const cli_options *options)
{
    hm_write_options how;
    hm_write_options_init(&how, sizeof how);
    how.cut_antimeridian = options->cut_antimeridian;
    if (options->given[OPTION_TO])
        how.format = options->format;
    else if (ends_in(options->output, ".csv"))
        how.format = HM_FORMAT_CSV;
    else if (ends_in(options->output, ".wkt"))
        how.format = HM_FORMAT_WKT;
    return how;
}

static hm_plot_options plot_options(const cli_options *options)
{
    hm_plot_options how;
    hm_plot_options_init(&how, sizeof how);
    if (ends_in(options->plot, ".html") || ends_in(options->plot, ".htm"))
        how.format = HM_PLOT_HTML;
    how.tiles = options->tiles;
    if (options->every.unit == HM_SPAN_SECONDS)
        how.reload_seconds = fmin(fmax(options->every.length, FASTEST_RELOAD), SLOWEST_RELOAD);
    else if (options->every.unit == HM_SPAN_CURVES)
        how.reload_seconds = RELOAD_FOR_COUNTS;
    return how;
}

hm_status report_check_paths(const cli_options *options, hm_error *err)
{
    hm_plot_options plot = plot_options(options);
    if (options->tiles && plot.format != HM_PLOT_HTML)
        return FAIL(err, HM_ERR_ARGUMENT, "--tiles is for a map: --plot FILE.html");
    TRY(hm_plot_check(&plot, err));
    const char *paths[] = {options->output, options->plot, options->typical, options->certificate,
                           options->labels};
    for (size_t i = 0; i < LENGTH_OF(paths); i++)
        if (paths[i])
            TRY(output_try(paths[i], err));
    return HM_OK;
}

size_t report_epsg(const cli_options *options, const hm_reader_info *info)
{
    size_t stated;
    if (options->epsg || !info->crs || !value_epsg(info->crs, &stated))
        return options->epsg;
    return stated;
}

static hm_status write_result(output *out, const hm_result *result, const hm_write_options *how,
                              hm_error *err)
{
    hm_output bytes = output_for_library(out);
    TRY(hm_result_write(result, how, &bytes, err));
    return output_flush(out, err);
}

/* Leaves `*out` flushed but not committed, or NULL if there is nothing to write. */
static hm_status draft(const cli_options *options, side_file which, const hm_result *result,
                       const hm_write_options *how, output **out, hm_error *err)
{
    const char *paths[FILE_TOTAL] = {options->plot, options->typical, options->certificate};
    hm_plot_options plot = plot_options(options);
    plot.epsg = how->epsg;
    plot.feed = how->feed;
    /* A dashboard must show that the window has emptied. The other files keep the last routes. */
    bool is_dashboard = which == FILE_PLOT && plot.format == HM_PLOT_HTML;
    if (!paths[which] || (result->centres.count == 0 && !is_dashboard))
        return HM_OK;
    TRY(output_open(paths[which], OUTPUT_TEXT, out, err));
    hm_output bytes = output_for_library(*out);
    TRY(which == FILE_PLOT      ? hm_plot_write(result, &plot, &bytes, err)
        : which == FILE_TYPICAL ? hm_result_write_typical(result, how, &bytes, err)
                                : hm_result_write_certificate(result, &bytes, err));
    return output_flush(*out, err);
}

hm_status report_write(const cli_options *options, const hm_result *result, size_t epsg,
                       const hm_feed_health *feed, output *out, hm_error *err)
{
    hm_write_options how = write_options(options);
    how.epsg = epsg;
    how.feed = feed;
    output *files[FILE_TOTAL] = {NULL};
    hm_status status = HM_OK;
    for (side_file which = 0; which < FILE_TOTAL && status == HM_OK; which++)
        status = draft(options, which, result, &how, &files[which], err);
    /* No file is replaced until all are written, but a reader at the other end of `out` finds
     * them in place when it sees the result. */
    bool result_comes_last = output_is_watched(out);
    if (status == HM_OK && !result_comes_last)
        status = write_result(out, result, &how, err);
    for (size_t i = 0; i < FILE_TOTAL; i++) {
        if (status == HM_OK && files[i])
            status = output_commit(files[i], err);
        output_close(files[i]);
    }
    return status == HM_OK && result_comes_last ? write_result(out, result, &how, err) : status;
}

void report_notes(const cli_options *options, const hm_result *result)
{
    hm_write_options how = write_options(options);
    hm_result_notes(result, &how, say_reader_note, NULL);
}
