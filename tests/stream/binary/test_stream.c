#include "core/base/random.h"
#include "stream/binary/deltas.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>
#include <zstd.h>

enum { FULL_PRECISION = HM_MAX_DECIMALS + 1 };

static double coordinate(hm_random *random, double value, unsigned decimals)
{
    if (hm_random_below(random, 500) == 0)
        return -0.0;
    double scale = hm_decimal_scale(decimals);
    return decimals == FULL_PRECISION ? value : round(value * scale) / scale;
}

/* Walks of up to `longest` vertices; with `attributes`, most have a weight, a time and an id. */
static void add_walks(hm_batch *batch, size_t count, size_t longest, unsigned decimals,
                      bool attributes)
{
    hm_random random = {count + decimals};
    hm_point *points = HM_NEW(hm_point, longest);
    double stride = pow(10, fmin(4, 11 - (double)decimals) - (double)(decimals % 3));
    hm_status status = HM_OK;
    for (size_t i = 0; i < count && status == HM_OK; i++) {
        hm_curve curve = hm_plain_curve(
            (hm_line){points, longest - hm_random_below(&random, count > 1 ? longest : 1)});
        hm_point at = {0, 0};
        for (size_t v = 0; v < curve.line.count; v++) {
            at.x += stride * (hm_random_uniform(&random) - 0.5);
            at.y += stride * (hm_random_uniform(&random) - 0.5);
            points[v] = (hm_point){coordinate(&random, at.x, decimals),
                                   coordinate(&random, at.y, decimals)};
        }
        char id[32];
        if (attributes && i % 5 != 1)
            curve = (hm_curve){curve.line,
                               0.1 + (double)i,
                               1.7e9 + (double)i / 3,
                               {id, (size_t)sprintf(id, "é%zu", i)}};
        status = hm_batch_add(batch, &curve, NULL);
    }
    free(points);
    ck_assert_int_eq(status, HM_OK);
}

static hm_bytes stream_of(const hm_batch *batch, unsigned threads, size_t piece)
{
    hm_bytes stream = {0};
    hm_curves curves = hm_batch_view(batch);
    ASSERT_OK(write_curves(HM_FORMAT_STREAM, &curves, threads, piece, &stream, &err));
    return stream;
}

static hm_bytes decompressed(const hm_bytes *stream)
{
    enum { ROOM = 8 << 20 };
    hm_bytes plain = {malloc(ROOM), 0, ROOM};
    plain.size = ZSTD_decompress(plain.data, ROOM, stream->data, stream->size);
    ck_assert(!ZSTD_isError(plain.size));
    return plain;
}

/* As another writer would: one frame of no stated size, which `how` flushes or ends. */
static hm_bytes in_one_frame(hm_text plain, ZSTD_EndDirective how)
{
    size_t room = ZSTD_compressBound(plain.size) + 64;
    ZSTD_outBuffer out = {malloc(room), room, 0};
    ZSTD_inBuffer in = {plain.data, plain.size, 0};
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    ZSTD_compressStream2(zstd, &out, &in, ZSTD_e_continue);
    ck_assert_uint_eq(ZSTD_compressStream2(zstd, &out, &in, how), 0);
    ZSTD_freeCCtx(zstd);
    return (hm_bytes){out.dst, out.pos, room};
}

static void assert_holds(const hm_bytes *stream, const hm_batch *expected, unsigned threads,
                         size_t piece)
{
    hm_reader_options options = transcript_options();
    options.threads = threads;
    transcript read = transcribe(text_of_bytes(stream), &options, piece);
    ck_assert_msg(read.error.status == HM_OK, "%s", read.error.message);
    ck_assert_uint_eq(read.curves.count, expected->count);
    ck_assert(curves_begin(expected, &read.curves));
    transcript_free(&read);
}

START_TEST(coordinates_come_back_bit_for_bit)
{
    hm_batch batch = {0};
    add_walks(&batch, 1500, 30, (unsigned)_i, _i % 2);
    hm_bytes stream = stream_of(&batch, 1, SIZE_MAX);
    assert_holds(&stream, &batch, 1, SIZE_MAX);
    assert_holds(&stream, &batch, 1, 997);
    hm_bytes_free(&stream);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(extreme_coordinates_come_back)
{
    static const double VALUES[] = {1e15,  -1e15, 0x1p49, -0x1p49, 0x1p49 + 1,      5e-324,
                                    1e-15, 1e-16, 0.1,    -0.0,    562949953421.311};
    for (size_t a = 0; a < HM_COUNT_OF(VALUES); a++)
        for (size_t b = 0; b < HM_COUNT_OF(VALUES); b++) {
            hm_point points[] = {{VALUES[a], VALUES[b]}, {VALUES[b], -VALUES[b]}};
            hm_batch batch = {0};
            ASSERT_OK(hm_batch_add_line(&batch, (hm_line){points, 2}, &err));
            hm_bytes stream = stream_of(&batch, 1, 1);
            assert_holds(&stream, &batch, 1, SIZE_MAX);
            hm_bytes_free(&stream);
            hm_batch_free(&batch);
        }
}
END_TEST

START_TEST(decimals_take_less_than_a_third_of_their_doubles)
{
    hm_batch batch = {0};
    add_walks(&batch, 2000, 30, 2, false);
    hm_bytes stream = stream_of(&batch, 1, SIZE_MAX);
    ck_assert_uint_lt(stream.size, hm_batch_vertex_total(&batch) * sizeof(hm_point) / 3);
    hm_bytes_free(&stream);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(long_curves_span_batches)
{
    static const size_t LENGTHS[] = {16384, 16385, 3, 32768, 50000, 1};
    hm_batch batch = {0};
    for (size_t i = 0; i < HM_COUNT_OF(LENGTHS); i++)
        add_walks(&batch, 1, LENGTHS[i], i == 4 ? FULL_PRECISION : 2, true);
    hm_bytes stream = stream_of(&batch, 1, SIZE_MAX);
    assert_holds(&stream, &batch, 1, 65536);
    hm_bytes_free(&stream);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(threads_and_calls_change_no_byte)
{
    hm_batch batch = {0};
    add_walks(&batch, 30000, 30, 2, true);
    hm_bytes alone = stream_of(&batch, 1, SIZE_MAX), together = stream_of(&batch, 4, 7);
    ck_assert(alone.size == together.size && memcmp(alone.data, together.data, alone.size) == 0);
    assert_holds(&alone, &batch, 2, 100003);
    assert_holds(&alone, &batch, 8, SIZE_MAX);

    alone.data[alone.size / 3] ^= 1;
    hm_reader_options options = transcript_options();
    options.threads = 4;
    transcript one = transcribe(text_of_bytes(&alone), NULL, 5000);
    transcript many = transcribe(text_of_bytes(&alone), &options, SIZE_MAX);
    ck_assert_int_eq(many.error.status, HM_ERR_DATA);
    ck_assert_str_eq(many.error.message, one.error.message);
    transcript_free(&one);
    transcript_free(&many);
    hm_bytes_free(&alone);
    hm_bytes_free(&together);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(compressed_plain_and_foreign_streams_concatenate)
{
    hm_batch batch = {0}, all = {0};
    add_walks(&batch, _i == 0 ? 20 : 6000, 30, FULL_PRECISION, true);
    hm_bytes ours = stream_of(&batch, 1, SIZE_MAX), plain = decompressed(&ours), joined = {0};
    hm_bytes foreign = in_one_frame(text_of_bytes(&plain), ZSTD_e_end);
    const hm_bytes *parts[] = {&plain, &ours, &foreign, &plain, &foreign, &ours};
    hm_curves curves = hm_batch_view(&batch);
    for (size_t i = 0; i < HM_COUNT_OF(parts); i++) {
        ASSERT_OK(hm_bytes_append(&joined, parts[i]->data, parts[i]->size, &err));
        ASSERT_OK(hm_batch_add_all(&all, &curves, &err));
    }
    assert_holds(&joined, &all, 1, SIZE_MAX);
    assert_holds(&joined, &all, 1, _i == 0 ? 1 : 70001);
    assert_holds(&foreign, &batch, 1, 4096);
    foreign.data[foreign.size - 1] ^= 1;
    assert_is_refused(text_of_bytes(&foreign), NULL, "checksum");
    hm_bytes_free(&ours);
    hm_bytes_free(&plain);
    hm_bytes_free(&foreign);
    hm_bytes_free(&joined);
    hm_batch_free(&batch);
    hm_batch_free(&all);
}
END_TEST

/* Three batches, the last of which is plain doubles. */
static hm_bytes small_stream(hm_batch *batch)
{
    hm_bytes stream = {0};
    hm_output output = output_to_bytes(&stream);
    hm_writer *writer;
    ASSERT_OK(hm_writer_create(HM_FORMAT_STREAM, &output, 1, &writer, &err));
    for (unsigned part = 0; part < 3; part++) {
        add_walks(batch, 4, 5, part * FULL_PRECISION / 2, part == 1);
        hm_curves all = hm_batch_view(batch), latest = hm_curves_slice(&all, 4 * part, 4);
        ASSERT_OK(hm_writer_add(writer, &latest, &err));
        ASSERT_OK(hm_writer_flush(writer, &err));
    }
    ASSERT_OK(hm_writer_finish(writer, &err));
    hm_writer_destroy(writer);
    return stream;
}

START_TEST(a_cut_at_any_byte_is_reported)
{
    hm_batch batch = {0};
    hm_bytes ours = small_stream(&batch), plain = decompressed(&ours);
    hm_text whole = text_of_bytes(_i == 0 ? &ours : &plain);
    for (size_t size = 1; size < whole.size; size++) {
        transcript read = transcribe((hm_text){whole.data, size}, NULL, 64);
        ck_assert_msg(read.error.status == HM_ERR_DATA, "a cut at %zu passed", size);
        ck_assert_msg(size < 40 || strstr(read.error.message, "cut short"), "%s",
                      read.error.message);
        ck_assert(curves_begin(&batch, &read.curves));
        transcript_free(&read);
    }
    hm_bytes_free(&ours);
    hm_bytes_free(&plain);
    hm_batch_free(&batch);
}
END_TEST

/* The reader is told that the pipe is quiet after every piece, so it holds nothing by chance. */
static transcript read_impatiently(const hm_bytes *stream, bool to_the_end)
{
    enum { PIECE = 50 };
    transcript read = {0};
    hm_reader_options options = transcript_options();
    hm_sink sink = transcript_sink(&read);
    hm_reader *reader;
    hm_error *failure = &read.error;
    ASSERT_OK(hm_reader_create(&options, &sink, &reader, &err));
    hm_status status = hm_reader_begin(reader, "in", failure);
    for (size_t at = 0; status == HM_OK && at < stream->size; at += PIECE) {
        status = hm_reader_feed(reader, stream->data + at, hm_min_size(PIECE, stream->size - at),
                                failure);
        if (status == HM_OK)
            status = hm_reader_idle(reader, 0, failure);
    }
    if (status == HM_OK && to_the_end)
        status = hm_reader_end(reader, failure);
    failure->status = status;
    hm_reader_destroy(reader);
    return read;
}

START_TEST(a_flipped_bit_never_yields_a_wrong_curve)
{
    hm_batch batch = {0};
    hm_bytes stream = small_stream(&batch);
    size_t refused = 0;
    for (size_t bit = 0; bit < 8 * stream.size; bit++) {
        unsigned char *byte = (unsigned char *)stream.data + bit / 8;
        *byte ^= 1U << bit % 8;
        transcript read = read_impatiently(&stream, true);
        *byte ^= 1U << bit % 8;
        bool is_whole = read.error.status == HM_OK && read.curves.count == batch.count;
        if (!curves_begin(&batch, &read.curves) || !(is_whole || read.error.status == HM_ERR_DATA))
            ck_abort_msg("flipping bit %zu gave wrong or lost curves", bit);
        refused += !is_whole;
        transcript_free(&read);
    }
    ck_assert_uint_gt(refused, 7 * stream.size);
    hm_bytes_free(&stream);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(flushed_curves_arrive_while_the_pipe_stays_open)
{
    enum { END_RECORD_BYTES = 8 };
    hm_batch batch = {0};
    hm_bytes ours = small_stream(&batch), plain = decompressed(&ours);
    hm_bytes foreign =
        in_one_frame((hm_text){plain.data, plain.size - END_RECORD_BYTES}, ZSTD_e_flush);
    ours.size -= END_RECORD_BYTES;
    transcript read = read_impatiently(_i == 0 ? &ours : &foreign, false);
    ck_assert_int_eq(read.error.status, HM_OK);
    ck_assert_uint_eq(read.curves.count, batch.count);
    transcript_free(&read);
    hm_bytes_free(&ours);
    hm_bytes_free(&plain);
    hm_bytes_free(&foreign);
    hm_batch_free(&batch);
}
END_TEST

static hm_status write_stream(void *context, hm_error *err)
{
    hm_bytes stream = {0};
    hm_status status = write_curves(HM_FORMAT_STREAM, context, 1, 1000, &stream, err);
    hm_bytes_free(&stream);
    return status;
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_batch batch = {0};
    add_walks(&batch, 50, 30, 2, true);
    add_walks(&batch, 1, 17000, 2, false);
    hm_curves curves = hm_batch_view(&batch);
    assert_survives_failed_allocations(write_stream, &curves);
    hm_bytes ours = stream_of(&batch, 1, SIZE_MAX), plain = decompressed(&ours);
    hm_bytes foreign = in_one_frame(text_of_bytes(&plain), ZSTD_e_end);
    ASSERT_OK(hm_bytes_append(&ours, foreign.data, foreign.size, &err));
    hm_text input = text_of_bytes(&ours);
    assert_survives_failed_allocations(read_in_pieces, &input);
    hm_bytes_free(&ours);
    hm_bytes_free(&plain);
    hm_bytes_free(&foreign);
    hm_batch_free(&batch);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, coordinates_come_back_bit_for_bit, 0, FULL_PRECISION + 1);
    tcase_add_test(tests, extreme_coordinates_come_back);
    tcase_add_test(tests, decimals_take_less_than_a_third_of_their_doubles);
    tcase_add_test(tests, long_curves_span_batches);
    tcase_add_test(tests, threads_and_calls_change_no_byte);
    tcase_add_loop_test(tests, compressed_plain_and_foreign_streams_concatenate, 0, 2);
    tcase_add_loop_test(tests, a_cut_at_any_byte_is_reported, 0, 2);
    tcase_add_test(tests, a_flipped_bit_never_yields_a_wrong_curve);
    tcase_add_loop_test(tests, flushed_curves_arrive_while_the_pipe_stays_open, 0, 2);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
