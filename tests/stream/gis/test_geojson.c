#include "stream/gis/geojson/parser.h"
#include "stream/gis/json_geometry.h"
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

/* The JSON here has single quotes, which `json` turns into double ones. */
#define LINE "{'type':'LineString','coordinates':[[1,2],[3,4]]}"
#define FEATURE(properties) "{'type':'Feature','properties':{" properties "},'geometry':" LINE "}"
#define SPOT(properties, position) \
    "{'properties':{" properties "},'geometry':{'type':'Point','coordinates':[" position "]}}\n"
#define CRS(name) "'crs':{'type':'name','properties':{'name':'" name "'}}"

static hm_text requote(char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        text[i] = (char)(text[i] == '\'' ? '"' : text[i]);
    return (hm_text){text, size};
}

/* Valid until the next call. */
static hm_text json(const char *source)
{
    static char text[2048];
    ck_assert_uint_lt(strlen(source), sizeof text);
    return requote(memcpy(text, source, strlen(source) + 1), strlen(source));
}

static const example GOOD[] = {
    {"{'properties':{'a':NaN,'b':[-Infinity],'id':'\\\\\\'NaN'},'geometry':{'type':'Point','"
     "coordinates':[1,2,NaN]}}",
     "degrees: \\\"NaN(1 2)"},
    {"{'type':'FeatureCollection','features':[" FEATURE("") "," FEATURE("'id':'007'") "]}",
     "degrees: (1 2,3 4) 007(1 2,3 4)"},
    {"{'features':[{'geometry':{'coordinates':[[1,2],[3,4]],'bbox':[1,2,3,4],'type':'LineString'},"
     "'id':1234567890123456789,'properties':null,'type':'Feature'}],'type':'FeatureCollection'}",
     "degrees: 1234567890123456789(1 2,3 4)"},
    {"\x1e" FEATURE("") "\n\x1e" LINE "\r\n" LINE LINE,
     "degrees: (1 2,3 4) (1 2,3 4) (1 2,3 4) (1 2,3 4)"},
    {"[" FEATURE("") ",\n" LINE "]", "degrees: (1 2,3 4) (1 2,3 4)"},
    {FEATURE("'ID':'a\\n\\u00e9','Weight':'2.5','time':'1970-01-01T00:01:00Z'"),
     "degrees: a\né*2.5@60(1 2,3 4)"},
    {FEATURE("'weight':null,'time':'soon','more':{'id':1,'crs':'EPSG:3857','geometry':3}"),
     "degrees: (1 2,3 4)"},
    {"{'coordinates':[[1,2,9],[3,4,null]],'type':'MultiPoint'}", "degrees: (1 2) (3 4)"},
    {"{'id':'m','geometry':{'type':'MultiLineString','coordinates':[[],[[0,0],[1,1]],[],[[2,2]]]}}",
     "degrees: m(0 0,1 1) m(2 2)"},
    {"{'type':'MultiPolygon','coordinates':[[[[0,0],[1,0],[0,0]]],[[[5,5],[6,5],[5,5]]]]}",
     "degrees: (0 0,1 0,0 0) (5 5,6 5,5 5)"},
    {"{'geometries':[" LINE ",{'type':'GeometryCollection','geometries':[{'type':'MultiPoint',"
     "'coordinates':[[5,6],[7,8]]}]}],'type':'GeometryCollection'}",
     "degrees: (1 2,3 4) (5 6) (7 8)"},
    {"{" CRS("urn:ogc:def:crs:OGC:1.3:CRS84") ",'features':[" LINE "]}", "degrees: (1 2,3 4)"},
    {"{" CRS("urn:ogc:def:crs:EPSG:6.6:4258") ",'features':[" LINE "]}", "degrees: (1 2,3 4)"},
    {"{'crs':null,'features':[" LINE "]}", "degrees: (1 2,3 4)"},
    {"{'features':[" FEATURE("'id':'a'") "]," CRS("EPSG:32616") "}", "planar: a(1 2,3 4)"},
    {"{'features':[" LINE "],'crs':{'type':'EPSG','properties':{'code':3857}}}",
     "planar: (1 2,3 4)"},
    {"{'geometry':{'type':'Point'," CRS("EPSG:27700") ",'coordinates':[4e5,2e5]}}",
     "planar: (400000 200000)"},
    {"{'hausmeans':{'units':'planar'}," CRS("EPSG:4326") ",'features':[" LINE "]}",
     "degrees: (1 2,3 4)"},
    {"{'features':[" LINE "],'hausmeans':{'solved':{'cost':1},'units':'planar'}}",
     "planar: (1 2,3 4)"},
};

static const example BAD[] = {
    {"{'features':[\n" LINE ",\n" LINE, "in:3: the JSON is cut short"},
    {LINE "\n'open", "malformed"},
    {"{'features':[\r\n" LINE "\r\n" LINE "]}", "in:3: the JSON is malformed"},
    {"{'type':'Point','coordinates':[NaN,1]}", "is NaN"},
    {"{'type':'Point','coordinates':[1,-Infinity]}", "not finite"},
    {"{'type':'Point','coordinates':[1,Nan]}", "malformed"},
    {LINE "Infini", "malformed"},
    {"```json\n" LINE "\n```", "in:1: the JSON is malformed"},
    {"{'type':'Point','coordinates':[1e999,1]}", "not finite"},
    {"{'type':'Point','coordinates':[1,95]}", "latitude"},
    {"{'features':[" LINE ",\n{'type':'Point','coordinates':[1]}]}",
     "in:2: feature 2: a position has too few"},
    {"{'type':'LineString','coordinates':[[1,2],[]]}", "too few"},
    {"{'type':'LineString','coordinates':[[1,2],[null,4]]}", "is null"},
    {"{'type':'LineString','coordinates':[['1','2']]}", "is a string"},
    {"{'type':'LineString','coordinates':[[1,2],3]}", "mix numbers and arrays"},
    {"{'type':'LineString','coordinates':[1,2,3,4]}", "the type needs 2"},
    {"{'type':'LineString','coordinates':[[[1,2]]]}", "the type needs 2"},
    {"{'geometry':{'coordinates':[[1,2]]}}", "no type"},
    {"{'geometry':{'type':'Circle','coordinates':[1,2]}}", "\"Circle\""},
    {"{'geometry':{'type':'LineString'}}", "needs \"coordinates\""},
    {"{'type':'Feature','geometry':'POINT (1 2)'}", "object or null"},
    {"{'geometry':" LINE ",'geometry':" LINE "}", "more than one geometry"},
    {"{'type':'FeatureCollection','features':[7]}", "no object"},
    {"{" CRS("EPSG:32616") ",'features':[" LINE "]}\n{" CRS("EPSG:32617") ",'features':[" LINE "]}",
     "in:2: EPSG:32617 follows EPSG:32616"},
    {"{'type':'Topology','arcs':[]}", "ogr2ogr"},
    {FEATURE("'weight':'heavy'"), "\"heavy\", expected a number"},
    {FEATURE("'weight':0"), "the weight is 0"},
};

START_TEST(texts_give_their_curves)
{
    assert_reads_as(json(GOOD[_i].input), NULL, GOOD[_i].outcome);
}
END_TEST

START_TEST(malformed_texts_are_refused_with_their_place)
{
    assert_is_refused(json(BAD[_i].input), NULL, BAD[_i].outcome);
}
END_TEST

START_TEST(what_is_left_out_or_doubtful_is_mentioned)
{
    assert_is_noted(json("{'features':[{'type':'Feature','geometry':null},"
                         "{'type':'LineString','coordinates':[]}," LINE "]}"),
                    NULL, "warning", 2);
    assert_is_noted(json("{'type':'Point','coordinates':[1,2,3]}"), NULL, "Z and M", 0);
    assert_is_noted(json("{" CRS("ESRI:102003") ",'features':[" LINE "]}"), NULL, "`lonlat`", 0);
    assert_is_noted(json(SPOT("", "1,2") SPOT("", "3,4")), NULL, "`id`", 0);
}
END_TEST

START_TEST(a_result_names_its_plane_and_system)
{
    transcript read = transcribe(json("{'features':[" LINE "],'hausmeans':{'units':'m','plane':"
                                      "{'projection':'aeqd','lon_0':-60.5,'lat_0':25}}}"),
                                 NULL, 1);
    ck_assert(read.has_plane && read.plane.x == -60.5 && read.plane.y == 25);
    transcript_free(&read);
    read = transcribe(
        json("{" CRS("urn:ogc:def:crs,crs:EPSG::32616,crs:EPSG::5703") ",'features':[" LINE "]}"),
        NULL, 1);
    ck_assert_str_eq(read.crs, "EPSG:32616");
    transcript_free(&read);
}
END_TEST

START_TEST(options_name_the_properties)
{
    hm_reader_options options = transcript_options();
    options.columns[HM_COLUMN_ID] = "name";
    options.columns[HM_COLUMN_WEIGHT] = "cnt";
    options.columns[HM_COLUMN_TIME] = "none";
    assert_reads_as(json(FEATURE("'id':1,'name':'n','weight':5,'cnt':3,'time':60")), &options,
                    "degrees: n*3(1 2,3 4)");
    assert_is_refused(json(FEATURE("'name':'n'")), &options, "\"cnt\" that `weight` names");
    assert_is_refused(json(FEATURE("'cnt':1")), &options, "\"name\" that `id` names");
    options.columns[HM_COLUMN_TIME] = "at";
    assert_is_refused(json(FEATURE("'at':'01/02/2024'")), &options, "`dates`");
}
END_TEST

START_TEST(points_join_into_tracks_when_an_id_is_named)
{
    hm_reader_options options = transcript_options();
    options.columns[HM_COLUMN_ID] = "ship";
    assert_reads_as(json("{'features':[" SPOT("'ship':'a','time':9", "3,4") "," SPOT(
                        "'ship':'b','time':5", "7,7") "," SPOT("'ship':'a','time':1", "1,2") "]}"),
                    &options, "degrees: a@9(1 2,3 4) b@5(7 7)");
}
END_TEST

#define FIRST FEATURE("'id':'a'")
#define SECOND FEATURE("'id':'b'")
#define THIRD FEATURE("'id':'c'")

START_TEST(bad_lines_can_be_skipped_but_not_a_broken_collection)
{
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    hm_text lines = json(FIRST "\n{'geometry':{'coordinates':[[1,2],\n" SECOND "\n{'type':oops}\n"
                               "{'type':'Point','coordinates':[1]}\n" THIRD "\n{'ty");
    assert_reads_as(lines, &options, "degrees: a(1 2,3 4) b(1 2,3 4) c(1 2,3 4)");
    assert_is_noted(lines, &options, "warning", 4);
    assert_is_refused(json("{'features':[" LINE ",oops," LINE "]}"), &options, "malformed");
    hm_text cut = json("{'features':[\n" FIRST ",{'geom");
    assert_reads_as(cut, &options, "degrees: a(1 2,3 4)");
    assert_is_noted(cut, &options, "cut short", 1);
}
END_TEST

START_TEST(a_sequence_starts_again_at_each_separator)
{
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    assert_reads_as(json("\036" FIRST "\n\036{'id':'b',\n'geometry':\n{'type':'Point',\n"
                         "'coordinates':[5,6]}}\n"),
                    &options, "degrees: a(1 2,3 4) b(5 6)");
    hm_text cut = json("\036{'type':'Feature','id':'x\036" FIRST "\n\036{'features':[\n\036" SECOND
                       "\n\036{'id':\n\036" THIRD);
    assert_reads_as(cut, &options, "degrees: a(1 2,3 4) b(1 2,3 4) c(1 2,3 4)");
    assert_is_noted(cut, &options, "warning", 3);
    assert_is_refused(cut, NULL, "in:1: the JSON is cut short");
}
END_TEST

#define MOVING(times) "{'type':'MovingPoint','datetimes':[" times "],'coordinates':[[1,2],[3,4]]}"

START_TEST(a_moving_point_is_a_line_with_times)
{
    hm_reader_options options = transcript_options();
    options.max_gap = 30;
    assert_reads_as(json("{'temporalGeometry':" MOVING("'1970-01-01T00:00:00Z',60") ",'id':'a'}"),
                    NULL, "degrees: a@60(1 2,3 4)");
    assert_reads_as(json("{'features':[{'geometry':null,'temporalGeometry':{'prisms':[" MOVING(
                        "1,2") "," MOVING("3,99") "],'type':'MovingGeometryCollection'}}]}"),
                    &options, "degrees: @2(1 2,3 4) @3(1 2) @99(3 4)");
    assert_is_refused(json("{'temporalGeometry':" MOVING("1") "}"), NULL,
                      "2 positions but 1 times");
    assert_is_refused(json("{'temporalGeometry':{'type':'MovingPolygon'}}"), NULL, "MovingPolygon");
}
END_TEST

START_TEST(a_changing_property_ends_a_track_of_points)
{
    hm_reader_options options = transcript_options();
    options.columns[HM_COLUMN_SPLIT] = "on";
    assert_reads_as(json("{'features':[" SPOT("'id':'a','on':1", "1,2") "," SPOT(
                        "'id':'a','on':1", "3,4") "," SPOT("'id':'a','on':0", "5,6") "]}"),
                    &options, "degrees: a(1 2,3 4) a(5 6)");
    assert_is_refused(json(SPOT("", "1,2")), &options, "`split_on` names");
}
END_TEST

START_TEST(grads_become_degrees_even_if_the_system_comes_last)
{
    transcript read = transcribe(
        json("{'features':[{'type':'Point','coordinates':[0,100]}]," CRS("EPSG:4807") "}"), NULL,
        9);
    hm_curves curves = hm_batch_view(&read.curves);
    ck_assert_uint_eq(curves.count, 1);
    ck_assert_double_eq_tol(curves.vertices[0].x, 2.33722917, 1e-9);
    ck_assert_double_eq(curves.vertices[0].y, 90);
    transcript_free(&read);
}
END_TEST

START_TEST(a_large_foreign_member_may_come_first)
{
    hm_bytes text = repeated("{\"notes\":[", "{\"x\":1,\"y\":2},", 20000,
                             "0],\"coordinates\":[[1,2],[3,4]],\"type\":\"MultiPoint\"}");
    assert_reads_as(text_of_bytes(&text), NULL, "degrees: (1 2) (3 4)");
    hm_bytes_free(&text);
}
END_TEST

START_TEST(a_late_system_is_honoured_or_refused_in_a_large_collection)
{
    enum { COUNT = 70000 };
    const char *end = LINE "]," CRS("EPSG:32616") "}";
    hm_bytes metres =
        repeated("{'features':[", "{'type':'Point','coordinates':[4e5,5e6]},", COUNT, end);
    transcript read = transcribe(requote(metres.data, metres.size), NULL, 1 << 16);
    ck_assert_msg(read.error.status == HM_OK, "%s", read.error.message);
    ck_assert(read.curves.units == HM_PLANAR && read.curves.count == COUNT + 1);
    ck_assert(read.curves.vertices[COUNT - 1].y == 5e6 && read.curves.vertices[COUNT + 1].y == 4);
    hm_bytes small = repeated("{'features':[", LINE ",", COUNT, end);
    assert_is_refused(requote(small.data, small.size), NULL, "`planar`");
    transcript_free(&read);
    hm_bytes_free(&metres);
    hm_bytes_free(&small);
}
END_TEST

START_TEST(nesting_and_strings_have_limits)
{
    hm_bytes deep = repeated("{'type':'Feature','properties':", "[", 100, "");
    hm_bytes endless = repeated("{'type':'Feature','id':'", "0123456789abcdef", 300000, "'}");
    assert_is_refused(requote(deep.data, deep.size), NULL, "limit of 64");
    transcript read = transcribe(requote(endless.data, endless.size), NULL, SIZE_MAX);
    ck_assert_ptr_nonnull(strstr(read.error.message, "limit of 4 MiB"));
    transcript_free(&read);
    hm_bytes_free(&deep);
    hm_bytes_free(&endless);
}
END_TEST

START_TEST(rows_of_points_are_not_taken_for_geojson)
{
    ck_assert_int_eq(hm_geojson_matches(json("{'type':'point','x':1,'y':2}")), HM_VERDICT_NO);
    ck_assert_int_eq(hm_geojson_matches(json("[{'note':'\\'features\\':[','a':{'features':[]}}")),
                     HM_VERDICT_NO);
    ck_assert_int_eq(hm_geojson_matches(json("{'name':'x','type':'Feat")), HM_VERDICT_NEEDS_MORE);
}
END_TEST

START_TEST(a_cell_holds_a_geometry_or_a_bare_array)
{
    hm_geometry geometry = {0};
    ASSERT_OK(hm_json_geometry_read(json(" [[[1,2],[3,4]], [[5,6]]] "), &geometry, &err));
    ck_assert(geometry.count == 2 && geometry.ends[0] == 2 && geometry.vertices[2].y == 6);
    ASSERT_OK(hm_json_geometry_read(json("[1,2]"), &geometry, &err));
    ck_assert(geometry.count == 1 && geometry.has_points);
    ASSERT_OK(hm_json_geometry_read(json(LINE), &geometry, &err));
    ck_assert(geometry.count == 1 && geometry.vertex_count == 2);
    ASSERT_OK(hm_json_geometry_read(json("[]"), &geometry, &err));
    ck_assert_uint_eq(geometry.count, 0);
    ASSERT_FAILS(hm_json_geometry_read(json("[[1,2],[3"), &geometry, &err), HM_ERR_DATA,
                 "cut short");
    ASSERT_FAILS(hm_json_geometry_read(json("[1,2][3,4]"), &geometry, &err), HM_ERR_DATA,
                 "more JSON");
    ASSERT_FAILS(hm_json_geometry_read(json("[1,2,3,4]"), &geometry, &err), HM_ERR_DATA, "flat");
    hm_geometry_free(&geometry);
}
END_TEST

START_TEST(failed_allocations_end_cleanly)
{
    hm_text text =
        json("{'features':[" FEATURE("'id':'a\\tb'") "," LINE "]," CRS("EPSG:32616") "}");
    assert_survives_failed_allocations(read_in_pieces, &text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, texts_give_their_curves, 0, HM_COUNT_OF(GOOD));
    tcase_add_loop_test(tests, malformed_texts_are_refused_with_their_place, 0, HM_COUNT_OF(BAD));
    tcase_add_test(tests, what_is_left_out_or_doubtful_is_mentioned);
    tcase_add_test(tests, a_result_names_its_plane_and_system);
    tcase_add_test(tests, options_name_the_properties);
    tcase_add_test(tests, points_join_into_tracks_when_an_id_is_named);
    tcase_add_test(tests, bad_lines_can_be_skipped_but_not_a_broken_collection);
    tcase_add_test(tests, a_sequence_starts_again_at_each_separator);
    tcase_add_test(tests, a_moving_point_is_a_line_with_times);
    tcase_add_test(tests, a_changing_property_ends_a_track_of_points);
    tcase_add_test(tests, grads_become_degrees_even_if_the_system_comes_last);
    tcase_add_test(tests, a_large_foreign_member_may_come_first);
    tcase_add_test(tests, a_late_system_is_honoured_or_refused_in_a_large_collection);
    tcase_add_test(tests, nesting_and_strings_have_limits);
    tcase_add_test(tests, rows_of_points_are_not_taken_for_geojson);
    tcase_add_test(tests, a_cell_holds_a_geometry_or_a_bare_array);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
