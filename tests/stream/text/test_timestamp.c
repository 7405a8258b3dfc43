#include "core/base/array.h"
#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "stream/text/timestamp.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <time.h>

static const double MOMENT = 1706715000; /* 2024-01-31 15:30:00 UTC */

static void assert_reads(const char *text, hm_date_order order, double expected)
{
    double seconds = NAN;
    hm_timestamp_outcome outcome = hm_timestamp_parse(hm_text_of(text), order, &seconds);
    if (outcome != HM_TIMESTAMP_OK || seconds != expected)
        ck_abort_msg("%s gave outcome %d and %f, not %f", text, outcome, seconds, expected);
}

START_TEST(one_moment_in_many_spellings)
{
    static const char *const SPELLINGS[] = {"2024-01-31T15:30:00Z",
                                            "2024-01-31 15:30",
                                            "2024-01-31t15:30:00.000z",
                                            "2024-01-31T21:00:00+05:30",
                                            "2024/01/31 10:30:00-05",
                                            "2024-01-31 16:30:00 +0100 CET",
                                            "2024-01-31T16:30:00+01:00[Europe/Paris]",
                                            "20240131T153000Z",
                                            "2024-01-31T15.5Z",
                                            "2024-01-31T16,50+01",
                                            "20240131T15.5",
                                            "2024-01-31 15.5",
                                            "2024-01-31T15.30.00",
                                            "31.1.2024 15.30",
                                            "2024-01-31 15.30",
                                            "20240131153000",
                                            "20240131 1530",
                                            "2024:01:31 15:30:00",
                                            "2024-1-31_15.30.00",
                                            "31.01.2024 15:30",
                                            "31/01/24 15:30",
                                            "1/31/2024 3:30:00 PM",
                                            "1/31/2024 3:30\xe2\x80\xafp.m.",
                                            "31-Jan-2024 15:30:00",
                                            "2024年1月31日15:30",
                                            "2024년 01월 31일 15:30:00",
                                            "31JAN24:15:30:00",
                                            "January 31st, 2024 at 10:30am EST",
                                            "Wed, 31 Jan 2024 15:30:00 GMT",
                                            "Wed Jan 31 07:30:00 PST 2024",
                                            "Wed Jan 31 16:30:00 +0100 2024",
                                            "Wed Jan 31 2024 16:30:00 GMT+0100 (Central European)",
                                            "31/Jan/2024:08:30:00 -0700",
                                            "15:30 31-01-2024",
                                            "1706715000",
                                            "1706715000000",
                                            "1706715000000000",
                                            "1706715000000000000",
                                            "1.706715e9"};
    for (size_t i = 0; i < HM_COUNT_OF(SPELLINGS); i++)
        assert_reads(SPELLINGS[i], HM_DATES_AUTO, MOMENT);
    assert_reads("2024-01-31 15:30:00,25", HM_DATES_AUTO, MOMENT + 0.25);
    assert_reads("2024-01-31T15:30.5Z", HM_DATES_AUTO, MOMENT + 30);
    assert_reads("20240131T1530,25", HM_DATES_AUTO, MOMENT + 15);
    assert_reads("1970-01-01T00.1", HM_DATES_AUTO, 360);
    assert_reads("1/1/70 12:05 AM", HM_DATES_AUTO, 300);
    assert_reads("1969-12-31 24:00", HM_DATES_AUTO, 0);
    assert_reads("12:05:01 PM", HM_DATES_AUTO, 43501);
}
END_TEST

START_TEST(an_open_date_needs_an_order)
{
    double seconds;
    ck_assert_int_eq(hm_timestamp_parse(hm_text_of("01/02/1970"), HM_DATES_AUTO, &seconds),
                     HM_TIMESTAMP_AMBIGUOUS);
    assert_reads("01/02/1970", HM_DATES_DAY_FIRST, 31 * 86400);
    assert_reads("01/02/1970", HM_DATES_MONTH_FIRST, 86400);
    assert_reads("01.02.1970", HM_DATES_AUTO, 31 * 86400);
    ck_assert_int_eq(hm_timestamp_parse(hm_text_of("13/02/1970"), HM_DATES_MONTH_FIRST, &seconds),
                     HM_TIMESTAMP_BAD);
}
END_TEST

START_TEST(what_is_no_time_is_refused)
{
    static const char *const BAD[] = {"",
                                      "-",
                                      "noon",
                                      "2023-02-29",
                                      "1900-02-29 00:00:00",
                                      "2024-13-01T00:00:00",
                                      "2024-01",
                                      "2024-01-31T25:00:00",
                                      "2024-01-31 12:60",
                                      "2024-01-31 13:00 PM",
                                      "2024-01-31 12:00 XYZ",
                                      "2024-01-31 12:00+99",
                                      "2024-01-31 12:00 13:00",
                                      "Jan Feb 2024",
                                      "1e999",
                                      "1/2/3"};
    double seconds;
    for (size_t i = 0; i < HM_COUNT_OF(BAD); i++)
        ck_assert_msg(hm_timestamp_parse(hm_text_of(BAD[i]), HM_DATES_AUTO, &seconds) ==
                          HM_TIMESTAMP_BAD,
                      "%s was read", BAD[i]);
}
END_TEST

START_TEST(the_fast_path_agrees_with_its_twin_and_with_gmtime)
{
    hm_random random = {3};
    for (int round = 0; round < 50000; round++) {
        time_t moment = (time_t)hm_random_below(&random, 20000000000) - 10000000000;
        struct tm parts;
        char text[40];
        size_t size = strftime(text, sizeof text, round % 3 ? "%FT%T.5Z" : "%F %T.50-00:00",
                               gmtime_r(&moment, &parts));
        assert_reads(text, HM_DATES_AUTO, (double)moment + 0.5);

        text[hm_random_below(&random, size)] = (char)(round % 2 ? '0' + round / 2 % 10 : round / 2);
        double fast;
        hm_timestamp plain;
        if (hm_timestamp_parse_iso((hm_text){text, size}, &fast) &&
            (hm_timestamp_parse_calendar((hm_text){text, size}, HM_DATES_AUTO, &plain) !=
                 HM_TIMESTAMP_OK ||
             plain.seconds != fast))
            ck_abort_msg("the paths differ on %s", text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_moment_in_many_spellings);
    tcase_add_test(tests, an_open_date_needs_an_order);
    tcase_add_test(tests, what_is_no_time_is_refused);
    tcase_add_test(tests, the_fast_path_agrees_with_its_twin_and_with_gmtime);
}
