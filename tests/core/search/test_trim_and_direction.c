/* The search with outliers left out, and with the directed distance. */
#include "core/geometry/nearest.h"
#include "core/search/tidy.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

static const double LIGHT = 0.02;

/* Takes the trimmed weight off the farthest curve, again and again. */
static double trim_one_by_one(const double *distances2, double *weights, size_t count, double trim,
                              double *cut2)
{
    double left = 0, cost = 0;
    for (size_t i = 0; i < count; i++)
        left += trim * weights[i];
    for (size_t farthest = 0;;) {
        for (size_t i = 0; i < count; i++)
            if (weights[i] > 0 && (weights[farthest] == 0 || distances2[i] > distances2[farthest]))
                farthest = i;
        *cut2 = distances2[farthest];
        if (weights[farthest] > left) {
            weights[farthest] -= left;
            break;
        }
        left -= weights[farthest];
        weights[farthest] = 0;
    }
    for (size_t i = 0; i < count; i++)
        cost += weights[i] * distances2[i];
    return cost;
}

START_TEST(the_trimmed_cost_leaves_out_the_farthest_weight)
{
    hm_random random = {1};
    for (size_t round = 0; round < 300; round++) {
        double distances2[40], weights[40], trim = hm_random_uniform(&random), cost, cut2,
                                            expected2;
        size_t count = 1 + round % 40;
        for (size_t i = 0; i < count; i++) {
            distances2[i] = (double)hm_random_below(&random, round % 3 ? 1000 : 3);
            weights[i] = exp(6 * hm_random_uniform(&random));
        }
        ASSERT_OK(hm_trimmed_cost(distances2, weights, count, trim, &cost, &cut2, &err));
        ck_assert_double_eq_tol(cost, trim_one_by_one(distances2, weights, count, trim, &expected2),
                                1e-6);
        ck_assert_double_eq(cut2, expected2);
    }
}
END_TEST

START_TEST(a_whole_percentage_trims_whole_curves)
{
    for (int percent = 0; percent < 100; percent++) {
        double distances2[100], cost, cut2;
        for (int i = 0; i < 100; i++)
            distances2[i] = i < percent ? 1e30 : 1;
        ASSERT_OK(hm_trimmed_cost(distances2, NULL, 100, percent / 100.0, &cost, &cut2, &err));
        ck_assert_double_eq_tol(cost, 100 - percent, 1e-9);
        ck_assert(percent ? cut2 == 1 : isinf(cut2));
    }
}
END_TEST

static double exact_cost(const hm_problem *problem, const hm_batch *centres, double *cut2)
{
    const hm_curves *curves = &problem->curves;
    hm_curves view = hm_batch_view(centres);
    uint32_t *labels = HM_NEW(uint32_t, curves->count);
    double *distances2 = HM_NEW(double, curves->count), cost;
    ASSERT_OK(hm_nearest_by(curves, &view, problem->directed, NULL, labels, distances2, &err));
    ASSERT_OK(hm_trimmed_cost(distances2, curves->weights, curves->count, problem->trim, &cost,
                              cut2, &err));
    free(labels);
    free(distances2);
    return cost;
}

/* Searches and tidies, and checks the figures that come with the centres. */
static double improve(const hm_problem *problem, double effort, hm_solution *solution)
{
    double cut2;
    ASSERT_OK(hm_search(problem, effort, solution, &err));
    double most_cost = 1.003 * solution->cost;
    ASSERT_OK(hm_tidy_centres(problem, most_cost, effort, solution, &err));
    ck_assert_double_le(solution->cost, most_cost);
    ck_assert(solution->cost == exact_cost(problem, &solution->centres, &cut2));
    ck_assert(solution->cut2 == cut2);
    return solution->cost;
}

/* Ten curves far off, each on its own, and five copies of routes with one wild vertex. */
static void spoil(hm_batch *curves, double distance)
{
    for (size_t i = 0; i < 5; i++)
        curves->vertices[curves->starts[7 * i] + 1].y += distance * (double)(i + 1);
    for (int i = 1; i <= 10; i++) {
        hm_point at = {distance * i * cos(i), distance * i * sin(i)};
        append_line(curves, (hm_point[]){at, {at.x + 300, at.y}}, 2);
    }
}

START_TEST(outliers_get_no_centre_however_far_they_are)
{
    const double distances[] = {2e3, 1e6, 1e12};
    hm_batch routes = plant_routes(6, 4, 2), curves = noisy_copies(&routes, 360, true, 3);
    spoil(&curves, distances[_i]);
    hm_problem problem = {.curves = hm_batch_view(&curves), .k = 6, .segments = 3, .trim = 0.05};
    double cut2, planted = exact_cost(&problem, &routes, &cut2);
    for (problem.seed = 0; problem.seed < 2; problem.seed++) {
        hm_solution solution = {0};
        ck_assert_double_le(improve(&problem, 0.1, &solution), planted);
        hm_batch_free(&solution.centres);
    }
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_centre_that_starts_on_an_outlier_leaves_it)
{
    hm_batch curves = {0};
    for (int i = 0; i < 40; i++) {
        double y = i % 2 * 100 + i % 4 / 2 * 2; /* NOLINT(bugprone-integer-division) */
        append_line(&curves, (hm_point[]){{0, y}, {9, y}}, 2);
    }
    const hm_point far[] = {{0, 1e5}, {9, 1e5}};
    append_line(&curves, far, 2);
    hm_solution solution = {0};
    append_line(&solution.centres, far, 2);
    append_line(&solution.centres, (hm_point[]){{0, 51}, {9, 51}}, 2);
    hm_problem problem = {
        .curves = hm_batch_view(&curves), .k = 2, .segments = 1, .trim = 1 / 41.0};
    ck_assert_double_eq_tol(improve(&problem, LIGHT, &solution), 40, 1e-3);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* Weights 6 and 4, less 3, leave 6 and 1. Their mean is 1 from the first and 6 from the second. */
START_TEST(the_curve_at_the_cut_counts_in_part)
{
    const hm_point points[] = {{0, 0}, {7, 0}};
    hm_batch curves = {0};
    append_line(&curves, points, 1);
    append_line(&curves, points + 1, 1);
    hm_problem problem = {.curves = hm_batch_view(&curves), .k = 1, .segments = 1, .trim = 0.3};
    problem.curves.weights = (double[]){6, 4};
    hm_solution solution = {0};
    ck_assert_double_eq_tol(improve(&problem, 1, &solution), 42, 1e-3);
    ck_assert_double_eq_tol(solution.cut2, 36, 0.1);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(exact_copies_and_junk_cost_nothing)
{
    hm_batch routes = plant_routes(3, 4, 4), curves = {0};
    hm_curves view = hm_batch_view(&routes);
    for (size_t i = 0; i < 390; i++)
        append_line(&curves, hm_line_at(&view, i % 3).points, 4);
    spoil(&curves, 1e4);
    hm_problem problem = {.curves = hm_batch_view(&curves), .k = 3, .segments = 3, .trim = 0.05};
    hm_solution solution = {0};
    ck_assert_double_eq(improve(&problem, _i * LIGHT, &solution), 0);
    ck_assert_uint_eq(solution.centres.count, 3);
    hm_batch_free(&solution.centres);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(each_direction_of_a_route_gets_a_centre)
{
    hm_batch routes = plant_routes(3, 4, 5), curves = noisy_copies(&routes, 240, false, 6);
    for (size_t j = 0; j < 3; j++) {
        const hm_point *p = routes.vertices + routes.starts[j];
        append_line(&routes, (hm_point[]){p[3], p[2], p[1], p[0]}, 4);
    }
    if (_i)
        spoil(&curves, 1e5);
    hm_problem problem = {.curves = hm_batch_view(&curves),
                          .k = 6,
                          .segments = 3,
                          .directed = true,
                          .trim = 0.08 * _i};
    hm_solution solution = {0};
    double cut2, planted = exact_cost(&problem, &routes, &cut2);
    ck_assert_double_le(improve(&problem, 0.1, &solution), planted);
    hm_batch_free(&solution.centres);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* One centre for both has both ends in the middle, and is 5 from each. */
START_TEST(a_segment_and_its_reversal_are_different_curves)
{
    hm_batch curves = {0};
    append_line(&curves, (hm_point[]){{0, 0}, {10, 0}}, 2);
    append_line(&curves, (hm_point[]){{10, 0}, {0, 0}}, 2);
    hm_problem problem = {
        .curves = hm_batch_view(&curves), .k = 1 + (size_t)_i, .segments = 1, .directed = true};
    hm_solution solution = {0};
    ck_assert_double_eq_tol(improve(&problem, 1, &solution), _i ? 0 : 50, 1e-3);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(the_thread_count_changes_no_bit_of_a_trimmed_search)
{
    hm_batch routes = plant_routes(9, 4, 7), curves = noisy_copies(&routes, 120, false, 8);
    hm_problem problem = {
        .curves = hm_batch_view(&curves), .k = 5, .segments = 2, .directed = true, .trim = 0.1};
    hm_solution alone = {0}, together = {0};
    improve(&problem, 0.1, &alone);
    ASSERT_OK(hm_pool_create(3, &problem.pool, &err));
    ck_assert_double_eq(improve(&problem, 0.1, &together), alone.cost);
    hm_pool_destroy(problem.pool);
    hm_batch_free(&alone.centres);
    hm_batch_free(&together.centres);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_trimmed_cost_leaves_out_the_farthest_weight);
    tcase_add_test(tests, a_whole_percentage_trims_whole_curves);
    tcase_add_loop_test(tests, outliers_get_no_centre_however_far_they_are, 0, 3);
    tcase_add_test(tests, a_centre_that_starts_on_an_outlier_leaves_it);
    tcase_add_test(tests, the_curve_at_the_cut_counts_in_part);
    tcase_add_loop_test(tests, exact_copies_and_junk_cost_nothing, 0, 2);
    tcase_add_loop_test(tests, each_direction_of_a_route_gets_a_centre, 0, 2);
    tcase_add_loop_test(tests, a_segment_and_its_reversal_are_different_curves, 0, 2);
    tcase_add_test(tests, the_thread_count_changes_no_bit_of_a_trimmed_search);
}
