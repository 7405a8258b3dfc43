#include "core/base/array.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/simplify.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

enum { MOST = 400 };

static hm_simplified simplify_and_check(hm_line line, double tolerance, size_t most)
{
    size_t kept[MOST];
    hm_point points[MOST];
    hm_simplified result;
    ASSERT_OK(hm_simplify(line, tolerance, most, kept, &result, &err));
    ck_assert_uint_le(result.count, hm_min_size(most, line.count));
    ck_assert(result.error <= tolerance || result.count == most);
    ck_assert(kept[0] == 0 && kept[result.count - 1] == line.count - 1);
    for (size_t i = 0; i < result.count; i++) {
        ck_assert(i == 0 || kept[i] > kept[i - 1]);
        points[i] = line.points[kept[i]];
    }
    ck_assert_double_le(sqrt(hm_hausdorff2(line, (hm_line){points, result.count})),
                        result.error + 1e-9);
    return result;
}

START_TEST(the_error_bounds_the_distance)
{
    hm_random random = {(uint64_t)_i};
    hm_point points[40];
    for (size_t round = 0; round < 120; round++)
        simplify_and_check(awkward_curve(&random, _i, points, 1 + round % 40),
                           (double)(round % 3) * 5, 2 + hm_random_below(&random, 40));
}
END_TEST

START_TEST(the_order_of_splits_does_not_matter)
{
    hm_random random = {(uint64_t)_i};
    hm_point points[40];
    for (size_t round = 0; round < 50; round++) {
        hm_line line = awkward_curve(&random, _i, points, 40);
        hm_simplified in_order = simplify_and_check(line, 30, 40);
        hm_simplified worst_first = simplify_and_check(line, 30, 39);
        ck_assert(in_order.count == 40 ||
                  (in_order.count == worst_first.count && in_order.error == worst_first.error));
    }
}
END_TEST

START_TEST(only_the_corners_stay)
{
    const hm_point corner[] = {{0, 0}, {1, 0}, {2, 0}, {2, 0}, {2, 1}, {2, 2}};
    hm_simplified result = simplify_and_check((hm_line){corner, 6}, 0, MOST);
    ck_assert_uint_eq(result.count, 3);
    ck_assert_double_eq(result.error, 0);
}
END_TEST

static hm_line fading_zigzag(hm_point *points)
{
    for (size_t i = 0; i < MOST; i++)
        points[i] = (hm_point){(double)i, (double)(MOST - i) * (i % 2 ? 1 : -1)};
    return (hm_line){points, MOST};
}

START_TEST(the_worst_case_is_still_right)
{
    hm_point points[MOST];
    ck_assert_uint_gt(simplify_and_check(fading_zigzag(points), 0.1, MOST).count, MOST - 3);
}
END_TEST

static hm_status simplify_zigzag(void *context, hm_error *err)
{
    size_t kept[MOST];
    hm_simplified result;
    return hm_simplify(fading_zigzag(context), 0, MOST - 1, kept, &result, err);
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_point points[MOST];
    assert_survives_failed_allocations(simplify_zigzag, points);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_error_bounds_the_distance, 0, AWKWARD_KINDS);
    tcase_add_loop_test(tests, the_order_of_splits_does_not_matter, 0, AWKWARD_KINDS);
    tcase_add_test(tests, only_the_corners_stay);
    tcase_add_test(tests, the_worst_case_is_still_right);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
