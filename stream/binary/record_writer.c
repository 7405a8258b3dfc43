#include "stream/binary/record_writer.h"

#include "core/base/pool.h"
#include "stream/binary/batch_encoder.h"
#include "stream/binary/layout.h"

#include <zstd.h>

enum {
    /* A batch's vertices take 256 KiB, so that they stay in a core's cache. */
    BATCH_VERTICES = 16384,
    BATCH_ID_BYTES = 128 << 10,
    /* Levels below 1 leave out entropy coding, which would double the time that reading takes. */
    COMPRESSION_LEVEL = -1,
    /* Shorter matches save 3% of the size on real tracks, and make decompressing 60% slower. */
    SHORTEST_MATCH = 7,
    MOST_JOBS = 5
};

/* One record on its way to frames. */
typedef struct {
    hm_task task;
    hm_batch curves; /* empty: `record` is packed already */
    bool leading;
    size_t carried;
    hm_batch_encoder encoder;
    hm_bytes record, frames;
    ZSTD_CCtx *zstd;
    hm_status status;
    hm_error error;
} job;

struct hm_record_writer {
    hm_output output;
    hm_pool *pool;
    job jobs[MOST_JOBS]; /* a ring: those from `written` to `submitted` run, and the next fills */
    size_t job_count, written, submitted;
    uint64_t curves, messages;
};

static hm_status pack_record(const Hm__Wire__Record *record, hm_bytes *packed, hm_error *err)
{
    size_t size = hm__wire__record__get_packed_size(record);
    if (size > HM_MAX_RECORD_BYTES)
        return hm_fail(err, HM_ERR_DATA, "a record would have %zu bytes, the limit is %d", size,
                       HM_MAX_RECORD_BYTES);
    HM_TRY(HM_RESERVE(packed->data, packed->capacity, HM_PREFIX_BYTES + size, err));
    hm_prefix_write(packed->data, (uint32_t)size);
    hm__wire__record__pack(record, (uint8_t *)packed->data + HM_PREFIX_BYTES);
    packed->size = HM_PREFIX_BYTES + size;
    return HM_OK;
}

static hm_status compress_record(job *work, hm_error *err)
{
    if (!work->zstd) {
        if (!(work->zstd = ZSTD_createCCtx()))
            return hm_out_of_memory(err);
        ZSTD_CCtx_setParameter(work->zstd, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
        ZSTD_CCtx_setParameter(work->zstd, ZSTD_c_minMatch, SHORTEST_MATCH);
        ZSTD_CCtx_setParameter(work->zstd, ZSTD_c_checksumFlag, 1);
    }
    hm_bytes *frames = &work->frames;
    frames->size = 0;
    for (size_t first = 0; first < work->record.size; first += HM_MAX_FRAME_CONTENT) {
        size_t size = hm_min_size(work->record.size - first, HM_MAX_FRAME_CONTENT);
        size_t room = ZSTD_compressBound(size);
        HM_TRY(HM_RESERVE(frames->data, frames->capacity, frames->size + room, err));
        size_t made = ZSTD_compress2(work->zstd, frames->data + frames->size, room,
                                     work->record.data + first, size);
        if (ZSTD_isError(made))
            return hm_fail(err, HM_ERR_MEMORY, "cannot compress: %s", ZSTD_getErrorName(made));
        frames->size += made;
    }
    return HM_OK;
}

static hm_status make_frames(job *work, hm_error *err)
{
    if (work->curves.count > 0) {
        HM_TRY(hm_batch_encode(&work->encoder, &work->curves, work->leading, work->carried, err));
        Hm__Wire__Record record = HM__WIRE__RECORD__INIT;
        record.kind_case = HM__WIRE__RECORD__KIND_BATCH;
        record.batch = &work->encoder.message;
        HM_TRY(pack_record(&record, &work->record, err));
    }
    return compress_record(work, err);
}

static void run_job(void *context, unsigned worker)
{
    (void)worker;
    job *work = context;
    work->status = make_frames(work, &work->error);
}

static job *filling(hm_record_writer *writer)
{
    return &writer->jobs[writer->submitted % writer->job_count];
}

static hm_status write_oldest(hm_record_writer *writer, hm_error *err)
{
    job *work = &writer->jobs[writer->written++ % writer->job_count];
    hm_pool_wait(writer->pool, &work->task);
    hm_batch_clear(&work->curves);
    work->leading = false;
    work->carried = 0;
    if (work->status == HM_OK)
        work->status = writer->output.write(writer->output.context, work->frames.data,
                                            work->frames.size, &work->error);
    if (work->status != HM_OK && err)
        *err = work->error;
    return work->status;
}

static hm_status submit(hm_record_writer *writer, hm_error *err)
{
    job *work = filling(writer);
    work->task = (hm_task){.run = run_job, .context = work};
    writer->submitted++;
    hm_pool_submit(writer->pool, &work->task);
    return writer->submitted - writer->written == writer->job_count ? write_oldest(writer, err)
                                                                    : HM_OK;
}

static hm_status end_batch(hm_record_writer *writer, hm_error *err)
{
    return filling(writer)->curves.count > 0 ? submit(writer, err) : HM_OK;
}

static hm_status add_record(hm_record_writer *writer, const Hm__Wire__Record *record, hm_error *err)
{
    HM_TRY(end_batch(writer, err));
    HM_TRY(pack_record(record, &filling(writer)->record, err));
    return submit(writer, err);
}

static hm_status add_header(hm_record_writer *writer, hm_file_header given, hm_error *err)
{
    char magic[] = HM_MAGIC;
    Hm__Wire__Header header = HM__WIRE__HEADER__INIT;
    header.magic = magic;
    header.version = given.features ? HM_FEATURES_VERSION : HM_PLAIN_VERSION;
    header.features = given.features;
    if (given.units == HM_LONLAT)
        header.coordinates = HM__WIRE__COORDINATES__LONLAT;
    if (given.content == HM_CONTENT_SUMMARY)
        header.content = HM__WIRE__CONTENT__SUMMARY;
    Hm__Wire__Record record = HM__WIRE__RECORD__INIT;
    record.kind_case = HM__WIRE__RECORD__KIND_HEADER;
    record.header = &header;
    return add_record(writer, &record, err);
}

hm_status hm_record_writer_create(hm_file_header header, const hm_output *output, unsigned threads,
                                  hm_record_writer **out, hm_error *err)
{
    *out = NULL;
    hm_record_writer *writer = HM_NEW(hm_record_writer, 1);
    if (!writer)
        return hm_out_of_memory(err);
    writer->output = *output;
    hm_status status = hm_pool_create(threads, &writer->pool, err);
    if (status == HM_OK) {
        writer->job_count = hm_min_size(2 * (size_t)hm_pool_size(writer->pool) - 1, MOST_JOBS);
        status = add_header(writer, header, err);
    }
    if (status == HM_OK)
        *out = writer;
    else
        hm_record_writer_destroy(writer);
    return status;
}

/* Starts an empty batch with a curve that no batch can hold whole. */
static hm_status add_long_curve(hm_record_writer *writer, hm_curve curve, hm_error *err)
{
    size_t carried = 0;
    for (; curve.line.count - carried > BATCH_VERTICES; carried += BATCH_VERTICES) {
        hm_line piece = {curve.line.points + carried, BATCH_VERTICES};
        HM_TRY(hm_batch_add_line(&filling(writer)->curves, piece, err));
        filling(writer)->leading = true;
        HM_TRY(submit(writer, err));
    }
    curve.line = (hm_line){curve.line.points + carried, curve.line.count - carried};
    filling(writer)->carried = carried;
    return hm_batch_add(&filling(writer)->curves, &curve, err);
}

static size_t count_that_fits(const hm_batch *batch, const hm_curves *curves)
{
    size_t vertex_end = curves->starts[0] + BATCH_VERTICES - hm_batch_vertex_total(batch);
    size_t id_room = BATCH_ID_BYTES - (batch->count ? batch->id_starts[batch->count] : 0);
    const size_t *ids = curves->id_starts;
    size_t count = 0;
    while (count < curves->count && curves->starts[count + 1] <= vertex_end &&
           (!ids || ids[count + 1] - ids[0] <= id_room))
        count++;
    return count;
}

hm_status hm_record_writer_add_curves(hm_record_writer *writer, const hm_curves *curves,
                                      hm_error *err)
{
    for (size_t first = 0; first < curves->count;) {
        hm_batch *batch = &filling(writer)->curves;
        hm_curves run = hm_curves_slice(curves, first, curves->count - first);
        run.count = count_that_fits(batch, &run);
        if (run.count > 0)
            HM_TRY(hm_batch_add_all(batch, &run, err));
        else if (batch->count > 0)
            HM_TRY(submit(writer, err));
        else
            HM_TRY(add_long_curve(writer, hm_curve_at(curves, first++), err));
        first += run.count;
    }
    writer->curves += curves->count;
    return HM_OK;
}

hm_status hm_record_writer_add_message(hm_record_writer *writer, hm_part part,
                                       const ProtobufCMessage *message, hm_error *err)
{
    ProtobufCBinaryData packed = {.len = protobuf_c_message_get_packed_size(message)};
    if (!(packed.data = HM_NEW(uint8_t, packed.len)))
        return hm_out_of_memory(err);
    protobuf_c_message_pack(message, packed.data);
    Hm__Wire__Record record = HM__WIRE__RECORD__INIT;
    if (part == HM_PART_SUMMARY) {
        record.kind_case = HM__WIRE__RECORD__KIND_SUMMARY;
        record.summary = packed;
    } else {
        record.kind_case = HM__WIRE__RECORD__KIND_CHECKPOINT;
        record.checkpoint = packed;
    }
    hm_status status = add_record(writer, &record, err);
    free(packed.data);
    writer->messages++;
    return status;
}

hm_status hm_record_writer_flush(hm_record_writer *writer, hm_error *err)
{
    HM_TRY(end_batch(writer, err));
    while (writer->written < writer->submitted)
        HM_TRY(write_oldest(writer, err));
    return HM_OK;
}

hm_status hm_record_writer_finish(hm_record_writer *writer, hm_error *err)
{
    Hm__Wire__End end = HM__WIRE__END__INIT;
    end.curves = writer->curves;
    end.messages = writer->messages;
    Hm__Wire__Record record = HM__WIRE__RECORD__INIT;
    record.kind_case = HM__WIRE__RECORD__KIND_END;
    record.end = &end;
    HM_TRY(add_record(writer, &record, err));
    return hm_record_writer_flush(writer, err);
}

void hm_record_writer_destroy(hm_record_writer *writer)
{
    if (!writer)
        return;
    for (size_t i = writer->written; i < writer->submitted; i++)
        hm_pool_wait(writer->pool, &writer->jobs[i % writer->job_count].task);
    for (job *work = writer->jobs; work < writer->jobs + MOST_JOBS; work++) {
        hm_batch_free(&work->curves);
        hm_batch_encoder_free(&work->encoder);
        hm_bytes_free(&work->record);
        hm_bytes_free(&work->frames);
        ZSTD_freeCCtx(work->zstd);
    }
    hm_pool_destroy(writer->pool);
    free(writer);
}
