/* The second pass over a result's curves. */
#include "core/base/curves.h"
#include "core/solve/exact.h"
#include "stream/result/label_store.h"

enum { SPOOL_MEMORY = 1 << 16, BLOCK_BYTES = 1 << 16 };
static const double SUMMING_ERROR = 1e-9;

struct hm_exact_pass {
    hm_label_options options;
    uint64_t count; /* of the curves in the first pass */
    double weight;
    hm_spool curves; /* as a stream, with `keep_curves` */
    hm_writer *writer;

    hm_result *result;
    hm_labeller *labeller;
    hm_label_store store;
    hm_label_batch batch;
    hm_numbering numbering;
    hm_tally tallies[HM_MAX_K];
    uint32_t moved_to[HM_MAX_K];
};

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
    pass->curves.memory = SPOOL_MEMORY;
    pass->store = hm_label_store_empty();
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

hm_status hm_exact_pass_count(hm_exact_pass *pass, const hm_curves *curves,
                              const hm_origin *origins, hm_error *err)
{
    if (pass->options.details)
        HM_TRY(hm_label_store_add_origins(&pass->store, origins, curves->count, err));
    pass->count += curves->count;
    for (size_t i = 0; i < curves->count; i++)
        pass->weight += hm_weight_at(curves, i);
    return pass->writer ? hm_writer_add(pass->writer, curves, err) : HM_OK;
}

hm_status hm_exact_pass_begin(hm_exact_pass *pass, hm_result *result, bool *needs_curves,
                              hm_error *err)
{
    if (pass->result)
        return hm_fail(err, HM_ERR_ARGUMENT, "an exact pass serves one result");
    pass->result = result;
    *needs_curves = pass->count > 0 && !pass->writer;
    pass->batch.details = pass->options.details;
    return hm_labeller_for(&result->centres, &result->plane_origin, result->directed,
                           pass->options.threads, &pass->labeller, err);
}

static hm_status check_begun(const hm_exact_pass *pass, hm_error *err)
{
    return pass->labeller ? HM_OK : hm_fail(err, HM_ERR_ARGUMENT, "the exact pass has not begun");
}

hm_status hm_exact_pass_add(hm_exact_pass *pass, const hm_curves *curves, hm_error *err)
{
    HM_TRY(check_begun(pass, err));
    if (pass->result->curves == pass->count)
        HM_TRY(hm_result_restore_typical(pass->result, curves, pass->store.count, err));
    return hm_label_store_add(&pass->store, &pass->batch, pass->labeller, curves, err);
}

static hm_status label_kept(void *context, const hm_curves *curves, hm_error *err)
{
    hm_exact_pass *pass = context;
    HM_TRY(hm_exact_pass_add(pass, curves, err));
    const hm_label_options *how = &pass->options;
    return how->progress ? how->progress(how->context, pass->store.count, pass->count, err) : HM_OK;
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

static hm_status make_exact(hm_exact_pass *pass, hm_error *err)
{
    hm_result *result = pass->result;
    if (result->trim == 0)
        return hm_result_make_exact(result, pass->labeller, pass->moved_to, err);
    double cut;
    hm_tally outliers = {0, 0};
    HM_TRY(hm_label_store_find_cut(&pass->store, result->trim, &cut, err));
    HM_TRY(hm_label_store_tally(&pass->store, cut, pass->tallies, &outliers, err));
    return hm_result_set_sums(result, pass->tallies, cut, outliers.weight, pass->moved_to, err);
}

static hm_status settle_numbering(hm_exact_pass *pass, hm_error *err)
{
    const hm_result *result = pass->result;
    bool none_forgotten = fabs(result->weight - pass->weight) <= SUMMING_ERROR * pass->weight;
    for (uint32_t i = 0; i < result->centres.count; i++)
        pass->moved_to[i] = i;
    if (none_forgotten && result->curves == pass->count)
        HM_TRY(make_exact(pass, err));
    for (size_t i = 0; i < result->centres.count; i++) {
        pass->numbering.numbers[i] = result->numbers[pass->moved_to[i]];
        pass->numbering.rms_distances[i] = result->rms_distances[pass->moved_to[i]];
    }
    pass->numbering.outlier_distance = result->outlier_distance;
    return HM_OK;
}

hm_status hm_exact_pass_finish(hm_exact_pass *pass, const hm_label_sink *sink, hm_error *err)
{
    hm_error unwanted;
    err = err ? err : &unwanted;
    HM_TRY(check_begun(pass, err));
    if (pass->writer && pass->count > 0)
        HM_TRY(label_kept_curves(pass, err));
    if (pass->store.count != pass->count)
        return hm_fail(err, HM_ERR_DATA, "the input changed before `labels` could read it again");
    HM_TRY(settle_numbering(pass, err));
    return sink ? hm_label_store_deliver(&pass->store, &pass->batch, &pass->numbering, sink, err)
                : HM_OK;
}

void hm_exact_pass_destroy(hm_exact_pass *pass)
{
    if (!pass)
        return;
    hm_labeller_destroy(pass->labeller);
    hm_writer_destroy(pass->writer);
    hm_spool_free(&pass->curves);
    hm_label_store_free(&pass->store);
    free(pass);
}
