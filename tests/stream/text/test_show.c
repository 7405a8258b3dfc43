#include "hausmeans/writer.h"
#include "tests/support/suite.h"

#include <string.h>

static const struct {
    const char *text;
    size_t capacity;
    const char *shown;
} CASES[] = {
    {"Tromsø 海", 32, "Tromsø 海"},
    {"a\tb\r\n\x1b[2J\x7f", 32, "a\\tb\\r\\n\\x1b[2J\\x7f"},
    {"\xc2\x9b\xe2\x80\xa8\xef\xbf\xbf", 32, "\\u009b\\u2028\\uffff"},
    {"\xff\xc0\x80\xed\xa0\x80\xe6\xb5", 40, "\\xff\\xc0\\x80\\xed\\xa0\\x80\\xe6\\xb5"},
    {"1234567", 8, "1234567"},
    {"12345678", 8, "1234..."},
    {"123é5678", 8, "123..."},
    {"12\x1b\x1b", 8, "12..."},
    {"123", 3, ".."},
    {"123", 0, "#"},
};

START_TEST(text_is_spelled_out_and_cut_between_characters)
{
    char shown[48] = "#";
    memset(shown + 2, '#', sizeof shown - 2);
    hm_text_show(CASES[_i].text, strlen(CASES[_i].text), shown, CASES[_i].capacity);
    ck_assert_str_eq(shown, CASES[_i].shown);
    ck_assert_int_eq(shown[CASES[_i].capacity], '#');
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, text_is_spelled_out_and_cut_between_characters, 0,
                        sizeof CASES / sizeof *CASES);
}
