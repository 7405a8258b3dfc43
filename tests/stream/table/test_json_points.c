#include "tests/support/table_reading.h"

START_TEST(objects_are_rows)
{
    static const table_case CASES[] = {
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":3,\"y\":4}", "a: 1.5 2, 3 4", NULL,
         NULL},
        {"[{\"id\":\"a\",\"x\":1.5,\"y\":2},\n{\"id\":\"a\",\"x\":3,\"y\":4}]", "a: 1.5 2, 3 4",
         NULL, NULL},
        {"\036{\"id\":\"a\",\"x\":1.5,\"y\":2}\r\n\r\n\036{\"id\":\"a\",\"x\":3,\"y\":4}\r\n",
         "a: 1.5 2, 3 4", NULL, NULL},
        {"{\n \"id\": \"a\",\n \"x\": 1.5,\n \"y\": 2\n}\n{\"id\":\"a\",\"x\":3,\"y\":4}",
         "a: 1.5 2, 3 4", NULL, NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"y\":\"4\",\"more\":[{\"x\":9},[1]],\"x\":3e0,\"id\":"
         "\"\\u0061\"}\n",
         "a: 1.5 2, 3 4", NULL, NULL},
        {"{\"id\":1372636858620000589,\"x\":1,\"y\":2}", "1372636858620000589: 1 2", NULL, NULL},
        {"{\"device\":{\"id\":\"a\"},\"gps\":{\"lat\":2,\"lon\":1,\"time\":\"1970-01-01T00:01:"
         "00Z\"}}",
         "deg a@60: 1 2", NULL, NULL},
        {"{\"id\":\"a\",\"payload\":{\"latitude\":2,\"longitude\":1}}", "deg a: 1 2", NULL, NULL},
        {"{\"id\":\"a\",\"position\":[1.5,2]}\n{\"id\":\"a\",\"position\":[3,4]}", "a: 1.5 2, 3 4",
         NULL, NULL},
        {"{\"id\":\"a\",\"latlng\":[2,1]}", "deg a: 1 2", NULL, NULL},
        {"{\"id\":\"a\",\"location\":{\"type\":\"Point\",\"coordinates\":[1,2]}}", "deg a: 1 2",
         NULL, NULL},
        {"{\"id\":\"a\",\"weight\":2,\"path\":[[1,2],[3,4]]}", "a*2: 1 2, 3 4", NULL, NULL},
        {"[[1,2],[3,4]]\n[[5,6]]\n", ": 1 2, 3 4 | : 5 6", NULL, NULL},
        {"{\"start\":{\"x\":1,\"y\":2},\"end\":{\"x\":3,\"y\":4}}", ": 1 2, 3 4", NULL, NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2,\"speed\":NaN,\"s\":\"\\\"NaN\"}\n{\"id\":\"a\",\"x\":3,"
         "\"y\":4}",
         "a: 1.5 2, 3 4", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(objects_without_a_position_are_counted)
{
    static const table_case CASES[] = {
        {"{\"class\":\"VERSION\"}\n{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":null,"
         "\"y\":null}\n{}\n{\"id\":\"a\",\"x\":3,\"y\":4}",
         "a: 1.5 2, 3 4", "skipped 3", NULL},
        {"{\"id\":7}\n{\"tid\":\"a\",\"pos\":[1,2]}\n{\"battery\":5}\n{\"tid\":\"a\",\"pos\":[3,4],"
         "\"v\":1}",
         "a: 1 2, 3 4", "skipped 2", NULL},
        {"// a comment\n{\"x\": 1, \"y\": 2}\n", NULL, "f:2: JSON starts here", NULL},
        {"{\"a\":1,\"b\":2}", NULL, "the columns are a, b", NULL},
        {"{\"a\":1,\"b\":2}", "f: 1 2", NULL, "x=a y=b"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_bad_object_is_named_and_can_be_skipped)
{
    static const table_case CASES[] = {
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n\n{\"id\":\"a\",\"x\":oops}\n{\"id\":\"a\",\"x\":3,"
         "\"y\":4}",
         NULL, "f:3: the JSON is malformed", NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":\"oops\",\"y\":1}\n{\"id\":\"a\","
         "\"x\":3,\"y\":4}",
         NULL, "f:2: x is \"oops\"", NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":\n{\"id\":\"a\",\"x\":3,\"y\":4}",
         NULL, "f:2: the JSON is cut short", NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":3,\"y\":4", NULL,
         "f:2: the JSON is cut short", NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":3,\"x\":5,\"y\":4}", NULL,
         "\"x\" twice", NULL},
        {"{\"id\":\"a\",\"x\":1.5,\"y\":2}\n{\"id\":\"a\",\"x\":\n{\"id\":\"a\n7\n{\"x\":oops}\n{"
         "\"id\":\"a\",\"x\":3,\"y\":4}",
         "a: 1.5 2, 3 4", "skipped 4", "skip-bad"},
        {"[{\"id\":\"a\",\"x\":1.5,\"y\":2},{\"id\":\"a\",\"x\":3,\"y\":4}", "a: 1.5 2, 3 4",
         "cut short", "skip-bad"},
        {"[{\"x\":1,\"y\":2},7]", NULL, "expected a JSON object", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_failed_allocation_ends_cleanly)
{
    assert_survives_failed_allocations(read_table_job,
                                       "{\"id\":\"a\",\"gps\":{\"pos\":[1,2]}}\n"
                                       "{\"id\":\"a\",\"t\":1,\"gps\":{\"pos\":[3,4]}}\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, objects_are_rows);
    tcase_add_test(tests, objects_without_a_position_are_counted);
    tcase_add_test(tests, a_bad_object_is_named_and_can_be_skipped);
    tcase_add_test(tests, a_failed_allocation_ends_cleanly);
}
