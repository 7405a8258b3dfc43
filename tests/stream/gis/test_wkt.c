#include "stream/gis/wkt.h"
#include "stream/gis/wkt_scanner.h"
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

static const example GOOD[] = {
    {"LinearRing Z (0 0 1, 0 6 1, 0 0 1)", "planar: (0 0,0 6,0 0)"},
    {"SRID=9518;POINT Z (10 60 0)", "degrees: (10 60)"},
    {"SRID=8767;POINT Z (10 60 0)", "planar: (10 60)"},
    {"LINESTRING (0 0, 1.5 -2e1)\n", "planar: (0 0,1.5 -20)"},
    {" linestring(+1 .5 ,\t2.  3 ) ;", "planar: (1 0.5,2 3)"},
    {"# roads\r\n\r\nPOINT(1 2)\rPOINT(3 4)\n \n# end", "planar: (1 2) (3 4)"},
    {"LINESTRING (1 2)", "planar: (1 2)"},
    {"LINESTRING EMPTY", "nothing"},
    {"LINESTRING Z (1 2 3, 4 5 6)\nLINESTRINGM(1 2 NaN,4 5 6)", "planar: (1 2,4 5) (1 2,4 5)"},
    {"LINESTRING ZM (1 2 3 4, 5 6 7 8)\nLINESTRING(1 2 3,4 5 6)", "planar: (1 2,5 6) (1 2,4 5)"},
    {"MULTILINESTRING ((0 0, 1 1), EMPTY, (2 2, 3 3))", "planar: (0 0,1 1) (2 2,3 3)"},
    {"MULTIPOINT (1 2, 3 4)\nMULTIPOINT ((5 6), (7 8))", "planar: (1 2) (3 4) (5 6) (7 8)"},
    {"POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 1))", "planar: (0 0,9 0,0 9,0 0) (1 1,2 1,1 1)"},
    {"MULTIPOLYGON (((0 0, 1 0, 0 0)), ((5 5, 6 5, 5 5)))", "planar: (0 0,1 0,0 0) (5 5,6 5,5 5)"},
    {"GEOMETRYCOLLECTION (POINT Z (1 2 3), GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1)), POINT "
     "EMPTY)",
     "planar: (1 2) (0 0,1 1)"},
    {"SRID=4326;POINT (1 2)\nPOINT (3 4)\nsrid=4269; POINT (5 6)", "degrees: (1 2) (3 4) (5 6)"},
    {"SRID=4647;POINT (32500000 5e6)", "planar: (32500000 5000000)"},
    {"SRID=0;POINT (1 2)\nSRID=-1;POINT (3 4)", "planar: (1 2) (3 4)"},
};

static const example BAD[] = {
    {"LINSTRING (0 0, 0 6)\nPOINT (1 2)\n", "in:1: the WKT has \"LINSTRING\""},
    {"LINESTRING 0 0, 0 6)\nPOINT (1 2)\n", "in:1: the WKT has \"0\""},
    {"POLIGON ((0 0, 0 6))", "in:1: the WKT has \"POLIGON\""},
    {"POINT (1 2)\r\n\r\nLINESTRING (0 0, 1 x)", "in:3: the WKT has \"x\", expected a space and a"},
    {"LINESTRING (0 0, 1 1", "cut short"},
    {"LINESTRING (0 0, 1 1,\n2 2)", "in:1: the WKT is cut short"},
    {"LINESTRING (0 0, 1 1,)", "\")\", expected a finite number"},
    {"LINESTRING (nan 0, 1 1)", "\"nan\", expected a finite number"},
    {"LINESTRING (0 1e999, 1 1)", "not finite"},
    {"LINESTRING (0 0, 1 1 2 2)", "has 4 numbers, expected 2"},
    {"LINESTRING Z (0 0, 1 1)", "has 2 numbers, expected 3"},
    {"LINESTRING (0 0 1 1 2 2)", "expected \",\" or \")\""},
    {"LINESTRING (0 0 1 1)", "comma"},
    {"LINESTRING (1-2, 3 4)", "expected a space"},
    {"LINESTRING (0,5 1,5, 2,5 3,5)", "expected a space"},
    {"LINESTRING ((0 0, 1 1))", "expected a finite number"},
    {"MULTILINESTRING (0 0, 1 1)", "expected \"(\" or EMPTY"},
    {"POINT (1 2, 3 4)", "expected \")\""},
    {"POINT (1 2) POINT (3 4)", "nothing after the geometry"},
    {"POINT (1 2)\nLINE (3 4)", "in:2: the WKT has \"LINE\""},
    {"CIRCULARSTRING (0 0, 1 1, 2 0)", "ogr2ogr"},
    {"SRID=x;POINT (1 2)", "after SRID"},
    {"SRID=32616;POINT (1 2)\nSRID=32617;POINT (1 2)", "in:2: EPSG:32617 follows EPSG:32616"},
    {"SRID=4326;POINT (1 91)", "latitude"},
};

START_TEST(geometries_give_their_curves)
{
    assert_reads_as(hm_text_of(GOOD[_i].input), NULL, GOOD[_i].outcome);
}
END_TEST

START_TEST(malformed_lines_are_refused_with_their_place)
{
    assert_is_refused(hm_text_of(BAD[_i].input), NULL, BAD[_i].outcome);
}
END_TEST

START_TEST(what_is_left_out_is_mentioned)
{
    assert_is_noted(hm_text_of("POINT Z (1 2 3)"), NULL, "Z and M", 0);
    assert_is_noted(hm_text_of("POLYGON ((0 0, 1 1, 0 0))"), NULL, "ring", 0);
    assert_is_noted(hm_text_of("LINESTRING EMPTY\nPOINT (1 2)"), NULL, "warning", 1);
}
END_TEST

START_TEST(a_bad_line_is_skipped_whole)
{
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    hm_text text =
        hm_text_of("MULTIPOINT (1 2, x, 3 4)\nPOINT (5 6)\nLINESTRING (7 8,\nPOINT (9 9)");
    assert_reads_as(text, &options, "planar: (5 6) (9 9)");
    assert_is_noted(text, &options, "warning", 2);
}
END_TEST

START_TEST(nesting_and_tokens_have_limits)
{
    hm_bytes deep = repeated("", "GEOMETRYCOLLECTION (", 40, "");
    hm_bytes endless = repeated("POINT (", "1111111111111111", 70000, "");
    assert_is_refused(text_of_bytes(&deep), NULL, "limit of 32");
    assert_is_refused(text_of_bytes(&endless), NULL, "limit");
    hm_bytes_free(&deep);
    hm_bytes_free(&endless);
}
END_TEST

START_TEST(a_table_is_not_taken_for_wkt)
{
    ck_assert_int_eq(hm_wkt_matches(hm_text_of("point,x,y\n")), HM_VERDICT_NO);
    ck_assert_int_eq(hm_wkt_matches(hm_text_of("point x y\n")), HM_VERDICT_NO);
    ck_assert_int_eq(hm_wkt_matches(hm_text_of("srid,wkt\n")), HM_VERDICT_NO);
    ck_assert_int_eq(hm_wkt_matches(hm_text_of("# note\nLINESTRING Z")), HM_VERDICT_NEEDS_MORE);
    assert_reads_as(hm_text_of("point emptying x y\n1 2 3 4\n"), NULL, "planar: in(3 4)");
    ck_assert(hm_wkt_begins(hm_text_of("LineString empty")));
    ck_assert(!hm_wkt_begins(hm_text_of("Point")));
}
END_TEST

START_TEST(failed_allocations_end_cleanly)
{
    hm_text text = hm_text_of("SRID=4326;MULTILINESTRING ((0.123456 0, 1 1), (2 2, 3.123456 3))");
    assert_survives_failed_allocations(read_in_pieces, &text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, geometries_give_their_curves, 0, HM_COUNT_OF(GOOD));
    tcase_add_loop_test(tests, malformed_lines_are_refused_with_their_place, 0, HM_COUNT_OF(BAD));
    tcase_add_test(tests, what_is_left_out_is_mentioned);
    tcase_add_test(tests, a_bad_line_is_skipped_whole);
    tcase_add_test(tests, nesting_and_tokens_have_limits);
    tcase_add_test(tests, a_table_is_not_taken_for_wkt);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
