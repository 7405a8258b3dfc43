#include "stream/gis/gpx/parser.h"
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

#define DECLARATION "<?xml version='1.0' encoding='windows-1252'?>\n"
#define SEGMENT "<trkseg><trkpt lat='2' lon='1'/><trkpt lon='3' lat='4'/></trkseg>"
#define DOCUMENT "<gpx><trk>" SEGMENT "</trk></gpx>"
#define NAMED(name) "<gpx><rte><name>" name "</name><rtept lat='2' lon='1'/></rte></gpx>"
#define AT(lon, clock) "<trkpt lat='0' lon='" lon "'><time>1970-01-01T" clock "Z</time></trkpt>"

static const example GOOD[] = {
    {DECLARATION "<!-- <kml> --><!DOCTYPE gpx>" DOCUMENT "\n<!-- end -->\n", "degrees: (1 2,3 4)"},
    {"<gpx><metadata><name>no</name></metadata><trk><name> A &amp; <![CDATA[<B>]]>\n</name>" SEGMENT
         SEGMENT "</trk><trk>" SEGMENT "</trk></gpx>",
     "degrees: A & <B>(1 2,3 4) A & <B>(1 2,3 4) (1 2,3 4)"},
    {"<gpx><wpt lat='9' lon='9'/><rte><name>r</name><rtept lat=' 2 ' "
     "lon='+1'><name>no</name></rtept></rte></gpx>",
     "degrees: r(1 2)"},
    {"<g:gpx xmlns:g='u'><g:trk><g:trkseg><g:trkpt lat='2' lon='1'><g:extensions><x:time>5</x:time>"
     "<trkpt lat='7' lon='7'/></g:extensions></g:trkpt></g:trkseg></g:trk></g:gpx>",
     "degrees: (1 2)"},
    {"<gpx><trk><trkseg>" AT("1", "00:00:10") AT("2", "00:01:00.5") "</trkseg></trk></gpx>",
     "degrees: @60.5(1 0,2 0)"},
    {"<gpx xmlns='u' xmlns:v='v'><trk><name>a</name><v:name>b</v:name><w:name>c</w:name>"
     "<name xmlns='v'>d</name><v:trkseg><trkpt lat='7' lon='7'/></v:trkseg>" SEGMENT "</trk></gpx>",
     "degrees: a(1 2,3 4)"},
    {"<gpx xmlns='u' xmlns:g='http://www.topografix.com/GPX/1/1' "
     "xmlns:h='u'><g:trk><h:name>a</h:name>"
     "</g:trk><trk xmlns=''><g:name>b</g:name>" SEGMENT "</trk></gpx>",
     "degrees: b(1 2,3 4)"},
    {DECLARATION NAMED("\xc3\xa9") "<?xml version='1.0'?>" NAMED(
         "\xc3\xa9") "<?xml version='1.0' encoding='KOI8-R'?>" NAMED("\xc1")
         NAMED("\xc3\xa9") "\xef\xbb\xbf" DECLARATION NAMED("\xc3\xa9"),
     "degrees: Ã©(1 2) é(1 2) а(1 2) é(1 2) é(1 2)"},
    {"<gpx><trk><trkpt lat='6' lon='5'/>" SEGMENT "</trk></gpx>", "degrees: (5 6) (1 2,3 4)"},
    {"\n" DECLARATION DOCUMENT "\n" DECLARATION "<gpx/>" DOCUMENT, "degrees: (1 2,3 4) (1 2,3 4)"},
};

static const example BAD[] = {
    {DECLARATION "<gpx><trk>" SEGMENT, "in:2: the XML is cut short"},
    {"<gpx><trk><trkseg><trkpt lat='1", "cut short"},
    {"<gpx>\n<trk></rte></gpx>", "in:2: the XML is malformed"},
    {DOCUMENT "\n\n<gpx><rte>\n<rtept lat='1'/></rte></gpx>", "in:4: a point has no lon"},
    {"<gpx><rte><rtept lat='1,5' lon='2'/></rte></gpx>", "lat is \"1,5\""},
    {"<gpx><rte><rtept lat='' lon='2'/></rte></gpx>", "lat is \"\""},
    {"<gpx><rte><rtept lat='91' lon='2'/></rte></gpx>", "latitude"},
    {"<!DOCTYPE gpx [<!ENTITY a 'b'>]>" DOCUMENT, "entities"},
    {DOCUMENT "<kml/>", "expected <gpx>"},
    {DOCUMENT "text", "malformed"},
};

START_TEST(documents_give_their_curves)
{
    assert_reads_as(hm_text_of(GOOD[_i].input), NULL, GOOD[_i].outcome);
}
END_TEST

START_TEST(malformed_documents_are_refused_with_their_place)
{
    assert_is_refused(hm_text_of(BAD[_i].input), NULL, BAD[_i].outcome);
}
END_TEST

START_TEST(what_is_left_out_is_mentioned)
{
    assert_is_noted(hm_text_of("<gpx><wpt lat='1' lon='2'/></gpx>"), NULL, "no tracks or routes",
                    0);
    assert_is_noted(hm_text_of("<gpx><trk/><trk><trkseg/>" SEGMENT "</trk><rte/></gpx>"), NULL,
                    "warning", 3);
    assert_is_noted(hm_text_of("<gpx><rte><rtept lat='1' lon='2'><ele>5</ele></rtept></rte></gpx>"),
                    NULL, "Z and M", 0);
}
END_TEST

START_TEST(a_pause_splits_a_segment)
{
    hm_reader_options options = transcript_options();
    options.max_gap = 60;
    const char *text = "<gpx><trk><trkseg><trkpt lat='0' lon='0'/>" AT(
        "1", "00:10:00") "<trkpt lat='0' lon='2'/>" AT("3", "00:20:00")
        AT("4", "00:20:30") "</trkseg></trk></gpx>";
    assert_reads_as(hm_text_of(text), &options, "degrees: @600(0 0,1 0,2 0) @1230(3 0,4 0)");
    hm_text untimely = hm_text_of("<gpx><trk><trkseg>" AT("1", "noon") "</trkseg></trk></gpx>");
    assert_is_refused(untimely, &options, "the time is");
    assert_reads_as(untimely, NULL, "degrees: (1 0)");
}
END_TEST

START_TEST(a_bad_point_can_be_skipped)
{
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    hm_text text = hm_text_of("<gpx><trk><trkseg>" AT("1", "00:00:10")
                                  AT("x", "00:00:20") "</trkseg></trk></gpx>");
    assert_reads_as(text, &options, "degrees: @10(1 0)");
}
END_TEST

START_TEST(a_document_that_is_cut_anywhere_costs_only_itself)
{
    static const char CUT[] = DECLARATION "<gpx><rte><name>x</name><rtept lat='9' lon='9'/></rte";
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    for (int size = 1; size < (int)sizeof CUT; size++) {
        char text[512];
        snprintf(text, sizeof text, "%s%.*s%s%s%.*s", NAMED("a"), size, CUT, _i ? DECLARATION : "",
                 NAMED("b"), size, CUT);
        /* A declaration that is not closed takes what follows for its own text. */
        if (size == 1 || size >= (int)strlen(DECLARATION "<"))
            assert_reads_as(hm_text_of(text), &options, "degrees: a(1 2) b(1 2)");
    }
    assert_is_noted(hm_text_of(DOCUMENT "\n<gpx><trk>"), &options, "line 2: the XML is cut short",
                    1);
}
END_TEST

START_TEST(nesting_and_tags_have_limits)
{
    hm_bytes deep = repeated("<gpx>", "<a>", 100, "");
    hm_bytes endless = repeated("<gpx a='", "0123456789abcdef", 70000, "");
    assert_is_refused(text_of_bytes(&deep), NULL, "limit of 64");
    assert_is_refused(text_of_bytes(&endless), NULL, "limit");
    hm_bytes_free(&deep);
    hm_bytes_free(&endless);
}
END_TEST

static hm_bytes with_names(const char *pattern, int count)
{
    hm_bytes text = repeated("<gpx>", "", 0, "");
    for (int i = 0; i < count; i++) {
        char tag[32];
        ASSERT_OK(hm_bytes_append(&text, tag, (size_t)sprintf(tag, pattern, i), &err));
    }
    ASSERT_OK(hm_bytes_append(&text, "</gpx>", strlen("</gpx>"), &err));
    return text;
}

START_TEST(names_cannot_fill_the_memory)
{
    hm_bytes texts[] = {with_names("<e%d/>", 9999), with_names("<e%d/>", 10000),
                        with_names("<e a%d=''/>", 10000), repeated("<gpx><", "a", 257, "/></gpx>")};
    assert_reads_as(text_of_bytes(&texts[0]), NULL, "nothing");
    assert_is_refused(text_of_bytes(&texts[1]), NULL, "names than the limit of 10000");
    assert_is_refused(text_of_bytes(&texts[2]), NULL, "names than the limit of 10000");
    assert_is_refused(text_of_bytes(&texts[3]), NULL, "limit of 256 bytes");
    for (size_t i = 0; i < HM_COUNT_OF(texts); i++)
        hm_bytes_free(&texts[i]);
}
END_TEST

START_TEST(other_xml_is_not_taken_for_gpx)
{
    ck_assert_int_eq(hm_gpx_matches(hm_text_of(DECLARATION "<!-- <gpx> --><kml>")), HM_VERDICT_NO);
    ck_assert_int_eq(hm_gpx_matches(hm_text_of(DECLARATION "<gp")), HM_VERDICT_NEEDS_MORE);
}
END_TEST

START_TEST(failed_allocations_end_cleanly)
{
    hm_text text = hm_text_of("<gpx><trk><name>a</name>" SEGMENT "</trk></gpx>" DOCUMENT);
    assert_survives_failed_allocations(read_in_pieces, &text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, documents_give_their_curves, 0, HM_COUNT_OF(GOOD));
    tcase_add_loop_test(tests, malformed_documents_are_refused_with_their_place, 0,
                        HM_COUNT_OF(BAD));
    tcase_add_test(tests, what_is_left_out_is_mentioned);
    tcase_add_test(tests, a_pause_splits_a_segment);
    tcase_add_test(tests, a_bad_point_can_be_skipped);
    tcase_add_loop_test(tests, a_document_that_is_cut_anywhere_costs_only_itself, 0, 2);
    tcase_add_test(tests, nesting_and_tags_have_limits);
    tcase_add_test(tests, names_cannot_fill_the_memory);
    tcase_add_test(tests, other_xml_is_not_taken_for_gpx);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
