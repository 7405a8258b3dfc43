#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

static const hm_point POINTS[] = {{1.5, -0.0}, {0.1 + 0.2, 1e-300}, {-179.99999999999997, 90}};

static hm_batch awkward_batch(hm_units units, bool attributes)
{
    static const char *const IDS[] = {"007", "=1+1", "<b>&\"", "a\r\nb", "",        "-5",
                                      "'=x", "'tis", " pad ",  "a,b;c",  "é\\\x01", "@at",
                                      "007", "NA",   "#1",     "'-5"};
    hm_batch batch = {.units = units};
    for (size_t i = 0; i < HM_COUNT_OF(IDS); i++) {
        hm_curve curve = hm_plain_curve((hm_line){POINTS, 1 + i % 3});
        if (attributes)
            curve = (hm_curve){curve.line, 1.0 / (double)(i + 1),
                               i % 2 ? 1.7e9 + 0.1 * (double)i : NAN, hm_text_of(IDS[i])};
        ASSERT_OK(hm_batch_add(&batch, &curve, &err));
    }
    return batch;
}

START_TEST(what_is_written_reads_back_the_same)
{
    hm_format format = (hm_format)(_i / 4);
    hm_batch batch = awkward_batch((hm_units)(_i % 2), format != HM_FORMAT_WKT && _i % 4 < 2);
    hm_curves curves = hm_batch_view(&batch);
    hm_bytes text = {0};
    ASSERT_OK(write_curves(format, &curves, 1, 2, &text, &err));
    hm_reader_options options = transcript_options();
    options.force_units = format == HM_FORMAT_WKT;
    options.units = batch.units;
    ck_assert(format != HM_FORMAT_WKT || strncmp(text.data, "POINT", strlen("POINT")) == 0);
    transcript read = transcribe(text_of_bytes(&text), &options, 100);
    ck_assert_msg(read.error.status == HM_OK, "%s", read.error.message);
    ck_assert_uint_eq(read.curves.count, batch.count);
    ck_assert(curves_begin(&batch, &read.curves));
    transcript_free(&read);
    hm_bytes_free(&text);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(the_text_is_as_documented)
{
    static const char *const EXPECTED[] = {
        [HM_FORMAT_WKT] = "LINESTRING (0 1, 2.5 3)\nPOINT (4 5)\n",
        [HM_FORMAT_GEOJSON] =
            "{\"type\":\"FeatureCollection\",\"hausmeans\":{\"units\":\"planar\"},\"features\":[\n"
            "{\"type\":\"Feature\",\"properties\":{\"id\":\"=\\\"\\u003c?\",\"weight\":2,\"time\":"
            "60},"
            "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,1],[2.5,3]]}},\n"
            "{\"type\":\"Feature\",\"properties\":{\"id\":null,\"weight\":1},"
            "\"geometry\":{\"type\":\"Point\",\"coordinates\":[4,5]}}\n]}\n",
        [HM_FORMAT_CSV] = "id,weight,time,wkt\n\"'=\"\"<?\",2,60,\"LINESTRING (0 1, 2.5 "
                          "3)\"\n,1,,\"POINT (4 5)\"\n"};
    hm_curves curves = {2,
                        (hm_point[]){{0, 1}, {2.5, 3}, {4, 5}},
                        (size_t[]){0, 2, 3},
                        (double[]){2, 1},
                        (double[]){60, NAN},
                        "=\"<\xff",
                        (size_t[]){0, 4, 4},
                        HM_PLANAR};
    hm_bytes text = {0};
    ASSERT_OK(write_curves((hm_format)_i, &curves, 1, 1, &text, &err));
    ASSERT_OK(hm_bytes_append(&text, "", 1, &err));
    ck_assert_str_eq(text.data, EXPECTED[_i]);
    hm_bytes_free(&text);
}
END_TEST

START_TEST(text_is_spelled_within_its_room)
{
    static const struct {
        const char *text, *cell, *string;
    } CASES[] = {{"", "", "\"\""},
                 {"-5", "-5", "\"-5\""},
                 {"'-5", "''-5", "\"'-5\""},
                 {"a b", "a b", "\"a b\""},
                 {"\t", "\"'\t\"", "\"\\u0009\""},
                 {"\xc2\x9b\xe2\x80\xa8", "\xc2\x9b\xe2\x80\xa8", "\"\\u009b\\u2028\""},
                 {"船\xe8\x88", "船??", "\"船??\""}};
    for (size_t i = 0; i < HM_COUNT_OF(CASES); i++) {
        size_t size = strlen(CASES[i].text);
        char *out = malloc(HM_TEXT_ROOM(size));
        ck_assert_uint_eq(hm_text_format(HM_FORMAT_CSV, CASES[i].text, size, out),
                          strlen(CASES[i].cell));
        ck_assert_str_eq(out, CASES[i].cell);
        hm_text_format(HM_FORMAT_GEOJSON, CASES[i].text, size, out);
        ck_assert_str_eq(out, CASES[i].string);
        free(out);
    }
}
END_TEST

START_TEST(no_curves_make_a_valid_output)
{
    hm_bytes text = {0};
    ASSERT_OK(write_curves(_i ? HM_FORMAT_GEOJSON : HM_FORMAT_STREAM, &(hm_curves){0}, 1, 1, &text,
                           &err));
    assert_reads_as(text_of_bytes(&text), NULL, "nothing");
    hm_bytes_free(&text);
}
END_TEST

START_TEST(invalid_curves_are_refused_and_leave_the_writer_usable)
{
    hm_bytes text = {0};
    hm_output output = output_to_bytes(&text);
    hm_writer *writer;
    ASSERT_FAILS(hm_writer_create((hm_format)9, &output, 1, &writer, &err), HM_ERR_ARGUMENT,
                 "format");
    ASSERT_OK(hm_writer_create(HM_FORMAT_STREAM, &output, 1, &writer, &err));
    hm_curves good = {.count = 1, .vertices = POINTS, .starts = (size_t[]){0, 1}}, bad = good;
    ASSERT_OK(hm_writer_add(writer, &good, &err));
    bad.units = HM_LONLAT;
    ASSERT_FAILS(hm_writer_add(writer, &bad, &err), HM_ERR_DATA, "degrees");
    bad.weights = (double[]){-1};
    ASSERT_FAILS(hm_writer_add(writer, &bad, &err), HM_ERR_DATA, "weight");
    ASSERT_OK(hm_writer_finish(writer, &err));
    ASSERT_FAILS(hm_writer_add(writer, &good, &err), HM_ERR_ARGUMENT, "finished");
    assert_reads_as(text_of_bytes(&text), NULL, "planar: (1.5 -0)");
    hm_writer_destroy(writer);
    hm_bytes_free(&text);
}
END_TEST

static hm_status fill_up(void *room, const void *bytes, size_t size, hm_error *err)
{
    (void)bytes;
    if (size > *(size_t *)room)
        return hm_fail(err, HM_ERR_IO, "the disk is full");
    *(size_t *)room -= size;
    return HM_OK;
}

START_TEST(a_full_disk_stops_the_threads_and_is_passed_on)
{
    size_t room = 2000;
    hm_batch batch = awkward_batch(HM_PLANAR, true);
    hm_curves curves = hm_batch_view(&batch);
    hm_writer *writer;
    ASSERT_OK(hm_writer_create((hm_format)_i, &(hm_output){&room, fill_up}, 3, &writer, &err));
    hm_error failure = {0};
    for (int round = 0; round < 100000 && failure.status == HM_OK; round++)
        hm_writer_add(writer, &curves, &failure);
    ck_assert_int_eq(failure.status, HM_ERR_IO);
    ck_assert_str_eq(failure.message, "the disk is full");
    ASSERT_FAILS(hm_writer_finish(writer, &err), HM_ERR_ARGUMENT, "failed");
    hm_writer_destroy(writer);
    hm_batch_free(&batch);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, what_is_written_reads_back_the_same, 0, 4 * (HM_FORMAT_CSV + 1));
    tcase_add_loop_test(tests, the_text_is_as_documented, HM_FORMAT_WKT, HM_FORMAT_CSV + 1);
    tcase_add_test(tests, text_is_spelled_within_its_room);
    tcase_add_loop_test(tests, no_curves_make_a_valid_output, 0, 2);
    tcase_add_test(tests, invalid_curves_are_refused_and_leave_the_writer_usable);
    tcase_add_loop_test(tests, a_full_disk_stops_the_threads_and_is_passed_on, 0,
                        HM_FORMAT_CSV + 1);
}
