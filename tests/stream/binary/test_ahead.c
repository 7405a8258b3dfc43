/* A reader that decodes and matches ahead on threads must change nothing but the speed. */
#include "core/base/batch.h"
#include "core/base/random.h"
#include "core/coreset/state.h"
#include "hausmeans.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

enum { CURVES = 24000, VERTICES = 16, CURVES_A_FRAME = 300 };

typedef enum { PLAIN, DRIFTING, WEIGHTED_WITH_IDS, IN_DEGREES, KINDS } stream_kind;

typedef struct {
    hm_bytes stream, summary;
    unsigned threads;
    hm_clusterer *clusterer;
    size_t matched_ahead;
} run;

static hm_bytes make_stream(stream_kind kind, size_t count)
{
    hm_bytes stream = {0};
    hm_random random = {kind};
    hm_batch batch = {.units = kind == IN_DEGREES ? HM_LONLAT : HM_PLANAR};
    hm_writer *writer;
    hm_output output = output_to_bytes(&stream);
    ASSERT_OK(hm_writer_create(HM_FORMAT_STREAM, &output, 1, &writer, &err));
    for (size_t i = 1; i <= count; i++) {
        hm_point points[VERTICES];
        double x = (double)(kind == DRIFTING ? i / 1000 : i % 3);
        for (int v = 0; v < VERTICES; v++)
            points[v] = (hm_point){10 * x + v, (double)hm_random_below(&random, 200) / 100};
        hm_curve curve = hm_plain_curve((hm_line){points, VERTICES});
        if (kind == WEIGHTED_WITH_IDS)
            curve = (hm_curve){curve.line, 1 + x, (double)i, {i % 2000 ? "ab" : "\xc3\xa9", 2}};
        ASSERT_OK(hm_batch_add(&batch, &curve, &err));
        if (i % CURVES_A_FRAME == 0) {
            hm_curves curves = hm_batch_view(&batch);
            ASSERT_OK(hm_writer_add(writer, &curves, &err));
            ASSERT_OK(hm_writer_flush(writer, &err));
            hm_batch_clear(&batch);
        }
    }
    ASSERT_OK(hm_writer_finish(writer, &err));
    hm_writer_destroy(writer);
    hm_batch_free(&batch);
    return stream;
}

static hm_status add(void *context, const hm_curves *curves, hm_error *err)
{
    run *r = context;
    const hm_matched *ahead = r->clusterer->expected;
    r->matched_ahead +=
        ahead && ahead->forecast && hm_forecast_holds(ahead->forecast, r->clusterer);
    return hm_clusterer_add(r->clusterer, curves, err);
}

static hm_clusterer *clusterer_of(void *context)
{
    return ((run *)context)->clusterer;
}

static hm_status read_all(run *r, hm_reader **reader, hm_error *err)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 3;
    options.coreset_size = 40;
    options.threads = 1;
    HM_TRY(hm_clusterer_create(&options, &r->clusterer, err));
    hm_reader_options reading;
    hm_reader_options_init(&reading, sizeof reading);
    reading.threads = r->threads;
    hm_sink sink = {.context = r, .curves = add, .clusterer = clusterer_of};
    HM_TRY(hm_reader_create(&reading, &sink, reader, err));
    HM_TRY(read_input(*reader, "stream", text_of_bytes(&r->stream), SIZE_MAX, err));
    r->summary.size = 0;
    hm_output output = output_to_bytes(&r->summary);
    return hm_summary_write(r->clusterer, &output, err);
}

static hm_status summarize(void *context, hm_error *err)
{
    run *r = context;
    hm_reader *reader = NULL;
    hm_status status = read_all(r, &reader, err);
    hm_reader_destroy(reader);
    hm_clusterer_destroy(r->clusterer);
    return status;
}

START_TEST(threads_that_match_ahead_give_the_same_summary)
{
    run one = {.stream = make_stream(_i, CURVES), .threads = 1};
    run many = {.stream = one.stream, .threads = 4};
    ASSERT_OK(summarize(&one, &err));
    ASSERT_OK(summarize(&many, &err));
    ck_assert_uint_eq(one.matched_ahead, 0);
    ck_assert(many.matched_ahead > 0 || _i == DRIFTING);
    ck_assert_uint_eq(many.summary.size, one.summary.size);
    ck_assert(memcmp(many.summary.data, one.summary.data, one.summary.size) == 0);

    many.stream.data[many.stream.size * 7 / 8] ^= 1;
    ASSERT_FAILS(summarize(&many, &err), HM_ERR_DATA, "stream");
    hm_bytes_free(&one.stream);
    hm_bytes_free(&one.summary);
    hm_bytes_free(&many.summary);
}
END_TEST

START_TEST(failed_allocations_end_cleanly)
{
    run r = {.stream = make_stream(PLAIN, CURVES / 3), .threads = 2};
    assert_survives_failed_allocations(summarize, &r);
    hm_bytes_free(&r.stream);
    hm_bytes_free(&r.summary);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_that_match_ahead_give_the_same_summary, 0, KINDS);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
