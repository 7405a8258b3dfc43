/* What a reader does for every format: several inputs, missing values, counts and warnings. */
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

/* Reads inputs that are named "1.txt", "2.txt" and so on, up to a NULL. */
static hm_status read_all(const char *const *inputs, transcript *read, hm_error *err)
{
    hm_sink sink = transcript_sink(read);
    hm_reader *reader;
    hm_status status = hm_reader_create(NULL, &sink, &reader, err);
    for (char name[] = "1.txt"; status == HM_OK && *inputs; inputs++, name[0]++)
        status = read_input(reader, name, hm_text_of(*inputs), SIZE_MAX, err);
    if (status == HM_OK)
        status = hm_reader_finish(reader, err);
    hm_reader_destroy(reader);
    return status;
}

START_TEST(tracks_join_across_inputs_and_keep_the_order_of_the_input)
{
    transcript read = {0};
    const char *inputs[] = {"id,time,x,y\na,2,1,1\n",
                            "LINESTRING(5 5,6 6)\n",
                            "",
                            "7 7\n8 8\n",
                            "id,time,x,y\nb,1,9,9\na,1,0,0\n",
                            NULL};
    ASSERT_OK(read_all(inputs, &read, &err));
    hm_curves curves = hm_batch_view(&read.curves);
    static const char *const IDS[] = {"a", "", "4.txt", "b"};
    static const double FIRST_X[] = {0, 5, 7, 9};
    ck_assert_uint_eq(curves.count, 4);
    ck_assert_uint_eq(hm_vertex_total(&curves), 7);
    for (size_t i = 0; i < 4; i++) {
        ck_assert(hm_text_is_like(hm_id_at(&curves, i), IDS[i]));
        ck_assert_double_eq(hm_line_at(&curves, i).points[0].x, FIRST_X[i]);
    }
    transcript_free(&read);
}

START_TEST(mixed_units_are_refused_by_name)
{
    transcript read = {0};
    const char *inputs[] = {"id,lon,lat\na,1,1\n", "LINESTRING(5 5,6 6)\n", NULL};
    ASSERT_FAILS(read_all(inputs, &read, &err), HM_ERR_DATA,
                 "2.txt: it is in planar coordinates, but 1.txt is in degrees");
    transcript_free(&read);
}

START_TEST(missing_values_are_left_out)
{
    hm_reader_options options = transcript_options();
    options.missing = -999;
    hm_text lines = hm_text_of("LINESTRING(1 1,-999 5,2 2)\nLINESTRING(-999 -999,3 -999)\n");
    assert_reads_as(lines, &options, "planar: (1 1,2 2)");
    assert_is_noted(lines, &options, "skipped 1 row without coordinates, on line 2", 1);
    hm_text points = hm_text_of("id,lon,lat\na,1,1\na,-999,-999\na,2,2\n");
    assert_reads_as(points, &options, "degrees: a(1 1,2 2)");
}

START_TEST(a_bad_record_ends_the_reading_or_is_counted)
{
    hm_text table = hm_text_of("id,x,y,weight\na,1,1,1\nb,1,1,0\nc,1e16,1,1\nd,2,2,1\n");
    assert_is_refused(table, NULL, "in:3: weight is");
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    assert_reads_as(table, &options, "planar: a(1 1) d(2 2)");
    assert_is_noted(table, &options, "skipped 2 bad records, the first on line 3: weight", 2);
}

START_TEST(a_latitude_over_90_is_a_warning_unless_it_is_the_rule)
{
    assert_is_noted(hm_text_of("id,lon,lat\na,1,1\na,1,95\na,2,2\n"), NULL,
                    "warning: in: skipped 1 record with a latitude over 90, on line 3", 1);
    assert_is_refused(hm_text_of("id,lon,lat\na,40,-120\na,41,-121\n"), NULL,
                      "in:2: latitude -120 is beyond 90");
}

static const example SUSPECT[] = {
    {"LINESTRING(-71.08 42.36,-71.09 42.37)", "add `lonlat`"},
    {"id,lon,lat\na,5,50\na,0,0\nb,0,0\nc,0,0\n", "3 points are at (0, 0)"},
    {"id,x,y\na,500000,4000000\na,0,0\nb,0,0\nc,0,0\n", "`missing=0`"},
    {"id,x,y\n0,1,1\n1,1,1\n2,1,1\n3,1,1\n4,1,1\n5,1,1\n6,1,1\n7,1,1\n8,1,1\n9,1,1\n",
     "10 of 10 tracks have only one point"}};

START_TEST(what_looks_wrong_gets_a_warning)
{
    assert_is_noted(hm_text_of(SUSPECT[_i].input), NULL, SUSPECT[_i].outcome, 0);
}

START_TEST(ordinary_planar_input_gets_none)
{
    static const char *const PLAIN[] = {
        "LINESTRING(0 0,10 10)\nLINESTRING(0 0,10 5)\nLINESTRING(0 0,5 10)\n",
        "LINESTRING(10 10,20.5 30)", "LINESTRING(-3.14 0.2,7.77 9.1)",
        "LINESTRING(500000.1 4000000.2,500001 4000001)"};
    transcript read = transcribe(hm_text_of(PLAIN[_i]), NULL, SIZE_MAX);
    ck_assert_int_eq(read.error.status, HM_OK);
    ck_assert_str_eq(read.notes, "");
    transcript_free(&read);
}

START_TEST(messages_pass_no_control_character)
{
    assert_is_refused(hm_text_of("id,x,y\na,1,1\na,\x1b[2J\xc2\x9b\xe2\x80\xae,1\n"), NULL,
                      "\\x1b[2J\\u009b\\u202e");
}

START_TEST(a_short_record_on_a_slow_pipe_is_not_held_back)
{
    static const char *const FEEDS[] = {
        "POINT(1 2)\n", "x1,y1,x2,y2\n1,2,3,4\n",
        "{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}\n"};
    transcript read = {0};
    hm_sink sink = transcript_sink(&read);
    hm_reader *reader;
    ASSERT_OK(hm_reader_create(NULL, &sink, &reader, &err));
    ASSERT_OK(hm_reader_begin(reader, "in", &err));
    ASSERT_OK(hm_reader_feed(reader, FEEDS[_i], strlen(FEEDS[_i]), &err));
    ASSERT_OK(hm_reader_idle(reader, 0, &err));
    ck_assert_uint_eq(read.curves.count, 1);
    /* Finishing in the middle of an input leaves out its partial record. */
    ASSERT_OK(hm_reader_feed(reader, FEEDS[_i], 4, &err));
    ASSERT_OK(hm_reader_finish(reader, &err));
    ck_assert_uint_eq(read.curves.count, 1);
    hm_reader_destroy(reader);
    transcript_free(&read);
}

START_TEST(bad_options_and_calls_out_of_order_are_refused)
{
    transcript read = {0};
    hm_sink sink = transcript_sink(&read);
    hm_reader *reader;
    hm_reader_options options = transcript_options();
    options.encoding = "runes";
    ASSERT_FAILS(hm_reader_create(&options, &sink, &reader, &err), HM_ERR_ARGUMENT, "`encoding`");
    ASSERT_FAILS(hm_reader_create(NULL, NULL, &reader, &err), HM_ERR_ARGUMENT, "sink");
    ASSERT_OK(hm_reader_create(NULL, &sink, &reader, &err));
    ASSERT_FAILS(hm_reader_feed(reader, "x", 1, &err), HM_ERR_ARGUMENT, "out of order");
    ASSERT_OK(hm_reader_begin(reader, "in", &err));
    ck_assert_int_eq(hm_reader_feed(reader, "PAR1\x15\0\0\0", 8, NULL), HM_ERR_DATA);
    ASSERT_FAILS(hm_reader_end(reader, &err), HM_ERR_ARGUMENT, "has failed");
    hm_reader_destroy(reader);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, tracks_join_across_inputs_and_keep_the_order_of_the_input);
    tcase_add_test(tests, mixed_units_are_refused_by_name);
    tcase_add_test(tests, missing_values_are_left_out);
    tcase_add_test(tests, a_bad_record_ends_the_reading_or_is_counted);
    tcase_add_test(tests, a_latitude_over_90_is_a_warning_unless_it_is_the_rule);
    tcase_add_loop_test(tests, what_looks_wrong_gets_a_warning, 0, HM_COUNT_OF(SUSPECT));
    tcase_add_loop_test(tests, ordinary_planar_input_gets_none, 0, 4);
    tcase_add_test(tests, messages_pass_no_control_character);
    tcase_add_loop_test(tests, a_short_record_on_a_slow_pipe_is_not_held_back, 0, 3);
    tcase_add_test(tests, bad_options_and_calls_out_of_order_are_refused);
}
