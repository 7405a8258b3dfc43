#include "hausmeans/writer.h"

#include "core/base/array.h"
#include "stream/binary/record_writer.h"
#include "stream/writer/text_writer.h"

struct hm_writer {
    hm_format format;
    hm_output output;
    unsigned threads;
    hm_units units;
    uint64_t curves;
    bool closed; /* finished, or failed part-way */
    /* One of these is made when the units are known. */
    hm_record_writer *records;
    hm_text_writer *text;
};

hm_status hm_writer_create(hm_format format, const hm_output *output, unsigned threads,
                           hm_writer **out, hm_error *err)
{
    *out = NULL;
    if ((unsigned)format > HM_FORMAT_CSV)
        return hm_fail(err, HM_ERR_ARGUMENT, "the output format is unknown");
    if (!output || !output->write)
        return hm_fail(err, HM_ERR_ARGUMENT, "the output has no write function");
    if (threads > HM_MAX_THREADS)
        return hm_fail(err, HM_ERR_ARGUMENT, "threads is %u, the limit is %d", threads,
                       HM_MAX_THREADS);
    if (!(*out = HM_NEW(hm_writer, 1)))
        return hm_out_of_memory(err);
    **out = (hm_writer){.format = format, .output = *output, .threads = threads};
    return HM_OK;
}

static hm_status check_open(const hm_writer *writer, hm_error *err)
{
    if (writer->closed)
        return hm_fail(err, HM_ERR_ARGUMENT, "the writer has finished or failed");
    return HM_OK;
}

static hm_status close_on_failure(hm_writer *writer, hm_status status)
{
    writer->closed = status != HM_OK;
    return status;
}

static hm_status start(hm_writer *writer, hm_error *err)
{
    if (writer->records || writer->text)
        return HM_OK;
    if (writer->format == HM_FORMAT_STREAM)
        return hm_record_writer_create((hm_file_header){HM_CONTENT_STREAM, writer->units, 0},
                                       &writer->output, writer->threads, &writer->records, err);
    return hm_text_writer_create(writer->format, writer->units, &writer->output, &writer->text,
                                 err);
}

hm_status hm_writer_add(hm_writer *writer, const hm_curves *curves, hm_error *err)
{
    HM_TRY(check_open(writer, err));
    HM_TRY(hm_curves_check(curves, writer->curves, err));
    if (curves->count == 0)
        return HM_OK;
    if (writer->curves > 0 && curves->units != writer->units)
        return hm_fail(err, HM_ERR_DATA, "curves in %s cannot follow curves in %s",
                       hm_units_name(curves->units), hm_units_name(writer->units));
    writer->units = curves->units;
    writer->curves += curves->count;
    HM_TRY(close_on_failure(writer, start(writer, err)));
    return close_on_failure(writer, writer->records
                                        ? hm_record_writer_add_curves(writer->records, curves, err)
                                        : hm_text_writer_add(writer->text, curves, err));
}

hm_status hm_writer_flush(hm_writer *writer, hm_error *err)
{
    HM_TRY(check_open(writer, err));
    if (writer->curves == 0)
        return HM_OK;
    return close_on_failure(writer, writer->records ? hm_record_writer_flush(writer->records, err)
                                                    : hm_text_writer_flush(writer->text, err));
}

hm_status hm_writer_finish(hm_writer *writer, hm_error *err)
{
    HM_TRY(check_open(writer, err));
    writer->closed = true;
    HM_TRY(start(writer, err));
    return writer->records ? hm_record_writer_finish(writer->records, err)
                           : hm_text_writer_finish(writer->text, err);
}

void hm_writer_destroy(hm_writer *writer)
{
    if (!writer)
        return;
    hm_record_writer_destroy(writer->records);
    hm_text_writer_destroy(writer->text);
    free(writer);
}
