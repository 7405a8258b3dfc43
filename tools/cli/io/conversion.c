#include "io/conversion.h"

#include "base/messages.h"

/* A flush ends a frame, which changes a stream's bytes, so only a real pause may cause one. */
static const double STREAM_PATIENCE_SECONDS = 0.5;

hm_status curve_output_open(const cli_options *options, hm_format format, curve_output *to,
                            hm_error *err)
{
    *to = (curve_output){0};
    unsigned flags = format == HM_FORMAT_STREAM ? OUTPUT_BINARY : OUTPUT_TEXT;
    TRY(output_open(options->output, flags, &to->out, err));
    hm_output bytes = output_for_library(to->out);
    return hm_writer_create(format, &bytes, options->clusterer.threads, &to->writer, err);
}

hm_status curve_output_commit(curve_output *to, hm_error *err)
{
    TRY(hm_writer_finish(to->writer, err));
    return output_commit(to->out, err);
}

void curve_output_close(curve_output *to)
{
    hm_writer_destroy(to->writer);
    output_close(to->out);
}

typedef struct {
    curve_output to;
    uint64_t written, flushed; /* curves */
} conversion;

static hm_status write_curves(void *context, const hm_curves *curves, hm_error *err)
{
    conversion *work = context;
    work->written += curves->count;
    return hm_writer_add(work->to.writer, curves, err);
}

static hm_status flush_curves(void *context, hm_error *err)
{
    conversion *work = context;
    if (work->flushed == work->written)
        return HM_OK;
    work->flushed = work->written;
    TRY(hm_writer_flush(work->to.writer, err));
    return output_flush(work->to.out, err);
}

static hm_status convert(const cli_options *options, hm_format format, conversion *work,
                         hm_error *err)
{
    TRY(curve_output_open(options, format, &work->to, err));
    hm_sink sink = {.context = work, .curves = write_curves, .note = say_reader_note};
    bool patient = format == HM_FORMAT_STREAM && !options->reader.live;
    input_hooks hooks = {.context = work,
                         .slow = flush_curves,
                         .patience = patient ? STREAM_PATIENCE_SECONDS : INPUT_PROMPT_SECONDS,
                         .show_progress = !output_is_watched(work->to.out)};
    hm_status status = input_read(options, &sink, &hooks, err);
    if (status == HM_ERR_DATA)
        flush_curves(work, &(hm_error){0}); /* the curves before the fault, in whole records */
    TRY(status);
    if (work->written == 0)
        return input_fail_empty(options, err);
    return curve_output_commit(&work->to, err);
}

hm_status convert_inputs(const cli_options *options, hm_format format, hm_error *err)
{
    conversion work = {0};
    hm_status status = convert(options, format, &work, err);
    curve_output_close(&work.to);
    return status;
}
