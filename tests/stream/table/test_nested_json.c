/* Nested JSON, and damaged feeds. The inputs are written with ' for ". */
#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "tests/support/table_reading.h"
#include "tests/support/transcript.h"

#include <stdio.h>

#define TWO "[{'x':1,'y':2},{'x':3,'y':4}]"
#define A1 "{'id':'a','x':1,'y':2}"
#define A2 "{'id':'a','x':3,'y':4}"
#define B1 "{'id':'b','x':5,'y':6}"
#define AB "a: 1 2, 3 4 | b: 5 6"

static void requote(char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (text[i] == '\'')
            text[i] = '"';
}

static void assert_case(table_case given)
{
    char *input = strdup(given.input);
    requote(input, strlen(input));
    given.input = input;
    assert_table_cases(&given, 1);
    free(input);
}

static const table_case WRAPPED[] = {
    {"{'data':[\n" A1 ",\n" B1 ",\n" A2 "\n]}", AB, NULL, NULL},
    {"{'data':[\n" A1 ",\n" B1 ",\n" A2 "\n]}", AB, NULL, "skip-bad"},
    {"{'data':\n[\n" A1 "\n,\n" B1 "\n,\n" A2 "\n]\n}", AB, NULL, "skip-bad"},
    {"{'tags':['p','q'],'r':{'rows':[" A1 "," B1 "," A2 "],'next':[{'url':'u'}]},'id':9}", AB, NULL,
     NULL},
    {"{'data':[" A1 "," B1 "]}\n{'data':[]}\n{'data':[" A2 "]}", AB, "skipped 1", NULL},
    {"{'data':[" A1 ",{'id':'a'}," A2 "]}", "a: 1 2, 3 4", "skipped 1", NULL},
    {"{'center':{'x':9,'y':9},'data':[" A1 "," A2 "]}", "a: 1 2, 3 4", NULL, NULL},
    {"{'now':20,'ships':[{'mmsi':7,'x':3,'y':4}]}\n{'now':10,'ships':[{'mmsi':7,'x':1,'y':2}]}",
     "7@20: 1 2, 3 4", NULL, NULL},
    {"{'trips':[{'id':'a','path':[[1,2],[3,4]]},{'id':'b','path':[[5,6]]}]}", AB, NULL, NULL},
    {"{'0':" A1 ",'1':" B1 ",'2':" A2 "}", AB, NULL, NULL},
    {"{'locations':[{'latitudeE7':20000000,'longitudeE7':10000000,'activity':[{'a':1}]}]}",
     "deg f: 1 2", NULL, NULL},
    {"{'data':[{'p':1,'q':2}]}", NULL, "the columns are p, q", NULL},
    {"{'data':[{'p':1,'q':2}]}", "f: 1 2", NULL, "x=p y=q"},
    {"{'data':[\n" A1 ",\n{'id':'a','x':'oops','y':2}]}", NULL, "f:3: x is \"oops\"", NULL},
    {"{'data':[\n" A1 ",\n" A2 ",\n", NULL, "cut short", NULL},
    {"{'data':[\n" A1 ",\n" A2 "\n" B1 "]}", NULL, "f:4: the JSON is malformed", NULL},
    {"{'data':[\n" A1 ",\n" A2 ",\noops,\n" B1 "]}", NULL, "malformed", "skip-bad"},
};

static const table_case LISTS[] = {
    {"{'id':'a','points':" TWO "}\n{'points':" TWO ",'id':'a','weight':2}",
     "a: 1 2, 3 4 | a*2: 1 2, 3 4", NULL, NULL},
    {"{'points':" TWO "}\n{'points':" TWO "}", "f: 1 2, 3 4 | f: 1 2, 3 4", NULL, NULL},
    {"[" TWO "," TWO "]", "f: 1 2, 3 4 | f: 1 2, 3 4", NULL, NULL},
    {"{'id':'a','p':[{'x':3,'y':4,'t':9},{'x':1,'y':2,'t':5}]}", "a@9: 1 2, 3 4", NULL, NULL},
    {"{'id':'a','time':60,'p':" TWO "}", "a@60: 1 2, 3 4", NULL, NULL},
    {"{'all':[{'name':'a','legs':[{'p':" TWO "},{'p':" TWO "}]}]}", "a: 1 2, 3 4 | a: 1 2, 3 4",
     NULL, NULL},
    {"{'id':'r','stops':[{'name':'A','x':1,'y':2},{'name':'B','x':3,'y':4}]}", "r: 1 2, 3 4", NULL,
     NULL},
    {"{'id':'r','stops':[{'name':'A','x':1,'y':2},{'name':'B','x':3,'y':4}]}", "A: 1 2 | B: 3 4",
     NULL, "id=name"},
    {"{'name':'cam','frames':[{'o':[" A1 "," B1 "]},{'o':[" A2 "]}]}", AB, NULL, NULL},
    {"{'p':[{'latE7':null,'lngE7':5},{'latE7':20000000,'lngE7':10000000}]}", "deg f: 1 2",
     "skipped 1", NULL},
    {"{'id':'r','word':'w','p':" TWO "}", "w: 1 2, 3 4", NULL, "id=word"},
    {"{'id':'r','p':[{'pos':[1,2]},{'pos':[3,4]}]}", "r: 1 2, 3 4", NULL, NULL},
    {"{'a':{'name':'m','p':" TWO "},'b':{'p':" TWO ",'name':'n'}}", "m: 1 2, 3 4 | n: 1 2, 3 4",
     NULL, NULL},
    {"{'a':" TWO ",'b':" TWO "}", "a: 1 2, 3 4 | b: 1 2, 3 4", "both hold positions", NULL},
    {"{'id':'r','a':[{'x':9,'y':9}],'b':" TWO "}", "r: 1 2, 3 4", NULL, "geometry=b"},
    {"{'id':'r','start':{'x':8,'y':8},'end':{'x':9,'y':9},'points':" TWO "}", "r: 1 2, 3 4", NULL,
     NULL},
    {"{'id':'r','start':{'x':8,'y':8},'end':{'x':9,'y':9},'points':" TWO "}", "r: 8 8, 9 9", NULL,
     "x=start.x y=start.y"},
    {"{'id':'r','x':8,'y':8,'trail':" TWO "}", "r: 8 8", "`geometry=trail`", NULL},
    {"{'id':'r','x':8,'y':8,'trail':" TWO "}", "r: 1 2, 3 4", NULL, "geometry=trail"},
    {"{'a':[{'a':[{'a':[{'a':[{'a':[{'a':[{'a':[{'a':" TWO "}]}]}]}]}]}]}]}", NULL,
     "found no coordinates", NULL},
};

static const table_case ARRAYS[] = {
    {"{'id':'a','x':[1,3],'y':[2,4]}\n{'id':'b','x':[5],'y':[6]}", AB, NULL, NULL},
    {"{'id':'a','lat':[4,2],'lon':[3,1],'tags':[7],'time':['1970-01-01 00:02','1970-01-01 00:01']}",
     "deg a@120: 1 2, 3 4", NULL, NULL},
    {"{'id':['a','b','a'],'x':[1,5,3],'y':[2,6,4]}", AB, NULL, NULL},
    {"{'id':['\\'','\\''],'x':[1,3],'y':[2,4]}", "\": 1 2, 3 4", NULL, NULL},
    {"{'id':'a','x':[[1,3],[5]],'y':[[2,4],[6]]}", "a: 1 2, 3 4 | a: 5 6", NULL, NULL},
    {"{'id':'a','x':[1,null,3],'y':[2,null,4]}", "a: 1 2, 3 4", "skipped 1", NULL},
    {"{'id':'a','start':{'x':9,'y':9},'track':{'x':[1,3],'y':[2,4]}}", "a: 1 2, 3 4", NULL, NULL},
    {"{'id':'a','x':9,'y':9,'track':{'x':[1,3],'y':[2,4]}}", "a: 9 9", "`x=track.x`", NULL},
    {"{'id':'a','x':9,'y':9,'track':{'x':[1,3],'y':[2,4]}}", "a: 1 2, 3 4", NULL, "x=track.x"},
    {"{'id':'a','path':[[3,4],[1,2]],'timestamps':[9,5]}", "a: 3 4, 1 2", NULL, NULL},
    {"{'id':'a','path':[[3,4],[1,2]],'timestamps':[9,5]}", "a@9: 1 2, 3 4", NULL,
     "time=timestamps"},
    {"{'latlng':{'data':[[2,1],[4,3]]},'time':{'data':[0,5]}}", "deg f@5: 1 2, 3 4", NULL, NULL},
    {"{'a':[[1,2],[3,4]],'b':[[5,6]]}", AB, NULL, NULL},
    {"{'id':'a','x':[1,3],'y':[2]}", NULL, "differ in length", NULL},
    {"{'id':{'0':'a','1':'b','2':'a'},'x':{'0':1,'1':5,'2':3},'y':{'0':2,'1':6,'2':4}}", AB, NULL,
     NULL},
    {"{'columns':['id','x','y'],'index':[0,1,2],'data':[['a',1,2],['b',5,6],['a',3,4]]}", AB, NULL,
     NULL},
    {"{'id':'a','gps':{'1':0,'x':1,'y':2}}", "a: 1 2", NULL, NULL},
    {"{'1':0,'id':'a','x':1,'y':2}", "a: 1 2", NULL, NULL},
    {"{'id':'a','ink':[[[1,3],[2,4]],[[5],[6]]]}", "a: 1 2, 3 4 | a: 5 6", NULL, NULL},
    {"{'id':'a','drawing':[[[1,3],[2,4],[0,9]]]}", "a: 1 2, 3 4", NULL, NULL},
    {"{'id':'a','path':[[[1,3],[2,4]]]}", "a: 1 3, 2 4", NULL, NULL},
    {"[[1,2,3,4,5],[6,7,8,9,0]]\n[[1,3],[2,4]]", ": 1 6, 2 7, 3 8, 4 9, 5 0 | : 1 2, 3 4", NULL,
     NULL},
};

#define REST B1 "\n" A2 "\n"
static const table_case DAMAGED[] = {
    {"online\n" A1 "\n" REST, AB, "skipped 1", "skip-bad"},
    {"Welcome\nbroker 2.0.11 is ready\n" A1 "\n" REST, AB, "skipped 2", "skip-bad"},
    {".5, 'y': 40.5}\n" A1 "\n" REST, AB, "skipped 1", "skip-bad"},
    {"\x02\x03\n" A1 "\n" REST, AB, "skipped 1", "skip-bad"},
    {A1 "\n[1,2,3]\n" REST, AB, "skipped 1", "skip-bad"},
    {A1 "\n{'id':'c','x':\n" REST, AB, "on line 2", "skip-bad"},
    {A1 "\n" B1 "\n{'id':'c','p':[\n" A2, AB, "on line 3", "skip-bad"},
    {"\036" A1 "\036{'id':'c','x\036" B1 "\036" A2, AB, "skipped 1", "skip-bad"},
    {"{'id':'a','x':1,'y':2,'lat':0,'lon':0}\n" REST, AB, NULL, "skip-bad"},
    {"{'id':'a','x':1,'y':2,'trip':7,'weight':2}\n" REST, AB, NULL, "skip-bad"},
    {"{'status':'online'}\n" A1 "\n" REST, AB, "skipped 1", "skip-bad"},
    {"Hello, guest, and welcome\n" A1 "\n" REST, AB, "skipped 1", "skip-bad"},
    {"{'status':'online'}\nid,x,y\na,1,2\n", "a: 1 2", NULL, "skip-bad"},
    {"online\n" A1 "\n", NULL, "JSON", NULL},
};

START_TEST(records_are_found_under_a_wrapper)
{
    assert_case(WRAPPED[_i]);
}

START_TEST(a_list_of_points_is_a_curve)
{
    assert_case(LISTS[_i]);
}

START_TEST(parallel_arrays_are_points)
{
    assert_case(ARRAYS[_i]);
}

START_TEST(damage_costs_only_its_record)
{
    assert_case(DAMAGED[_i]);
}

START_TEST(a_changing_value_ends_a_track)
{
    hm_reader_options options = transcript_options();
    options.columns[HM_COLUMN_SPLIT] = "on";
    char flat[] = "{'id':'a','x':1,'y':2,'on':true}\n{'id':'a','x':3,'y':4,'on':true}\n"
                  "{'id':'a','x':5,'y':6,'on':false}";
    char nested[] = "{'id':'a','x':[1,3,5],'y':[2,4,6],'on':[1,1,0]}";
    requote(flat, sizeof flat);
    requote(nested, sizeof nested);
    assert_reads_as(hm_text_of(flat), &options, "planar: a(1 2,3 4) a(5 6)");
    assert_reads_as(hm_text_of(nested), &options, "planar: a(1 2,3 4) a(5 6)");
}

START_TEST(long_lists_with_one_id_that_follows_them_stay_apart)
{
    enum { POINTS = 70000 };
    hm_bytes one = repeated("{'p':[", "{'x':1,'y':2},", POINTS - 1, "{'x':3,'y':4}],'id':'a'}\n");
    ASSERT_OK(hm_bytes_append(&one, "", 1, &err));
    hm_bytes both = repeated("", one.data, 2, "");
    requote(both.data, both.size);
    transcript read = transcribe(text_of_bytes(&both), NULL, 100000);
    ck_assert_msg(read.error.status == HM_OK, "%s", read.error.message);
    hm_curves curves = hm_batch_view(&read.curves);
    ck_assert_uint_eq(curves.count, 2);
    for (size_t i = 0; i < curves.count; i++) {
        hm_curve curve = hm_curve_at(&curves, i);
        ck_assert_uint_eq(curve.line.count, POINTS);
        ck_assert(curve.line.points[POINTS - 1].x == 3 && hm_text_is_like(curve.id, "a"));
    }
    transcript_free(&read);
    hm_bytes_free(&one);
    hm_bytes_free(&both);
}

enum { RECORDS = 8, RECORD_SIZE = 200 };

/* Cuts the record at either end, or changes, drops or adds a byte. */
static void damage(char record[RECORD_SIZE], hm_random *random)
{
    static const char BYTES[] = "{}[]\":,\\ 0ax\036\001";
    size_t size = strlen(record), at = hm_random_below(random, size);
    size_t kind = hm_random_below(random, 5);
    if (kind == 0)
        record[at] = 0;
    if (kind == 1 || kind == 2)
        memmove(record + (kind == 1 ? 0 : at), record + at + 1, size - at);
    if (kind == 3)
        memmove(record + at + 1, record + at, size - at + 1);
    if (kind >= 3)
        record[at] = BYTES[hm_random_below(random, sizeof BYTES - 1)];
}

static bool has_point_of(const hm_curves *curves, size_t number)
{
    char id[16];
    snprintf(id, sizeof id, "v%zu", number);
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        if (hm_text_is_like(curve.id, id) && curve.line.points[0].x == (double)number + 0.5)
            return true;
    }
    return false;
}

START_TEST(any_one_damaged_record_leaves_the_others)
{
    hm_random random = {(uint64_t)_i};
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    options.live = _i % 2;
    for (int trial = 0; trial < 300; trial++) {
        char feed[RECORDS * RECORD_SIZE];
        size_t damaged = trial % 2 ? 0 : hm_random_below(&random, RECORDS), size = 0;
        for (size_t i = 0; i < RECORDS; i++) {
            char record[RECORD_SIZE];
            snprintf(record, sizeof record,
                     _i < 2 ? "{'id':'v%zu','time':'2024-06-01T00:00:00Z','lon':%zu.5,'lat':4}"
                            : "{'type':'Feature','id':'v%zu','geometry':{'type':'LineString',"
                              "'coordinates':[[%zu.5,4],[1,2]]}}",
                     i, i);
            requote(record, sizeof record);
            if (i == damaged)
                damage(record, &random);
            size += (size_t)snprintf(feed + size, sizeof feed - size, "%s\n", record);
        }
        transcript read = transcribe((hm_text){feed, size}, &options, size);
        ck_assert_msg(read.error.status == HM_OK, "%s\n%s", read.error.message, feed);
        hm_curves curves = hm_batch_view(&read.curves);
        for (size_t i = 0; i < RECORDS; i++)
            ck_assert_msg(i == damaged || has_point_of(&curves, i), "%zu is lost:\n%s", i, feed);
        transcript_free(&read);
    }
}

START_TEST(strings_are_told_from_bare_words_at_any_offset)
{
    for (int pad = 0; pad < 40; pad++) {
        char input[200];
        snprintf(input, sizeof input,
                 "{'p':'%*s\\'','long enough to fill a run':'and so is this NaN','id':'NaN\\\\',"
                 "'v':NaN,'x':1,'y':2}",
                 pad, "");
        assert_case((table_case){input, "NaN\\: 1 2", NULL, NULL});
    }
}

START_TEST(a_failed_allocation_ends_cleanly)
{
    char input[] = "{'r':[{'id':'a','p':[{'name':'A','x':1,'y':2},{'name':'B','x':3,'y':4}]},"
                   "{'id':'b','x':[1],'y':[2],'n':['\\\\']},{'drawing':[[[1],[2]]]}]}";
    requote(input, sizeof input);
    assert_survives_failed_allocations(read_table_job, input);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, records_are_found_under_a_wrapper, 0, HM_COUNT_OF(WRAPPED));
    tcase_add_loop_test(tests, a_list_of_points_is_a_curve, 0, HM_COUNT_OF(LISTS));
    tcase_add_loop_test(tests, parallel_arrays_are_points, 0, HM_COUNT_OF(ARRAYS));
    tcase_add_loop_test(tests, damage_costs_only_its_record, 0, HM_COUNT_OF(DAMAGED));
    tcase_add_test(tests, a_changing_value_ends_a_track);
    tcase_add_test(tests, long_lists_with_one_id_that_follows_them_stay_apart);
    tcase_add_loop_test(tests, any_one_damaged_record_leaves_the_others, 0, 4);
    tcase_add_test(tests, strings_are_told_from_bare_words_at_any_offset);
    tcase_add_test(tests, a_failed_allocation_ends_cleanly);
}
