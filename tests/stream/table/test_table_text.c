#include "tests/support/table_reading.h"

#include <string.h>

START_TEST(any_delimiter_and_line_end)
{
    static const table_case CASES[] = {
        {"id,x,y\r\na,1.5,2\r\na,3,4", "a: 1.5 2, 3 4", NULL, NULL},
        {"id\tx\ty\ra\t1.5\t2\ra\t3\t4\r", "a: 1.5 2, 3 4", NULL, NULL},
        {"id|x|y\na|1.5|2\r\na|3|4\n\032", "a: 1.5 2, 3 4", NULL, NULL},
        {" id   x \t y\n a 1.5  2 \n a 3 4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id, x, y\n\"a\", 1.5, \"2\"\n a ,3 ,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id;x;y;\na;1,5;2;\na;3;4;\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"sep=:\nid:x:y\na:1.5:2\na:3:4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id:x:y\na:1.5:2\na:3:4\n", "a: 1.5 2, 3 4", NULL, "delimiter=:"},
        {"id,x,y\n\"a,\"\"b\"\"\nc\",1,2\n5\" pipe,3,4\n", "a,\"b\"\nc: 1 2 | 5\" pipe: 3 4", NULL,
         NULL},
        {"\"id\" \"x\" \"y\"\n\"1\" \"a\" 1.5 2\n\"2\" \"a\" 3 4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"| id | x | y |\n|---|---|---|\n| a | 1.5 | 2 |\n| a | 3 | 4 |\n", "a: 1.5 2, 3 4", NULL,
         NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(what_is_not_data_is_stepped_over)
{
    static const table_case CASES[] = {
        {"Tracks by lat and lon, 2024\nExported,12,2024\n\nid,x,y\na,1.5,2\na,3,4\n",
         "a: 1.5 2, 3 4", NULL, NULL},
        {"# x, y in metres\nid,x,y\n# \"first\na,1.5,2\n#note\na,3,4\n", "a: 1.5 2, 3 4", NULL,
         NULL},
        {"Coordinates,,\nid,x,y\na,1.5,2\na,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"Coordinates\nx,y\n1,2\n3,4\n", "f: 1 2, 3 4", NULL, NULL},
        {"id,x,y,2023,2024\na,1.5,2,0,0\na,3,4,0,0\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"# id x y\na 1.5 2\na 3 4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"#,id,x,y\n1,a,1.5,2\n2,a,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,x,y\n#1,1,2\n", "#1: 1 2", NULL, NULL},
        {"x,y\n1,2\n#3,4\n", "f: 1 2", NULL, NULL},
        {"id,lat,lon,n\n ,degrees_north,degrees_east,1\na,2,1.5,7\n", "deg a: 1.5 2", NULL, NULL},
        {"id,x,y\n\n,,\na,1.5,2\n  \n,,\na,3,4\n,,\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,x,y\n,m,m\na,1.5,2\n\ufeffid,x,y\n,m,m\na,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,x,y\na,1.5,2\ny,x,id\n4,3,a\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"x,y\n1.5,2\nx,y\n3,4\n", "f: 1.5 2, 3 4", "line 3 is another header", NULL},
        {"id,x,y\na,1.5,2\na,3,4\nTotal,4.5,6\n", "a: 1.5 2, 3 4", "totals", NULL},
        {"id,x,y\nb,0,1\nTotal,1.5,2\nTotal,3,4\n", "b: 0 1 | Total: 1.5 2, 3 4", NULL, NULL},
        {"id,x,y\na,,\na,1.5,2\na,NA,7\na,NaN,NaN\na,3,4\n", "a: 1.5 2, 3 4", "skipped 3", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(numbers_in_their_usual_spellings)
{
    static const table_case CASES[] = {
        {"id,lat,lon\na,59.25N,18.5 W\na,S 1°,−2.5°\n", "deg a: -18.5 59.25, -2.5 -1", NULL, NULL},
        {"id,lat,lon\na,\"59°15'00\"\"N\",18°30′E\n", "deg a: 18.5 59.25", NULL, NULL},
        {"id\tlat\tlon\na\t59,125\t18,500\n", "deg a: 18.5 59.125", NULL, NULL},
        {"id;x;y\na;1.234;4.636.565,5\n", "a: 1234 4636565.5", NULL, NULL},
        {"id;x;y\na;1\u00a0234,5;2,5E+01\n", "a: 1234.5 25", NULL, NULL},
        {"id;x;y\na;1,234;2\n", "a: 1.234 2", NULL, NULL},
        {"id,x,y\na,\"1,234\",2\na,\"1,234.5\",4\n", "a: 1234 2, 1234.5 4", NULL, NULL},
        {"id,x,y\na,\"1,234\",2\na,\"1,5\",4\n", "a: 1.234 2, 1.5 4", NULL, NULL},
        {"id,x,y\na,\"1,234\",2\n", NULL, "f:2: x is \"1,234\"", NULL},
        {"id,x,y\na,\"1,234\",2\n", "a: 1234 2", NULL, "decimal=."},
        {"id;x;y\na;1.234;2\n", "a: 1.234 2", "`decimal=", NULL},
        {"id;x;y\na;1.234;2\na;1,5;2\n", NULL, "`decimal`", "skip-bad"},
        {"id;x;y\na;1,5;2\na;1.5;2\n", NULL, "f:3: x is \"1.5\"", NULL},
        {"id,lat,lon\na,18E,59N\n", NULL, "`x` and `y`", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(times_order_a_track)
{
    static const table_case CASES[] = {
        {"id,t,x,y\na,2,3,4\na,1,1.5,2\n", "a@2: 1.5 2, 3 4", NULL, NULL},
        {"id,time (ms),x,y\na,2000,3,4\na,1000,1.5,2\n", "a@2: 1.5 2, 3 4", NULL, NULL},
        {"id,ts,x,y\na,1706715000500,1,2\n", "a@1706715000.5: 1 2", NULL, NULL},
        {"id,t,x,y\na,99999999999,1.5,2\na,100000000001,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,date,time,x,y\na,1970-01-02,00:01,3,4\na,1970-01-01,23:59,1.5,2\n",
         "a@86460: 1.5 2, 3 4", NULL, NULL},
        {"id,date,time,x,y\na,19700102,0001,3,4\na,19700101,2359,1.5,2\n", "a@86460: 1.5 2, 3 4",
         NULL, NULL},
        {"id,year,month,day,hour,x,y\na,1970,1,2,1,3,4\na,1970,1,1,23,1.5,2\n",
         "a@90000: 1.5 2, 3 4", NULL, NULL},
        {"id,date,x,y\na,25570.5,3,4\na,25569,1.5,2\n", "a@129600: 1.5 2, 3 4", NULL, NULL},
        {"id,time,x,y\na,45376.4173,1,2\n", "a@45376.4173: 1 2", "count of days", NULL},
        {"id,Zeit,x,y\na,02.01.1970 00:00,3,4\na,01.01.1970 00:00,1.5,2\n", "a@86400: 1.5 2, 3 4",
         NULL, NULL},
        {"shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\na,4,3,9000\na,2,1.5,9\n",
         "deg a: 1.5 2, 3 4", "no effect", "max-gap=60"},
        {"id,t,x,y\na,2,3,4\na,1,1,2\na,,2,3\n", "a: 1 2, 2 3, 3 4", "no time", NULL},
        {"id,time,x,y\na,23:59,1.5,2\na,00:01,3,4\n", NULL, "midnight", NULL},
        {"id,time,x,y\na,1,1.5,2\na,soon,3,4\n", NULL, "f:3: time is \"soon\"", NULL},
        {"time,x1,y1,x2,y2\nsoon,1,2,3,4\n", ": 1 2, 3 4", "without a time", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_date_with_two_readings_waits_for_a_later_one)
{
    static const table_case CASES[] = {
        {"id,time,x,y\na,02/01/1970,1,1\na,01/02/1970,2,2\na,13/01/1970,3,3\n", "a: 1 1, 3 3, 2 2",
         NULL, NULL},
        {"id,time,x,y\na,02/01/1970,1,1\na,01/02/1970,2,2\na,01/13/1970,3,3\n", "a: 2 2, 3 3, 1 1",
         NULL, NULL},
        {"id,time,x,y\na,02/01/1970,1,1\na,01/02/1970,2,2\n", NULL, "f:2: time is \"02/01/1970\"",
         NULL},
        {"id,time,x,y\na,02/01/1970,1,1\na,01/02/1970,2,2\n", "a: 2 2, 1 1", NULL, "dates=mdy"},
        {"id,time,x,y\na,02/01/1970,1,1\na,13/01/1970,2,2\n", NULL, "`dates=dmy`", "live"},
        {"id,time,x,y\na,13/01/1970,1,1\na,01/13/1970,2,2\n", NULL, "f:3:", NULL},
        {"id,time,x,y\na,13/01/70,1,1\n", "a: 1 1", "year", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_bad_row_is_named_by_its_true_line)
{
    static const table_case CASES[] = {
        {"title\r\n\r\nid,x,y\r\n\"a\r\nb\",1,2\r\n\r\na,oops,4\r\n", NULL, "f:7: x is \"oops\"",
         NULL},
        {"x,y\n#DIV/0!,2\n3,4\n", NULL, "f:2: x is", NULL},
        {"oops,2\n3,4\n5,6\n", NULL, "f:1: column 1 is", NULL},
        {"id,x,y\na,oops,2\na,3,4\n", NULL, "f:2: x is \"oops\"", NULL},
        {"id,x,y\na,oops,oops\na,3,4\n", NULL, "f:2: x is \"oops\"", NULL},
        {"id,x,y\na,1,2\na,nan,4\n", NULL, "f:3:", NULL},
        {"id,x,y\na,1,2\na,3,inf\n", NULL, "f:3:", NULL},
        {"id,x,y\na,1,2\na,3,1e999\n", NULL, "f:3:", NULL},
        {"id,x,y\na,1,2\na,3\n", NULL, "f:3: the row has 2 fields", NULL},
        {"id,x,y\na,1,2\na,1,234.5,7\n", NULL, "f:3: the row has 4 fields", NULL},
        {"id,x,y,v\na,1,2,0\na,3,4", NULL, "cut short", NULL},
        {"id,x,y,v\na,1.5,2,0\na,3,4\n", "a: 1.5 2, 3 4", "line 3 has 3 fields", NULL},
        {"id,x,y\na,1,2\n\"a,3,4\na,5,6\n", NULL, "f:3: a quote is never closed", NULL},
        {"id,x,y\na,1,2\n\"a,3,4\na,5,6\n", "a: 1 2, 5 6", "on line 3: a quote", "skip-bad"},
        {"id,x,y\n\"a\n\nb\",1,2\n\"c\nd\",3,4", "a\n\nb: 1 2 | c\nd: 3 4", NULL, "skip-bad"},
        {"id,x,y\na,1,2\na,oops,2\na,3\n", NULL, "f:3: x is", NULL},
        {"id,x,y\n{\"status\":1}\na,1,2\n", "a: 1 2", "on line 2", "skip-bad"},
        {"id,x,y\n\"a,3,4\n\"b\",5,6\n", NULL, "f:2: a quote is not closed", NULL},
        {"id,x,y,weight\na,1,2,0\n", NULL, "`weight`", NULL},
        {"id,x,y\na,1.5,2\na,oops,2\na\na,3,4\n", "a: 1.5 2, 3 4", "skipped 2", "skip-bad"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

/* `start`, then `count` times `piece`. For free(). */
static char *repeat(const char *start, const char *piece, size_t count)
{
    char *text = malloc(strlen(start) + strlen(piece) * count + 1);
    ck_assert_ptr_nonnull(text);
    char *end = stpcpy(text, start);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, piece);
    return text;
}

START_TEST(each_limit_is_named)
{
    const char *kilobyte_of_lines = repeat("", "a,1234567890,1234567890,1234567\n", 32);
    table_case cases[] = {
        {repeat("id,x,y\na,1,2\n", ",", 20000), NULL, "16384 fields", NULL},
        {repeat("id,x,y", ",c", 20000), NULL, "16384 fields", NULL},
        {repeat("", "1;", 20000), NULL, "16384 fields", NULL},
        {repeat("", "Some words above the header\n", 2000), NULL, "1000 lines", NULL},
        {repeat("", "x and y are metres\n", 2000), NULL, "1000 lines", NULL},
        {repeat("# ", "word ", 900000), NULL, "4 MiB", NULL},
        {repeat("x,y,id\n1,2,", "a", 5000), NULL, "4096", NULL},
        {repeat("", "# a comment\n", 2000), NULL, "1000 lines", NULL},
        {repeat("t,x,y\n", "01/02/2024 00:00:00,1,2\n", 250000), NULL, "`dates=dmy`", NULL},
        {repeat("id,x,y\na,1,2\n\"", kilobyte_of_lines, 49 << 10), NULL, "48 MiB", NULL}};
    ASSERT_TABLE_CASES(cases);
    for (size_t i = 0; i < HM_COUNT_OF(cases); i++)
        free((void *)cases[i].input);
    free((void *)kilobyte_of_lines);
}
END_TEST

START_TEST(a_failed_allocation_ends_cleanly)
{
    static char *const INPUTS[] = {
        ("title\ntrip,car,time,x,y\n\"a\"\"\",c,02/01/1970,1,1\nb,c,13/01/1970,2,2\n"
         "trip,car,time,x,y\nb,c,13/01/1970,2,2\nTotal,,,3,3\n"),
        "\"id\",\"wkt\"\n\"1\",a,\"LINESTRING(1 2,3 4)\"\n\"2\",b,\"[[1,2],[3,4]]\"\n",
        "1.5 2\n3 4\n"};
    for (size_t i = 0; i < HM_COUNT_OF(INPUTS); i++)
        assert_survives_failed_allocations(read_table_job, INPUTS[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, any_delimiter_and_line_end);
    tcase_add_test(tests, what_is_not_data_is_stepped_over);
    tcase_add_test(tests, numbers_in_their_usual_spellings);
    tcase_add_test(tests, times_order_a_track);
    tcase_add_test(tests, a_date_with_two_readings_waits_for_a_later_one);
    tcase_add_test(tests, a_bad_row_is_named_by_its_true_line);
    tcase_add_test(tests, each_limit_is_named);
    tcase_add_test(tests, a_failed_allocation_ends_cleanly);
}
