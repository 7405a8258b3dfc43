#include "core/base/cpu.h"
#include "core/base/random.h"
#include "stream/table/delimited/tokeniser.h"
#include "tests/support/suite.h"

#include <csv.h>

enum { ROUNDS = 20000, TEXT_SIZE = 1024 };

static const char *split_plainly(hm_tokeniser *tokeniser, char delimiter, hm_text text,
                                 hm_status *status)
{
    hm_csv_scan scan = {0};
    const char *stop = hm_csv_record_end(&scan, delimiter, text.data, text.data + text.size);
    *status = hm_tokenise(tokeniser, hm_text_between(text.data, stop), delimiter, NULL);
    return stop;
}

static void assert_same_cell(hm_text one, hm_text other)
{
    if (one.size != other.size || (one.size && memcmp(one.data, other.data, one.size) != 0))
        ck_abort_msg("<%.*s> is not <%.*s>", (int)one.size, one.data, (int)other.size, other.data);
}

/* A record of RFC 4180, with some padding. Returns its size. */
static size_t write_record(hm_random *random, char delimiter, char *text)
{
    static const char PLAIN[] = "ab1. ", ANY[] = "abc12.,; \t\"\r\n";
    size_t size = 0;
    text[size++] = 'a';
    for (size_t cells = hm_random_below(random, 12); cells > 0; cells--) {
        bool quoted = hm_random_below(random, 4) == 0;
        text[size++] = delimiter;
        if (quoted)
            text[size++] = '"';
        for (size_t left = hm_random_below(random, 16); left > 0; left--) {
            text[size++] = (char)(quoted ? ANY[hm_random_below(random, sizeof ANY - 1)]
                                         : PLAIN[hm_random_below(random, sizeof PLAIN - 1)]);
            if (text[size - 1] == '"')
                text[size++] = '"';
        }
        if (quoted)
            text[size++] = '"';
    }
    text[size++] = '\n';
    return size;
}

typedef struct {
    hm_row row;
    size_t seen;
} comparison;

static void compare_cell(void *text, size_t size, void *context)
{
    comparison *expected = context;
    assert_same_cell(hm_row_cell(expected->row, expected->seen++), (hm_text){text, size});
}

START_TEST(cells_are_those_of_libcsv)
{
    hm_random random = {1};
    hm_tokeniser tokeniser = {0};
    struct csv_parser twin;
    ck_assert_int_eq(csv_init(&twin, CSV_STRICT), 0);
    for (int round = 0; round < ROUNDS; round++) {
        char text[TEXT_SIZE], delimiter = round % 2 ? ',' : ';';
        size_t size = write_record(&random, delimiter, text);
        hm_status status;
        const char *stop = split_plainly(&tokeniser, delimiter, (hm_text){text, size}, &status);
        comparison expected = {hm_tokeniser_row(&tokeniser), 0};
        csv_set_delim(&twin, (unsigned char)delimiter);
        csv_parse(&twin, text, size, compare_cell, NULL, &expected);
        if (status != HM_OK || stop != text + size - 1 || expected.seen != tokeniser.count)
            ck_abort_msg("the tokenisers differ on %.*s", (int)size, text);
    }
    csv_free(&twin);
    hm_tokeniser_free(&tokeniser);
}
END_TEST

#ifdef HM_X86
START_TEST(the_fast_path_agrees_with_its_twin)
{
    static const char DAMAGE[] = "\",; \ta\r";
    if (hm_cpu_level() < HM_CPU_AVX2)
        return;
    hm_random random = {2};
    hm_tokeniser plain = {0}, fast = {0};
    ASSERT_OK(HM_RESERVE(fast.cells, fast.capacity, 2 * (size_t)HM_SPARE_CELLS, &err));
    int taken = 0;
    for (int round = 0; round < 10 * ROUNDS; round++) {
        char text[TEXT_SIZE] = {0}, delimiter = HM_DELIMITERS[round % 5];
        size_t size = write_record(&random, delimiter, text);
        for (int i = 0; i < round % 4; i++)
            text[hm_random_below(&random, size)] = DAMAGE[hm_random_below(&random, sizeof DAMAGE)];
        const char *stop = hm_tokenise_fast_avx2(&fast, delimiter, text, text + sizeof text);
        if (!stop)
            continue;
        taken++;
        hm_status status;
        if (stop != split_plainly(&plain, delimiter, (hm_text){text, sizeof text}, &status) ||
            status != HM_OK || fast.count != plain.count)
            ck_abort_msg("the paths differ on %s", text);
        for (size_t i = 0; i < plain.count; i++)
            assert_same_cell(fast.cells[i], plain.cells[i]);
    }
    ck_assert_int_gt(taken, ROUNDS);
    hm_tokeniser_free(&plain);
    hm_tokeniser_free(&fast);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, cells_are_those_of_libcsv);
#ifdef HM_X86
    tcase_add_test(tests, the_fast_path_agrees_with_its_twin);
#endif
}
