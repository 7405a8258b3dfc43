#include "result/report.h"

#include "base/messages.h"
#include "options/values.h"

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

static hm_status write_plot(const hm_result *result, const hm_output *bytes, hm_error *err)
{
    return hm_plot_write(result, NULL, bytes, err);
}

static hm_status write_result(output *out, const hm_result *result, size_t epsg, hm_error *err)
{
    hm_write_options how;
    hm_write_options_init(&how, sizeof how);
    how.epsg = epsg;
    hm_output bytes = output_for_library(out);
    TRY(hm_result_write(result, &how, &bytes, err));
    return output_flush(out, err);
}

/* Leaves `*out` flushed but not committed; NULL if there is no `path`. */
static hm_status draft(const char *path,
                       hm_status (*write)(const hm_result *, const hm_output *, hm_error *),
                       const hm_result *result, output **out, hm_error *err)
{
    if (!path || result->centres.count == 0)
        return HM_OK;
    TRY(output_open(path, OUTPUT_TEXT, out, err));
    hm_output bytes = output_for_library(*out);
    TRY(write(result, &bytes, err));
    return output_flush(*out, err);
}

hm_status report_write(const cli_options *options, const hm_result *result, size_t epsg,
                       output *out, hm_error *err)
{
    output *files[2] = {NULL, NULL};
    hm_status status = draft(options->plot, write_plot, result, &files[0], err);
    if (status == HM_OK)
        status = draft(options->certificate, hm_result_write_certificate, result, &files[1], err);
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
    hm_result_notes(result, say_reader_note, NULL);
}
