#include "core/base/array.h"
#include "core/base/cpu.h"
#include "core/base/random.h"
#include "core/base/scalar.h"
#include "hausmeans/writer.h"
#include "stream/text/number.h"
#include "tests/support/suite.h"

#include <float.h>
#include <locale.h>
#include <stdio.h>

enum { ROUNDS = 60000 };

/* The tests never set a locale for long, so strtod is the plain twin. */
static void assert_scans_like_strtod(const char *text)
{
    char *stop;
    double expected = strtod(text, &stop), value = NAN;
    const char *end = hm_number_scan(text, text + strlen(text), '.', &value);
    if (end != stop || hm_bits_of(value) != hm_bits_of(expected))
        ck_abort_msg("%s read as %a, not %a", text, value, expected);
}

static double random_double(hm_random *random, int round)
{
    if (round % 3 == 0)
        return ldexp(hm_random_uniform(random) - 0.5, (int)hm_random_below(random, 100) - 40);
    if (round % 3 == 1)
        return (double)hm_random_below(random, 1000000000) / pow(10, round % 17);
    return ldexp(1 + hm_random_uniform(random), (int)hm_random_below(random, 2098) - 1074);
}

START_TEST(hard_cases_round_as_strtod_does)
{
    static const char *const CASES[] = {"0",
                                        "-0",
                                        "-0.0e5",
                                        "+1.5",
                                        ".5",
                                        "5.",
                                        "1e",
                                        "1e+",
                                        "1.5e3x",
                                        "9007199254740993",
                                        "9007199254740993.0000000000000000001",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "1e23",
                                        "8.5e-27",
                                        "9999999999999999999e27",
                                        "18446744073709551616",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "2.2250738585072011e-308",
                                        "1e99999999999999999999",
                                        "1e-99999999999999999999",
                                        "0e99999999999",
                                        "000000000000000000000000012.5",
                                        "0.000000000000000000000000000000125"};
    for (size_t i = 0; i < HM_COUNT_OF(CASES); i++)
        assert_scans_like_strtod(CASES[i]);
    char text[2100];
    (void)snprintf(text, sizeof text, "9007199254740993.%02000d", 1);
    assert_scans_like_strtod(text);
}
END_TEST

START_TEST(random_decimals_and_midpoints_round_as_strtod_does)
{
    hm_random random = {1};
    char text[128];
    for (int round = 0; round < ROUNDS; round++) {
        double value = random_double(&random, round);
        int digits = (int)hm_random_below(&random, 26);
        long double midpoint = ((long double)value + nextafter(value, 0)) / 2;
        (void)snprintf(text, sizeof text, "%.*g", digits + 1, value);
        assert_scans_like_strtod(text);
        (void)snprintf(text, sizeof text, "%.*Le", 15 + digits, midpoint);
        assert_scans_like_strtod(text);
    }
}
END_TEST

START_TEST(a_scan_keeps_to_its_range_and_its_mark)
{
    static const char *const NOT_NUMBERS[] = {"", "-", ".", "+.", "nan", "inf", " 1", "e5", "--1"};
    double value;
    for (size_t i = 0; i < HM_COUNT_OF(NOT_NUMBERS); i++)
        ck_assert_ptr_null(hm_number_scan(NOT_NUMBERS[i], strchr(NOT_NUMBERS[i], 0), '.', &value));
    const char *text = "12,755e1";
    ck_assert_ptr_eq(hm_number_scan(text, text + 5, ',', &value), text + 5);
    ck_assert_double_eq(value, 12.75);
    ck_assert_ptr_eq(hm_number_scan(text, text + 8, '.', &value), text + 2);
    ck_assert_double_eq(value, 12);
}
END_TEST

static void assert_formats(double value, const char *expected)
{
    char text[HM_NUMBER_SIZE];
    ck_assert_uint_eq(hm_number_format(value, text), strlen(expected));
    ck_assert_str_eq(text, expected);
}

START_TEST(numbers_are_written_as_json_has_them)
{
    assert_formats(0, "0");
    assert_formats(-0.0, "-0");
    assert_formats(1200, "1200");
    assert_formats(-74.07157, "-74.07157");
    assert_formats(0.1 + 0.2, "0.30000000000000004");
    assert_formats(0.000001, "0.000001");
    assert_formats(1.5e-7, "1.5e-7");
    assert_formats(1e15, "1000000000000000");
    assert_formats(1e23, "1e+23");
    assert_formats(0x1p-44, "5.684341886080802e-14");
    assert_formats(DBL_TRUE_MIN, "5e-324");
    assert_formats(-DBL_MAX, "-1.7976931348623157e+308");
}
END_TEST

static int significant_digits(const char *text)
{
    int count = 0, last = 0;
    for (; *text && *text != 'e'; text++) {
        count += (*text >= '1' && *text <= '9') || (*text == '0' && count);
        last = *text >= '1' && *text <= '9' ? count : last;
    }
    return last;
}

static void assert_is_shortest(double value)
{
    char text[HM_NUMBER_SIZE], shorter[64];
    hm_number_format(value, text);
    int count = significant_digits(text);
    (void)snprintf(shorter, sizeof shorter, "%.*e", count > 1 ? count - 2 : 0, value);
    if (strtod(text, NULL) != value || (count > 1 && strtod(shorter, NULL) == value))
        ck_abort_msg("%a written as %s", value, text);
}

START_TEST(written_numbers_read_back_and_no_shorter_one_does)
{
    hm_random random = {2};
    for (int round = 0; round < ROUNDS; round++)
        assert_is_shortest(random_double(&random, round));
    for (int power = -1074; power < 1024; power++) {
        assert_is_shortest(ldexp(1, power));
        assert_is_shortest(nextafter(ldexp(1, power), 0));
    }
}
END_TEST

/* CTest supplies the locale. Run by hand on a machine without it, this uses the C locale. */
START_TEST(the_locale_has_no_say)
{
    (void)setlocale(LC_ALL, "de_DE");
    const char *text = "1.25e-300";
    double value;
    hm_number_scan(text, text + strlen(text), '.', &value);
    ck_assert_double_eq(value, 1.25e-300);
    assert_formats(value, text);
    (void)setlocale(LC_ALL, "C");
}
END_TEST

#ifdef HM_X86
START_TEST(the_short_path_agrees_or_declines)
{
    static const char BYTES[] = "0123456789012345678901234567890123456789....--,+e /:\xff";
    hm_random random = {7};
    size_t taken = 0;
    for (int trial = 0; trial < 200000; trial++) {
        char text[24], *end = text + sizeof text, mark = trial % 8 ? '.' : ',';
        for (size_t i = 0; i < sizeof text; i++)
            text[i] = BYTES[hm_random_below(&random, trial % 2 ? 44 : sizeof BYTES - 1)];
        char *start = end - hm_random_below(&random, 20);
        if (start < end && trial % 3 == 0)
            *start = '-';
        double fast, plain;
        if (hm_cpu_level() < HM_CPU_AVX2 || !hm_number_read_short_avx2(start, end, mark, &fast))
            continue;
        taken++;
        if (hm_number_scan(start, end, mark, &plain) != end ||
            hm_bits_of(fast) != hm_bits_of(plain))
            ck_abort_msg("%.*s gave %.17g", (int)(end - start), start, fast);
    }
    ck_assert(taken > 50000 || hm_cpu_level() < HM_CPU_AVX2);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
#ifdef HM_X86
    tcase_add_test(tests, the_short_path_agrees_or_declines);
#endif
    tcase_add_test(tests, hard_cases_round_as_strtod_does);
    tcase_add_test(tests, random_decimals_and_midpoints_round_as_strtod_does);
    tcase_add_test(tests, a_scan_keeps_to_its_range_and_its_mark);
    tcase_add_test(tests, numbers_are_written_as_json_has_them);
    tcase_add_test(tests, written_numbers_read_back_and_no_shorter_one_does);
    tcase_add_test(tests, the_locale_has_no_say);
}
