#include "result/report.h"

#include "base/figures.h"
#include "base/messages.h"
#include "options/values.h"
#include "plot/plot.h"
#include "result/json.h"

static const double WORST_QUIET_SCALE_ERROR = 0.05;

hm_status report_check_paths(const cli_options *options, hm_error *err)
{
    const char *paths[] = {options->output, options->plot, options->certificate, options->labels};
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

static hm_status write_certificate(output *out, const hm_result *result, hm_error *err)
{
    json_write_certificate(out, result);
    return output_check(out, err);
}

static hm_status write_result(output *out, const hm_result *result, size_t epsg, hm_error *err)
{
    json_write_result(out, result, epsg);
    return output_flush(out, err);
}

/* Leaves `*out` flushed but not committed; NULL if there is no `path`. */
static hm_status draft(const char *path,
                       hm_status (*write)(output *, const hm_result *, hm_error *),
                       const hm_result *result, output **out, hm_error *err)
{
    if (!path)
        return HM_OK;
    TRY(output_open(path, OUTPUT_TEXT, out, err));
    TRY(write(*out, result, err));
    return output_flush(*out, err);
}

hm_status report_write(const cli_options *options, const hm_result *result, size_t epsg,
                       output *out, hm_error *err)
{
    output *files[2] = {NULL, NULL};
    hm_status status = draft(options->plot, plot_write, result, &files[0], err);
    if (status == HM_OK)
        status = draft(options->certificate, write_certificate, result, &files[1], err);
    /* No file is replaced until all are written, but a reader at the other end of `out` finds
     * them in place when it sees the result. */
    bool result_comes_last = output_is_watched(out);
    if (status == HM_OK && !result_comes_last)
        status = write_result(out, result, epsg, err);
    for (size_t i = 0; i < LENGTH_OF(files); i++) {
        if (status == HM_OK && files[i])
            status = output_commit(files[i], err);
        output_close(files[i]);
    }
    return status == HM_OK && result_comes_last ? write_result(out, result, epsg, err) : status;
}

void report_warn(const hm_result *result)
{
    size_t found = result->centres.count;
    if (found < result->k)
        say_warning("the result has %s, as more would not lower the cost; the input may have fewer "
                    "than %zu distinct curves",
                    figure_counted(found, "centre").text, result->k);
    if (result->centres.units == HM_LONLAT && result->mean_scale_error > WORST_QUIET_SCALE_ERROR)
        say_warning("the curves span much of the globe, so the plane that they are compared in "
                    "has a mean scale error of %s (worst %s); consider a run for each region",
                    figure_percent(result->mean_scale_error).text,
                    figure_percent(result->worst_scale_error).text);
}
