/* The second pass over a result's curves. */
#include "core/base/curves.h"
#include "hausmeans/writer.h"
#include "stream/result/assigner.h"
#include "stream/tracks/spool.h"

#include <string.h>

enum { SPOOL_MEMORY = 1 << 16, BLOCK_BYTES = 1 << 16, MOST_HELD_ID_BYTES = 1 << 18 };
static const double SUMMING_ERROR = 1e-9;

struct hm_exact_pass {
    hm_label_options options;
    uint64_t count, labelled; /* curves of the first pass, and of the second */
    double weight;
    hm_spool curves; /* as a stream, with `keep_curves` */
    hm_writer *writer;
    hm_spool rows;
    hm_result *result;
    hm_assigner *assigner;
};

/* A label in the spool. Its id follows. */
typedef struct {
    double distance;
    uint32_t centre, id_size;
} held_row;

/* Labels on their way from the spool to the sink. */
typedef struct {
    uint32_t numbers[HM_MAX_K]; /* the final one of each of the assigner's centres */
    uint32_t clusters[HM_LABELS_AT_ONCE];
    double distances[HM_LABELS_AT_ONCE];
    size_t id_starts[HM_LABELS_AT_ONCE + 1];
    char id_text[MOST_HELD_ID_BYTES + HM_MAX_ID_BYTES];
} row_buffer;

static hm_status spool_bytes(void *context, const void *bytes, size_t size, hm_error *err)
{
    return hm_spool_write(context, bytes, size, err);
}

hm_status hm_exact_pass_create(const hm_label_options *options, hm_exact_pass **out, hm_error *err)
{
    *out = NULL;
    hm_exact_pass *pass = HM_NEW(hm_exact_pass, 1);
    if (!pass)
        return hm_out_of_memory(err);
    pass->curves.memory = pass->rows.memory = SPOOL_MEMORY;
    hm_status status = hm_label_options_read(options, &pass->options, err);
    if (status == HM_OK && pass->options.keep_curves)
        status = hm_writer_create(HM_FORMAT_STREAM, &(hm_output){&pass->curves, spool_bytes}, 1,
                                  &pass->writer, err);
    if (status == HM_OK)
        *out = pass;
    else
        hm_exact_pass_destroy(pass);
    return status;
}

hm_status hm_exact_pass_count(hm_exact_pass *pass, const hm_curves *curves, hm_error *err)
{
    pass->count += curves->count;
    for (size_t i = 0; i < curves->count; i++)
        pass->weight += hm_weight_at(curves, i);
    return pass->writer ? hm_writer_add(pass->writer, curves, err) : HM_OK;
}

static hm_status hold_rows(void *context, const hm_labels *labels, hm_error *err)
{
    hm_exact_pass *pass = context;
    hm_curves ids = {.id_text = labels->id_text, .id_starts = labels->id_starts};
    for (size_t i = 0; i < labels->count; i++) {
        hm_text id = hm_id_at(&ids, i);
        held_row row = {labels->distances[i], labels->clusters[i], (uint32_t)id.size};
        char *room;
        HM_TRY(hm_spool_extend(&pass->rows, sizeof row + id.size, &room, err));
        memcpy(room, &row, sizeof row);
        memcpy(room + sizeof row, id.data, id.size);
    }
    pass->labelled += labels->count;
    return HM_OK;
}

hm_status hm_exact_pass_begin(hm_exact_pass *pass, hm_result *result, bool *needs_curves,
                              hm_error *err)
{
    if (pass->result)
        return hm_fail(err, HM_ERR_ARGUMENT, "an exact pass serves one result");
    pass->result = result;
    *needs_curves = pass->count > 0 && !pass->writer;
    hm_centres centres = {
        .curves = result->centres, .has_plane_origin = true, .plane_origin = result->plane_origin};
    return hm_assigner_create(&centres, &pass->options, &(hm_label_sink){pass, hold_rows},
                              &pass->assigner, err);
}

static hm_status check_begun(const hm_exact_pass *pass, hm_error *err)
{
    return pass->assigner ? HM_OK : hm_fail(err, HM_ERR_ARGUMENT, "the exact pass has not begun");
}

hm_status hm_exact_pass_add(hm_exact_pass *pass, const hm_curves *curves, hm_error *err)
{
    HM_TRY(check_begun(pass, err));
    return hm_assigner_add(pass->assigner, curves, err);
}

static hm_status label_kept(void *context, const hm_curves *curves, hm_error *err)
{
    hm_exact_pass *pass = context;
    HM_TRY(hm_exact_pass_add(pass, curves, err));
    const hm_label_options *how = &pass->options;
    return how->progress ? how->progress(how->context, pass->labelled, pass->count, err) : HM_OK;
}

static hm_status feed_spool(hm_spool_cursor *cursor, hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_begin(reader, "a temporary file", err));
    while (cursor->offset < cursor->end) {
        size_t size = hm_min_size(cursor->end - cursor->offset, BLOCK_BYTES);
        const char *bytes;
        HM_TRY(hm_spool_read(cursor, size, &bytes, err));
        HM_TRY(hm_reader_feed(reader, bytes, size, err));
    }
    HM_TRY(hm_reader_end(reader, err));
    return hm_reader_finish(reader, err);
}

static hm_status label_kept_curves(hm_exact_pass *pass, hm_error *err)
{
    HM_TRY(hm_writer_finish(pass->writer, err));
    hm_reader_options plain;
    hm_reader_options_init(&plain, sizeof plain);
    plain.threads = pass->options.threads;
    hm_reader *reader;
    HM_TRY(
        hm_reader_create(&plain, &(hm_sink){.context = pass, .curves = label_kept}, &reader, err));
    hm_spool_cursor cursor = hm_spool_whole(&pass->curves);
    hm_status status = feed_spool(&cursor, reader, err);
    hm_spool_cursor_free(&cursor);
    hm_reader_destroy(reader);
    return status;
}

static hm_status settle_numbers(const hm_exact_pass *pass, uint32_t *numbers, hm_error *err)
{
    hm_result *result = pass->result;
    bool none_forgotten = fabs(result->weight - pass->weight) <= SUMMING_ERROR * pass->weight;
    for (uint32_t i = 0; i < result->centres.count; i++)
        numbers[i] = i;
    if (none_forgotten && result->curves == pass->count)
        HM_TRY(hm_result_make_exact(result, hm_assigner_labeller(pass->assigner), numbers, err));
    for (size_t i = 0; i < result->centres.count; i++)
        numbers[i] = result->numbers[numbers[i]];
    return HM_OK;
}

static hm_status read_row(hm_spool_cursor *cursor, row_buffer *rows, size_t at, hm_error *err)
{
    const char *bytes;
    held_row row;
    HM_TRY(hm_spool_read(cursor, sizeof row, &bytes, err));
    memcpy(&row, bytes, sizeof row);
    HM_TRY(hm_spool_read(cursor, row.id_size, &bytes, err));
    memcpy(rows->id_text + rows->id_starts[at], bytes, row.id_size);
    rows->id_starts[at + 1] = rows->id_starts[at] + row.id_size;
    rows->clusters[at] = rows->numbers[row.centre];
    rows->distances[at] = row.distance;
    return HM_OK;
}

static hm_status deliver(hm_spool_cursor *cursor, row_buffer *rows, const hm_label_sink *sink,
                         hm_error *err)
{
    hm_labels labels = {0, 0, rows->clusters, rows->distances, rows->id_text, rows->id_starts};
    for (; cursor->offset < cursor->end; labels.position += labels.count) {
        labels.count = 0;
        while (cursor->offset < cursor->end && labels.count < HM_LABELS_AT_ONCE &&
               rows->id_starts[labels.count] <= MOST_HELD_ID_BYTES)
            HM_TRY(read_row(cursor, rows, labels.count++, err));
        HM_TRY(sink->take(sink->context, &labels, err));
    }
    return HM_OK;
}

hm_status hm_exact_pass_finish(hm_exact_pass *pass, const hm_label_sink *sink, hm_error *err)
{
    hm_error unwanted;
    err = err ? err : &unwanted;
    HM_TRY(check_begun(pass, err));
    if (pass->writer && pass->count > 0)
        HM_TRY(label_kept_curves(pass, err));
    if (pass->labelled != pass->count)
        return hm_fail(err, HM_ERR_DATA, "the input changed before `labels` could read it again");
    row_buffer *rows = HM_NEW(row_buffer, 1);
    if (!rows)
        return hm_out_of_memory(err);
    hm_spool_cursor cursor = hm_spool_whole(&pass->rows);
    hm_status status = settle_numbers(pass, rows->numbers, err);
    if (status == HM_OK && sink)
        status = deliver(&cursor, rows, sink, err);
    hm_spool_cursor_free(&cursor);
    free(rows);
    return status;
}

void hm_exact_pass_destroy(hm_exact_pass *pass)
{
    if (!pass)
        return;
    hm_assigner_destroy(pass->assigner);
    hm_writer_destroy(pass->writer);
    hm_spool_free(&pass->curves);
    hm_spool_free(&pass->rows);
    free(pass);
}
