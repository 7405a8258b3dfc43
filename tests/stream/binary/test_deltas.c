#include "stream/binary/deltas.h"

#include "core/base/cpu.h"
#include "core/base/random.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_VERTICES = 275, PLANE = 2 * MOST_VERTICES };

static hm_deltas random_steps(hm_random *random, uint8_t planes[HM_MAX_DELTA_WIDTH * PLANE])
{
    for (size_t i = 0; i < HM_MAX_DELTA_WIDTH * PLANE; i++)
        planes[i] = (uint8_t)hm_random_next(random);
    /* The largest deltas of one sign, whose sums come nearest to overflow. */
    if (hm_random_below(random, 8) == 0)
        memset(planes, 0xff, HM_MAX_DELTA_WIDTH * PLANE);
    double size = ldexp(1, (int)hm_random_below(random, 50));
    return (hm_deltas){.next = planes,
                       .plane_size = PLANE,
                       .width = 1 + (unsigned)hm_random_below(random, 5),
                       .scale =
                           hm_decimal_scale((unsigned)hm_random_below(random, HM_MAX_DECIMALS + 1)),
                       .at = {floor(size * hm_random_uniform(random)),
                              -1 - floor(size * hm_random_uniform(random))}};
}

START_TEST(every_path_gives_the_bits_of_the_plain_one)
{
    hm_random random = {1};
    hm_cpu level = (hm_cpu)_i < hm_cpu_level() ? (hm_cpu)_i : hm_cpu_level();
    hm_deltas_expand *expand = HM_FOR_CPU(level, hm_deltas_expand);
    size_t differences = 0;
    for (int round = 0; round < 3000; round++) {
        uint8_t planes[HM_MAX_DELTA_WIDTH * PLANE];
        hm_deltas plain = random_steps(&random, planes), fast = plain;
        hm_point expected[MOST_VERTICES], found[MOST_VERTICES];
        hm_deltas_expand_portable(&plain, MOST_VERTICES, expected);
        size_t first = hm_random_below(&random, MOST_VERTICES + 1);
        expand(&fast, first, found);
        expand(&fast, MOST_VERTICES - first, found + first);
        differences += memcmp((void *)expected, (void *)found, sizeof found) != 0 ||
                       fast.next != plain.next || fast.max_abs.x != plain.max_abs.x ||
                       fast.max_abs.y != plain.max_abs.y;
    }
    ck_assert_uint_eq(differences, 0);
}
END_TEST

START_TEST(a_vertex_is_what_its_decimal_text_parses_to)
{
    hm_random random = {2};
    for (unsigned decimals = 0; decimals <= HM_MAX_DECIMALS; decimals++) {
        long long x = (long long)(hm_random_next(&random) >> 15);
        const uint8_t planes[] = {0x2c, 0xc1, 0x01, 0x01}; /* 150 and -225 */
        hm_deltas deltas = {planes, 2, 2, hm_decimal_scale(decimals), {(double)x, 0}, {0, 0}};
        hm_point vertex;
        hm_deltas_expand_portable(&deltas, 1, &vertex);
        char text[64];
        snprintf(text, sizeof text, "%llde-%u", x + 150, decimals);
        ck_assert(vertex.x == strtod(text, NULL));
        snprintf(text, sizeof text, "-225e-%u", decimals);
        ck_assert(vertex.y == strtod(text, NULL));
        ck_assert(deltas.max_abs.y == 225);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_path_gives_the_bits_of_the_plain_one, HM_CPU_AVX2,
                        HM_CPU_AVX512 + 1);
    tcase_add_test(tests, a_vertex_is_what_its_decimal_text_parses_to);
}
