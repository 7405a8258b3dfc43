/* Checkpoint messages, each after its size in two bytes, put into a sound summary. Whatever can be
 * resumed must also take more points, and then give a checkpoint that reads back. */
#include "checkpoint.pb-c.h"
#include "core/base/array.h"
#include "stream/binary/message.h"
#include "stream/summary/encoder.h"
#include "tests/fuzz/driver.h"

static hm_status check_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context;
    fuzz_require(hm_curves_check(curves, 0, err) == HM_OK, "the curves are valid");
    return HM_OK;
}

static hm_bytes wrap(const hm_clusterer *empty, const uint8_t *bytes, size_t size)
{
    hm_bytes file = {0};
    hm_error err;
    hm_record_writer *writer;
    hm_status status =
        hm_summary_begin(empty, HM_LONLAT, 0, &(hm_output){&file, fuzz_append}, &writer, &err);
    for (size_t at = 2, length; status == HM_OK && at <= size; at += length + 2) {
        length = hm_min_size(bytes[at - 2] | (size_t)bytes[at - 1] << 8, size - at);
        ProtobufCMessage *part;
        if (hm_message_unpack(&hm__checkpoint__part__descriptor,
                              (hm_text){(const char *)bytes + at, length}, &part, &err) == HM_OK)
            status = hm_record_writer_add_message(writer, HM_PART_CHECKPOINT, part, &err);
        hm_message_free(part);
    }
    fuzz_require(status == HM_OK && hm_record_writer_finish(writer, &err) == HM_OK,
                 "the summary is written");
    hm_record_writer_destroy(writer);
    return file;
}

static hm_status read_whole(hm_reader *reader, const char *bytes, size_t size)
{
    HM_TRY(hm_reader_begin(reader, "input", NULL));
    HM_TRY(hm_reader_feed(reader, bytes, size, NULL));
    return hm_reader_end(reader, NULL);
}

/* Appends the next checkpoint to `saved`, if `file` can be resumed. */
static hm_status resume(const hm_clusterer *empty, const hm_bytes *file, bool is_live,
                        hm_bytes *saved)
{
    static const char MORE[] = "id,time,lon,lat\nferry,60,1,1\nnew,200,2,2\n";
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.live = is_live;
    options.carry = options.origins = true;
    options.threads = 1;
    hm_reader *reader;
    HM_TRY(hm_reader_create(&options, &(hm_sink){.curves = check_curves}, &reader, NULL));
    hm_reader_resume(reader, NULL);
    hm_status status = read_whole(reader, file->data, file->size);
    if (status == HM_OK) {
        hm_checkpoint *checkpoint = NULL;
        fuzz_require(read_whole(reader, MORE, sizeof MORE - 1) == HM_OK &&
                         (is_live || hm_reader_flush(reader, NULL) == HM_OK) &&
                         hm_checkpoint_create(reader, 0, &checkpoint, NULL) == HM_OK &&
                         hm_checkpoint_write(checkpoint, empty, &(hm_output){saved, fuzz_append},
                                             NULL) == HM_OK &&
                         hm_reader_finish(reader, NULL) == HM_OK,
                     "a reader that has resumed goes on");
        hm_checkpoint_destroy(checkpoint);
    }
    hm_reader_destroy(reader);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.threads = 1;
    hm_clusterer *empty;
    fuzz_require(hm_clusterer_create(&options, &empty, NULL) == HM_OK, "a clusterer is made");
    hm_bytes files[3] = {wrap(empty, bytes, size)};
    fuzz_reader((const uint8_t *)files[0].data, files[0].size, NULL);
    if (resume(empty, &files[0], size % 2, &files[1]) == HM_OK)
        fuzz_require(resume(empty, &files[1], size % 4 < 2, &files[2]) == HM_OK,
                     "our own checkpoint resumes");
    for (size_t i = 0; i < HM_COUNT_OF(files); i++)
        hm_bytes_free(&files[i]);
    hm_clusterer_destroy(empty);
    return 0;
}
