#include "core/base/array.h"
#include "core/base/cpu.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

#define LINE(...) \
    ((hm_line){(hm_point[]){__VA_ARGS__}, sizeof((hm_point[]){__VA_ARGS__}) / sizeof(hm_point)})

enum { SHORT = 12, LONG = 700 };

static double distance(hm_line a, hm_line b)
{
    return sqrt(hm_hausdorff2(a, b));
}

/* The distance to a set changes no faster than the point moves, which bounds a whole stretch. */
static double brute_farthest(hm_point p, hm_point q, hm_line to, double found, double slack)
{
    hm_point middle = hm_lerp(p, q, 0.5);
    double nearest2 = hm_distance2(middle, to.points[0]);
    for (size_t j = 1; j < to.count; j++)
        nearest2 = hm_min(nearest2, hm_segment_distance2(middle, to.points[j - 1], to.points[j]));
    found = hm_max(found, sqrt(nearest2));
    if (sqrt(nearest2) + sqrt(hm_distance2(p, middle)) <= found + slack)
        return found;
    return brute_farthest(middle, q, to, brute_farthest(p, middle, to, found, slack), slack);
}

static void assert_matches_brute_force(hm_line a, hm_line b, double slack)
{
    const hm_line lines[] = {a, b};
    double found = 0, exact = distance(a, b);
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < lines[side].count; i++)
            found = brute_farthest(lines[side].points[i ? i - 1 : 0], lines[side].points[i],
                                   lines[!side], found, slack);
    ck_assert_msg(exact >= found - 1e-8 && exact <= found + slack + 1e-8, "%.12g is not %.12g",
                  exact, found);
}

START_TEST(known_distances)
{
    ck_assert_double_eq_tol(
        distance(LINE({130, 0}, {0, 0}, {0, 150}), LINE({10, 10}, {10, 150}, {130, 10})),
        970.0 / 13, 1e-10);
    ck_assert_double_eq(distance(LINE({0, 0}, {1, 0}, {10, 0}), LINE({0, 0}, {9, 0}, {10, 0})), 0);
    ck_assert_double_eq(distance(LINE({-1, 0}, {1, 0}), LINE({0, -1}, {0, 1})), 1);
    ck_assert_double_eq(distance(LINE({0, 0}), LINE({3, 4})), 5);
    ck_assert_double_eq(distance(LINE({0, 0}), LINE({1, 0}, {3, 4}, {3, 4}, {0, 1})), 5);
    /* The same vertices, so only the inside of the closing edge is away from the other curve. */
    ck_assert_double_eq_tol(distance(LINE({0, 0}, {0, 9}, {4, 9}, {4, 0}),
                                     LINE({0, 0}, {0, 9}, {4, 9}, {4, 0}, {0, 0})),
                            2, 1e-12);
}
END_TEST

START_TEST(short_curves_match_brute_force)
{
    hm_random random = {(uint64_t)_i};
    hm_point first[SHORT], second[SHORT];
    for (int round = 0; round < 300; round++) {
        hm_line a = awkward_curve(&random, _i, first, 1 + hm_random_below(&random, SHORT));
        hm_line b = awkward_curve(&random, _i, second, 1 + hm_random_below(&random, SHORT));
        assert_matches_brute_force(a, b, 0.02);
        ck_assert_double_eq_tol(distance(a, b), distance(b, a), 1e-9);
    }
}
END_TEST

START_TEST(long_curves_match_brute_force)
{
    hm_random random = {(uint64_t)_i};
    hm_point first[LONG], second[LONG];
    hm_line a = awkward_curve(&random, _i, first, LONG);
    assert_matches_brute_force(a, awkward_curve(&random, _i, second, SHORT), 0.1);
    assert_matches_brute_force(a, awkward_curve(&random, _i, second, 60), 0.5);
}
END_TEST

/* Enough added vertices take a pair from the scan to the search, which must agree. */
START_TEST(direction_and_sampling_do_not_matter)
{
    hm_random random = {(uint64_t)_i};
    hm_point first[SHORT], second[SHORT], dense[SHORT * 64];
    for (int round = 0; round < 60; round++) {
        hm_line a = awkward_curve(&random, _i, first, SHORT), copy = {dense, 0};
        hm_line b = awkward_curve(&random, _i, second, SHORT);
        for (size_t i = SHORT - 1; i > 0; i--)
            for (int step = 0; step <= round; step++)
                dense[copy.count++] = hm_lerp(first[i], first[i - 1], step / (round + 1.0));
        dense[copy.count++] = first[0];
        ck_assert_double_eq(distance(a, a), 0);
        ck_assert_double_le(distance(a, copy), 2e-9);
        ck_assert_double_eq_tol(distance(copy, b), distance(a, b), 2e-9);
    }
}
END_TEST

START_TEST(a_limit_never_changes_a_smaller_answer)
{
    hm_random random = {7};
    hm_point first[LONG], second[SHORT];
    for (int round = 0; round < 500; round++) {
        hm_line a = awkward_curve(&random, WALK, first, round % 10 ? SHORT : LONG);
        hm_line b = awkward_curve(&random, WALK, second, SHORT);
        double exact2 = hm_hausdorff2(a, b), low2 = exact2 * hm_random_uniform(&random);
        ck_assert_double_eq(hm_metric2_below(a, b, false, nextafter(exact2, INFINITY)), exact2);
        ck_assert_double_ge(hm_metric2_below(a, b, false, low2), low2);
    }
}
END_TEST

static double compare_on(hm_cpu level, hm_line a, hm_line b, hm_prepared *pair, hm_open_edges *open)
{
    const hm_geometry_kernels *kernels = HM_FOR_CPU(level, &hm_geometry_kernels);
    static hm_short_rows rows[2];
    memset(rows, 0xff, sizeof rows);
    kernels->prepare(a, rows[0].values, &pair[0]);
    kernels->prepare(b, rows[1].values, &pair[1]);
    return kernels->compare(&pair[0], &pair[1], INFINITY, open);
}

static double farthest_vertex2(hm_line from, hm_line to)
{
    double farthest2 = 0;
    for (size_t i = 0; i < from.count; i++) {
        double nearest2 = INFINITY;
        for (size_t j = 0; j < to.count; j++)
            nearest2 =
                hm_min(nearest2, hm_segment_distance2(from.points[i], to.points[j ? j - 1 : 0],
                                                      to.points[j]));
        farthest2 = hm_max(farthest2, nearest2);
    }
    return farthest2;
}

START_TEST(the_kernel_matches_trying_every_pair_and_has_one_answer_on_all_paths)
{
    hm_random random = {(uint64_t)_i};
    hm_point first[HM_SHORT_VERTICES], second[HM_SHORT_VERTICES];
    for (size_t round = 0; round < 200; round++) {
        hm_line a = awkward_curve(&random, _i, first, round ? round % 71 + 1 : HM_SHORT_VERTICES);
        hm_line b = awkward_curve(&random, _i, second, round ? round % 19 + 1 : HM_SHORT_VERTICES);
        hm_prepared plain[2], fast[2];
        hm_open_edges plain_open, open;
        double found2 = compare_on(HM_CPU_PORTABLE, a, b, plain, &plain_open);
        ck_assert_double_eq_tol(
            sqrt(found2), sqrt(hm_max(farthest_vertex2(a, b), farthest_vertex2(b, a))), 1e-11);
        for (hm_cpu level = HM_CPU_AVX2; level <= hm_cpu_level(); level++) {
            ck_assert_double_eq(compare_on(level, a, b, fast, &open), found2);
            ck_assert_mem_eq(fast[0].key, plain[0].key, sizeof plain[0].key);
            ck_assert_uint_eq(open.count, plain_open.count);
            ck_assert_mem_eq(open.edges, plain_open.edges, open.count * sizeof *open.edges);
        }
    }
}
END_TEST

/* A copy that is shaken a little needs a different segment for almost every vertex. Repeating its
 * last vertex takes the same pair to the search for long curves. */
START_TEST(curves_that_run_close_together_match_the_search)
{
    hm_random random = {(uint64_t)_i};
    hm_point first[LONG], second[LONG];
    for (size_t round = 0; round < 40; round++) {
        hm_line a = awkward_curve(&random, _i, first, 3 + 4 * round);
        double shake = round % 2 ? 0.01 : 3;
        for (size_t i = 0; i < LONG; i++)
            second[i] = i >= a.count ? second[i - 1]
                                     : (hm_point){first[i].x + shake * hm_random_uniform(&random),
                                                  first[i].y + shake * hm_random_uniform(&random)};
        ck_assert_double_eq_tol(distance(a, (hm_line){second, a.count}),
                                distance(a, (hm_line){second, LONG}), 1e-11);
    }
}
END_TEST

START_TEST(the_directed_distance_is_the_greatest_of_three)
{
    hm_line east = LINE({0, 0}, {4, 0}), bent = LINE({0, 1}, {2, 7}, {4, 2});
    ck_assert_double_eq(hm_metric2(east, LINE({4, 0}, {1, 0}, {0, 0}), false), 0);
    ck_assert_double_eq(hm_metric2(east, LINE({4, 0}, {1, 0}, {0, 0}), true), 16);
    ck_assert_double_eq(hm_metric2(east, LINE({3, 0}, {0, 0}, {4, 0}), true), 9);
    ck_assert_double_eq(hm_metric2(east, LINE({0, 0}, {4, 0}, {2, 0}), true), 4);
    ck_assert_double_eq(hm_metric2(east, bent, true), 49);
    ck_assert_double_eq(hm_metric2_below(east, bent, true, 50), 49);
    ck_assert_double_ge(hm_metric2_below(east, bent, true, 3), 3);
}
END_TEST

START_TEST(a_spike_among_a_million_vertices_is_found)
{
    const size_t count = 1000000;
    hm_point *points = HM_NEW(hm_point, count);
    for (size_t i = 0; i < count; i++)
        points[i] = (hm_point){(double)i, i == 777777 ? 3 : 0};
    hm_line line = {points, count};
    ck_assert_double_eq_tol(distance(line, LINE({0, 0}, {999999, 0})), 3, 1e-9);
    ck_assert_double_eq(distance(line, line), 0);
    free(points);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, known_distances);
    tcase_add_loop_test(tests, short_curves_match_brute_force, 0, AWKWARD_KINDS);
    tcase_add_loop_test(tests, long_curves_match_brute_force, 0, AWKWARD_KINDS);
    tcase_add_loop_test(tests, direction_and_sampling_do_not_matter, 0, AWKWARD_KINDS);
    tcase_add_test(tests, a_limit_never_changes_a_smaller_answer);
    tcase_add_loop_test(tests, the_kernel_matches_trying_every_pair_and_has_one_answer_on_all_paths,
                        0, AWKWARD_KINDS);
    tcase_add_loop_test(tests, curves_that_run_close_together_match_the_search, 0, AWKWARD_KINDS);
    tcase_add_test(tests, the_directed_distance_is_the_greatest_of_three);
    tcase_add_test(tests, a_spike_among_a_million_vertices_is_found);
}
