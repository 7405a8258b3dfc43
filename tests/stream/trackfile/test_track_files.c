#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#define PLT_REST "\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n"
#define GEOLIFE "Geolife trajectory" PLT_REST
#define STORM "EP031970, UNNAMED, 2,\n19700101, 0000, , TD, 10.5N, 100.0W, 25, -999,\n"
#define LANDFALL "19700101, 0130, L, HU, 11.0S,   0.0W, 80, 990,\n"
#define GRIDS "  2  1\n GDAS 70 1 1 0 0\n GDAS 70 1 8 0 0\n"
#define TDUMP_HEAD \
    GRIDS " 2 BACKWARD OMEGA\n 70 1 1 2 10.0 20.0 5.0\n 70 1 1 2 10.0 20.0 9.0\n 1 PRESSURE\n"
#define ENDPOINT(number, hour, position) \
    " " number " 1 70 1 1 " hour " 0 0 0.0 " position " 5.0 900.0\n"
#define TDUMP                                                                  \
    TDUMP_HEAD ENDPOINT("1", "2", "10.0 20.0") ENDPOINT("2", "2", "10.0 20.0") \
        ENDPOINT("1", "1", "11.0-121.0")

static const example GOOD[] = {
    {GEOLIFE "2,1,0,50,25569.0006944,1970-01-01,00:01:00\r\n4,3,0,-777,25569.5,1970-01-01,12:00:00",
     "degrees: in@43200(1 2,3 4)"},
    {GEOLIFE "2,1,0,50,25569.0006944,1970-01-01,00:01:00\n400.1,1,0,0,0\n" GEOLIFE "4,3,0,0,0",
     "degrees: in@60(1 2) in(3 4)"},
    {"OziExplorer Track Point File Version 2.1" PLT_REST " 2, 1,1, -777,0,,\n 4, 3,0\n 6, 5,1\n",
     "degrees: in(1 2,3 4) in(5 6)"},
    {"Geolife trajectory;;\nWGS 84;;\nAltitude is in Feet;;\n;;\n0;2;255\n0;;\n2,5;\"1,5\";0\n",
     "degrees: in(1.5 2.5)"},
    {STORM LANDFALL "al011971, TWO WORDS, 1\n" LANDFALL,
     "degrees: EP031970@5400(-100 10.5,0 -11) al011971@5400(0 -11)"},
    {"AL011970;A;1\n19700101;600;;TS;1,5n;2,5e\n", "degrees: AL011970@21600(2.5 1.5)"},
    {TDUMP, "degrees: in/1@7200(-121 11,20 10) in/2@7200(20 10)"},
    {"1\nNGM 70 1 1 0 0\n1FORWARD OMEGA\n70 1 1 0 1.0 2.0 5.0\n2PRESSURE\nTHETA\n"
     "1 1 70 1 1 1 0 0 0.0 1.0 2.0 5.0\n900.0********\n" TDUMP,
     "degrees: in@3600(2 1) in/1@7200(-121 11,20 10) in/2@7200(20 10)"},
    {"2\n2\n0 2 1 2 3 4 \n7 1 5.5 6", "planar: 0(1 2,3 4) 7(5.5 6)"},
    {"3\r\n1\r\n0\t1\t1\t2\t9\r\n2\n1\n0 1 3 4\n", "planar: 0(1 2) 0(3 4)"},
    {"1 1\n2 2\n3 3\n", "planar: in(1 1,2 2,3 3)"},
    {"Geolife trajectory\nid,x,y\na,1,2\n", "planar: a(1 2)"},
};

static const example BAD[] = {
    {GEOLIFE "2,1,0,0,0\n2,east,0,0,0\n", "in:8: the PLT line has \"east\", expected a longitude"},
    {GEOLIFE "2,1,0,0,0\n2,1", "in:8: the PLT line is cut short"},
    {STORM, "in:1: the storm EP031970 has 1 rows, but its header says 2"},
    {STORM "19700132, 0000, , TD, 1N, 2W\n", "in:3: the HURDAT2 line has \"19700132\""},
    {STORM "19700102, 0000, , TD, 1N, 2", "expected a longitude"},
    {GRIDS " 2 BACKWARD OMEGA\n 70 1 1 2 10.0 20.0 5.0\n", "header is cut short"},
    {TDUMP " 2 1 70 1 1 1 0 0 0.0 11.0 2", "in:11: the HYSPLIT endpoint is cut short"},
    {TDUMP ENDPOINT("2", "1", "11,0 21,0"), "no more values than the header names"},
    {TDUMP ENDPOINT("2", "25", "11.0 21.0"), "no valid date"},
    {"2\n2\n0 1 1 2\n", "in:2: the TRACLUS file is cut short: it has 1 trajectories of 2"},
    {"2\n1\n0 2 1 2 3\n", "in:3: the TRACLUS line is cut short"},
    {"2\n1\n0 1 1 2 3 4\n", "no more points than its count"},
};

START_TEST(files_give_their_curves)
{
    assert_reads_as(hm_text_of(GOOD[_i].input), NULL, GOOD[_i].outcome);
}

START_TEST(malformed_files_are_refused_with_their_place)
{
    assert_is_refused(hm_text_of(BAD[_i].input), NULL, BAD[_i].outcome);
}

START_TEST(a_bad_line_can_be_skipped)
{
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    assert_reads_as(hm_text_of(STORM "oops\n"), &options, "degrees: EP031970@0(-100 10.5)");
    assert_reads_as(hm_text_of("2\n2\n0 2 1 2 x\n1 1 5 6\n"), &options, "planar: 1(5 6)");
    assert_reads_as(
        hm_text_of(TDUMP_HEAD " 1 1 70 1 1 1 0 0 0.0 1.0 2\n" ENDPOINT("2", "2", "1 2")), &options,
        "degrees: in/2@7200(2 1)");
}

START_TEST(a_line_has_a_limit)
{
    hm_bytes endless = repeated("2\n1\n0 1 1 ", "1111111111111111", (1 << 20) + 1, "");
    transcript read = transcribe(text_of_bytes(&endless), NULL, 1 << 20);
    ck_assert_ptr_nonnull(strstr(read.error.message, "in:3: the line is longer than the limit"));
    transcript_free(&read);
    hm_bytes_free(&endless);
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_text text = hm_text_of(TDUMP);
    assert_survives_failed_allocations(read_in_pieces, &text);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, files_give_their_curves, 0, HM_COUNT_OF(GOOD));
    tcase_add_loop_test(tests, malformed_files_are_refused_with_their_place, 0, HM_COUNT_OF(BAD));
    tcase_add_test(tests, a_bad_line_can_be_skipped);
    tcase_add_test(tests, a_line_has_a_limit);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
