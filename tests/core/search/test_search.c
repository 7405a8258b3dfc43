#include "core/geometry/nearest.h"
#include "core/geometry/point.h"
#include "core/search/local/curvature.h"
#include "core/search/local/deviation.h"
#include "core/search/tidy.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/cost.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

#include <string.h>

static const double LIGHT = 0.01; /* an effort that still runs a whole population search */

#define ADD(batch, weight, ...)                                                                \
    add(batch, (hm_line){(hm_point[]){__VA_ARGS__}, HM_COUNT_OF(((hm_point[]){__VA_ARGS__}))}, \
        weight)

static void add(hm_batch *batch, hm_line line, double weight)
{
    hm_curve curve = hm_plain_curve(line);
    curve.weight = weight;
    ASSERT_OK(hm_batch_add(batch, &curve, &err));
}

static hm_problem problem_of(const hm_batch *curves, size_t k, size_t segments)
{
    return (hm_problem){.curves = hm_batch_view(curves), .k = k, .segments = segments};
}

static hm_batch scattered(size_t count, size_t vertices, awkward_kind kind, uint64_t seed)
{
    hm_random random = {seed};
    hm_batch curves = {0};
    hm_point points[16];
    for (size_t i = 0; i < count; i++)
        add(&curves, awkward_curve(&random, kind, points, 1 + hm_random_below(&random, vertices)),
            1);
    return curves;
}

/* Runs the search, and checks all that it promises of any solution. */
static void improve(const hm_problem *problem, double effort, hm_solution *solution)
{
    ASSERT_OK(hm_search(problem, effort, solution, &err));
    hm_curves centres = hm_batch_view(&solution->centres);
    ck_assert(centres.count >= 1 && centres.count <= problem->k);
    size_t count = problem->curves.count;
    uint32_t *labels = HM_NEW(uint32_t, count);
    double *distances2 = HM_NEW(double, count), cost = 0;
    ASSERT_OK(hm_nearest_by(&problem->curves, &centres, false, NULL, labels, distances2, &err));
    for (size_t i = 0; i < count; i++)
        cost += hm_weight_at(&problem->curves, i) * distances2[i];
    ck_assert_double_le(fabs(solution->cost - cost), 1e-12 * cost);
    for (size_t j = 0; j < centres.count; j++) {
        size_t vertices = hm_line_at(&centres, j).count, member = 0;
        ck_assert(vertices >= 2 && vertices <= problem->segments + 1);
        while (member < count && labels[member] != j)
            member++;
        ck_assert_uint_lt(member, count);
    }
    free(labels);
    free(distances2);
}

static hm_solution solve(hm_problem problem, double effort)
{
    hm_solution solution = {0};
    improve(&problem, effort, &solution);
    return solution;
}

static double least_cost(hm_problem problem, double effort)
{
    hm_solution solution = solve(problem, effort);
    hm_batch_free(&solution.centres);
    return solution.cost;
}

/* The optima pass through the origin, and end within the unit disk but outside the four disks that
 * have the half segments as diameters (Cabello and Giannopoulos, Theorem 1). */
START_TEST(two_crossing_segments_get_a_known_optimum)
{
    const double slack = 1e-5;
    hm_batch curves = {0};
    ADD(&curves, 1, {-1, 0}, {1, 0});
    ADD(&curves, 1, {0, -1}, {0, 1});
    hm_problem problem = problem_of(&curves, 1, 1);
    for (problem.seed = 0; problem.seed < 10; problem.seed++) {
        hm_solution solution = solve(problem, problem.seed % 2);
        ck_assert_double_eq_tol(solution.cost, 1, 1e-6);
        const hm_point *ends = solution.centres.vertices;
        ck_assert_double_le(hm_segment_distance2((hm_point){0, 0}, ends[0], ends[1]),
                            slack * slack);
        for (size_t i = 0; i < 2; i++) {
            double radius2 = hm_dot(ends[i], ends[i]);
            ck_assert_double_le(radius2, 1 + slack);
            ck_assert_double_ge(radius2, fmax(fabs(ends[i].x), fabs(ends[i].y)) - slack);
        }
        hm_batch_free(&solution.centres);
    }
    hm_batch_free(&curves);
}
END_TEST

START_TEST(the_centre_of_weighted_points_is_their_mean)
{
    hm_batch curves = {0};
    ADD(&curves, 1, {0, 0});
    ADD(&curves, 3, {4, 0}, {4, 0});
    ADD(&curves, 4, {3, 2});
    ck_assert_double_eq_tol(least_cost(problem_of(&curves, 1, 1 + 2 * (size_t)_i), 1), 20, 1e-4);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(few_distinct_curves_that_fit_cost_nothing)
{
    hm_batch curves = {0};
    for (int copy = 0; copy < 3; copy++) {
        ADD(&curves, 1, {0, 0}, {1, 1}, {2, 2}, {8, 8}, {8, 0});
        ADD(&curves, 1e-9, {8, 0}, {8, 8}, {8, 8}, {0, 0});
        ADD(&curves, 2, {4640000.3, 7.1});
        ADD(&curves, 1, {0.1, 0.7}, {5.3, 0.2}, {9.9, 4.1}, {5.3, 0.2}, {0.1, 0.7});
    }
    for (size_t k = 3; k <= 20; k += 17) {
        hm_solution solution = solve(problem_of(&curves, k, 2), 1);
        ck_assert_double_eq(solution.cost, 0);
        ck_assert_uint_eq(solution.centres.count, 3);
        hm_batch_free(&solution.centres);
    }
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_curve_that_does_not_fit_gets_a_free_centre)
{
    hm_batch curves = {0};
    ADD(&curves, 1, {0, 0}, {10, 2}, {20, 0});
    ADD(&curves, 1, {0, 0}, {10, 2}, {20, 0});
    /* The chord would cost 8; halfway up, each copy is 1 away. */
    ck_assert_double_eq_tol(least_cost(problem_of(&curves, 1 + 4 * (size_t)_i, 1), 1), 2, 1e-4);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(awkward_curves_get_all_k_centres)
{
    for (size_t round = 0; round < 4; round++) {
        hm_batch curves = scattered(24, 1 + 2 * round, (awkward_kind)_i, round);
        hm_solution solution = solve(problem_of(&curves, 2 + round, 4 - round), round % 2 * LIGHT);
        ck_assert_uint_eq(solution.centres.count, 2 + round);
        hm_batch_free(&solution.centres);
        hm_batch_free(&curves);
    }
}
END_TEST

START_TEST(planted_routes_are_matched_or_beaten)
{
    hm_batch routes = plant_routes(6, 8, 5), curves = noisy_copies(&routes, 600, _i, 6);
    ck_assert_double_le(least_cost(problem_of(&curves, 6, 7), LIGHT), cost_of(&curves, &routes));
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(offset_and_scale_do_not_matter)
{
    const struct {
        double scale, offset;
    } frames[] = {{1, 4640000.3}, {1e-3, 1e8}, {1e11, 0}, {1e-60, 0}};
    hm_batch routes = plant_routes(3, 4, 7), curves = noisy_copies(&routes, 60, false, 8);
    double plain = least_cost(problem_of(&curves, 3, 3), LIGHT), scale = frames[_i].scale;
    for (hm_point *p = curves.vertices; p < curves.vertices + curves.starts[curves.count]; p++)
        *p = (hm_point){p->x * scale + frames[_i].offset, p->y * scale - frames[_i].offset};
    double moved = least_cost(problem_of(&curves, 3, 3), LIGHT);
    ck_assert_double_eq_tol(moved / scale / scale / plain, 1, 0.01);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* One more centre must go to the odd curve, and leave the others served as well as before. */
START_TEST(a_far_light_or_very_heavy_curve_gets_its_own_centre)
{
    const struct {
        double place, weight;
    } odd[] = {{1e6, 1e-4}, {1e14, 1e-12}, {500, 1e12}, {500, HM_MAX_WEIGHT}};
    hm_batch routes = plant_routes(3, 4, 9), curves = noisy_copies(&routes, 150, false, 10);
    double planted = cost_of(&curves, &routes), x = odd[_i].place;
    ADD(&curves, odd[_i].weight, {x, 0.3}, {x + 70.7, 10.1}, {x + 90.1, 333.3});
    ck_assert_double_le(least_cost(problem_of(&curves, 4, 3), LIGHT), planted);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(unequal_weights_count_in_a_large_cluster)
{
    hm_random random = {11};
    hm_batch curves = {0};
    double weight = 0, sum = 0, sum2 = 0;
    for (int i = 0; i < 500; i++) {
        double y = random_normal(&random), w = exp(3 * random_normal(&random));
        ADD(&curves, w, {0, y}, {50, y});
        weight += w;
        sum += w * y;
        sum2 += w * y * y;
    }
    double optimum = sum2 - sum * sum / weight;
    ck_assert_double_eq_tol(least_cost(problem_of(&curves, 1, 1), 0) / optimum, 1, 1e-4);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_long_curve_keeps_its_spike)
{
    enum { VERTICES = 20001 };
    hm_point *points = HM_NEW(hm_point, VERTICES);
    for (int i = 0; i < VERTICES; i++)
        points[i] = (hm_point){i, i == VERTICES / 2 ? 600 : i % 2};
    hm_batch curves = {0};
    add(&curves, (hm_line){points, VERTICES}, 1);
    ck_assert_double_eq_tol(sqrt(least_cost(problem_of(&curves, 1, 1), 0)), 300, 1);
    ck_assert_double_le(least_cost(problem_of(&curves, 1, 4), 0), 1.01);
    free(points);
    hm_batch_free(&curves);
}
END_TEST

/* Two centres share one group while a third straddles two: no small step helps. */
START_TEST(effort_leaves_a_local_optimum)
{
    hm_batch curves = {0};
    const double heights[] = {-1, 1, 299, 301, 399, 401};
    for (size_t i = 0; i < HM_COUNT_OF(heights); i++)
        ADD(&curves, 1, {0, heights[i]}, {9, heights[i]});
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {0, -1}, {9, -1});
    ADD(&solution.centres, 1, {0, 1}, {9, 1});
    ADD(&solution.centres, 1, {0, 350}, {9, 350});
    hm_problem problem = problem_of(&curves, 3, 1);
    improve(&problem, 0, &solution);
    ck_assert_double_eq_tol(solution.cost, 4 * 2501, 0.01);
    improve(&problem, LIGHT, &solution);
    ck_assert_double_eq_tol(solution.cost, 6, 1e-4);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_start_is_completed_and_never_made_worse)
{
    hm_batch curves = scattered(40, 5, WALK, 12);
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {1e9, 1e9}, {1e9, 2e9});
    double before = INFINITY;
    for (size_t round = 0; round < 8; round++) {
        hm_problem problem = problem_of(&curves, 2 + round / 2, 2);
        problem.seed = round;
        improve(&problem, round % 2 ? 0 : LIGHT, &solution);
        ck_assert_uint_eq(solution.centres.count, problem.k);
        ck_assert_double_le(solution.cost, before);
        before = solution.cost;
    }
    hm_problem fewer = problem_of(&curves, 2, 2);
    ASSERT_FAILS(hm_search(&fewer, 0, &solution, &err), HM_ERR_ARGUMENT, "at most 2 centres");
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_start_out_of_all_proportion_does_no_harm)
{
    hm_batch curves = {0};
    ADD(&curves, 1, {0, 0});
    ADD(&curves, 1, {2e-12, 0});
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {1e15, 0}, {0, 1e15});
    hm_problem problem = problem_of(&curves, 1, 1);
    improve(&problem, LIGHT, &solution);
    ck_assert_double_eq_tol(solution.cost / 2e-24, 1, 1e-5);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* Tracks along a sine wave, or straight ones if its height is 0. */
static hm_batch noisy_waves(size_t count, double height)
{
    hm_random random = {20};
    hm_batch curves = {0};
    hm_point points[24];
    for (size_t i = 0; i < count; i++) {
        for (int v = 0; v < 24; v++)
            points[v] = (hm_point){40 * v + random_normal(&random),
                                   height * sin(v) + random_normal(&random)};
        append_line(&curves, points, 24);
    }
    return curves;
}

/* One centre gains its segments in steps.  */
START_TEST(more_segments_never_cost_more)
{
    hm_batch curves = noisy_waves(32, 100 * _i);
    double before = INFINITY;
    for (size_t segments = 1; segments <= 5; segments++) {
        double cost = least_cost(problem_of(&curves, 1, segments), LIGHT);
        ck_assert_double_le(cost, before);
        before = cost;
    }
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_fresh_search_along_noisy_straight_tracks_matches_a_segment)
{
    hm_batch curves = noisy_waves(64, 0);
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {0, 2}, {900, 2}, {0, -2}, {900, -2});
    hm_problem problem = problem_of(&curves, 1, 6);
    improve(&problem, 0.25, &solution);
    ck_assert_double_le(solution.cost, least_cost(problem_of(&curves, 1, 1), LIGHT));
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* Many curves in five far clusters, whose centres are polished side by side. */
static hm_batch separated_clusters(void)
{
    hm_batch curves = scattered(1200, 4, WALK, 13);
    for (size_t i = 0; i < curves.count; i++)
        for (size_t v = curves.starts[i]; v < curves.starts[i + 1]; v++)
            curves.vertices[v].x += 1000 * (double)(i % 5);
    return curves;
}

START_TEST(the_thread_count_changes_no_bit)
{
    hm_batch curves = _i < 2 ? scattered(120, 6, WALK, 13) : separated_clusters();
    hm_problem problem = problem_of(&curves, 5, 3);
    hm_solution alone = solve(problem, 0.1);
    hm_watch watch = {0};
    problem.watch = _i % 2 ? &watch : NULL;
    ASSERT_OK(hm_pool_create(_i % 2 ? 5 : 2, &problem.pool, &err));
    hm_solution together = solve(problem, 0.1);
    size_t vertices = hm_batch_vertex_total(&alone.centres);
    ck_assert_uint_eq(hm_batch_vertex_total(&together.centres), vertices);
    ck_assert_mem_eq(alone.centres.vertices, together.centres.vertices,
                     vertices * sizeof(hm_point));
    hm_pool_destroy(problem.pool);
    hm_batch_free(&alone.centres);
    hm_batch_free(&together.centres);
    hm_batch_free(&curves);
}
END_TEST

static bool count_down(void *context, double cost, double lower_bound)
{
    ck_assert(cost > 0 && lower_bound == 0);
    int *calls_left = context;
    return (*calls_left)-- > 0;
}

START_TEST(an_interruption_at_any_time_leaves_k_centres)
{
    hm_batch curves = scattered(200, 6, WALK, 14);
    int calls_left = _i * _i;
    hm_watch watch = {.progress = count_down, .context = &calls_left};
    hm_problem problem = problem_of(&curves, _i % 3 ? 6 : 3, 3);
    problem.watch = &watch;
    hm_solution solution = solve(problem, 1e6);
    ck_assert(watch.interrupted);
    ck_assert_uint_eq(solution.centres.count, problem.k);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* Either would otherwise run into the suite's time limit. */
START_TEST(a_deadline_or_an_exhausted_problem_ends_a_timed_search)
{
    hm_batch curves = scattered(_i ? 2 : 300, 3, WALK, 15);
    hm_watch watch = {.deadline = hm_clock() + (_i ? 1e6 : 0.02)};
    hm_problem problem = problem_of(&curves, _i ? 1 : 8, 1);
    problem.watch = &watch;
    ck_assert_double_gt(least_cost(problem, 1e9), 0);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(the_gradient_of_curvature_matches_its_differences)
{
    const double step = 1e-6, smoothing = 5;
    hm_random random = {17};
    for (int round = 0; round < 100; round++) {
        hm_point points[3], gradient[3];
        hm_line line = awkward_curve(&random, SCATTERED, points, 3);
        hm_curvature_gradient(line, 1, smoothing, gradient);
        hm_point move = {random_normal(&random), random_normal(&random)};
        double before = hm_curvature(line, smoothing);
        points[round % 3].x += step * move.x;
        points[round % 3].y += step * move.y;
        ck_assert_double_eq_tol((hm_curvature(line, smoothing) - before) / step,
                                hm_dot(gradient[round % 3], move), 1e-5);
    }
}
END_TEST

static double curvature_of(const hm_batch *centres)
{
    hm_curves view = hm_batch_view(centres);
    double sum = 0;
    for (size_t j = 0; j < view.count; j++)
        sum += hm_curvature(hm_line_at(&view, j), HM_LEAST_SMOOTHING);
    return sum;
}

START_TEST(tidying_removes_a_needless_fold_and_keeps_a_real_corner)
{
    const hm_point corner[] = {{0, 0}, {400, 0}, {400, 400}};
    hm_random random = {18};
    hm_batch curves = {0};
    for (int i = 0; i < 60; i++)
        add_noisy_copy(&curves, (hm_line){corner, 3}, &random);
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {0, 0}, {300, 0}, {100, 0}, {400, 0}, {400, 400});
    hm_problem problem = problem_of(&curves, 1, 4);
    hm_watch past_its_deadline = {.deadline = 1e-9};
    problem.watch = &past_its_deadline;
    solution.cost = cost_of(&curves, &solution.centres);
    double most_cost = solution.cost * (_i ? 1000 : 1.003), before = solution.cost;
    ASSERT_OK(hm_tidy_centres(&problem, most_cost, 1, &solution, &err));
    ck_assert_double_le(solution.cost, fmin(most_cost, 1.1 * before));
    ck_assert_double_le(curvature_of(&solution.centres), 1.6);
    ck_assert_double_eq(past_its_deadline.deadline, 1e-9);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* The tracks' ends are so spread that the middle of the centre makes no difference to the cost. */
START_TEST(tidying_draws_a_slack_centre_onto_its_curves)
{
    const hm_point channel[] = {{-200, 0}, {1200, 0}};
    hm_batch curves = {0};
    for (int i = 0; i < 20; i++)
        ADD(&curves, 1, {i % 2 ? -100 : 100, 0}, {500, 0}, {i % 4 < 2 ? 900 : 1100, 0});
    hm_solution solution = {0};
    ADD(&solution.centres, 1, {0, 0}, {300, 80}, {700, 80}, {1000, 0});
    solution.cost = cost_of(&curves, &solution.centres);
    hm_problem problem = problem_of(&curves, 1, 3);
    ASSERT_OK(hm_tidy_centres(&problem, 1.003 * solution.cost, 1, &solution, &err));
    hm_curves centres = hm_batch_view(&solution.centres);
    ck_assert_double_le(hm_deviation(hm_line_at(&centres, 0), (hm_line){channel, 2}, 1e-9, NULL),
                        5);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

/* Moving the whole centre changes no length, which the gradient holds fixed. */
START_TEST(the_gradient_of_deviation_matches_its_differences)
{
    const double step = 1e-6, smoothing = 5;
    hm_random random = {21};
    for (int round = 0; round < 100; round++) {
        hm_point points[4], others[5], gradient[4];
        hm_line centre = awkward_curve(&random, SCATTERED, points, 4);
        hm_line curve = awkward_curve(&random, SCATTERED, others, 1 + (size_t)round % 5);
        hm_point move = {random_normal(&random), random_normal(&random)};
        double before = hm_deviation(centre, curve, smoothing, gradient), slope = 0;
        for (size_t v = 0; v < 4; v++) {
            points[v] = (hm_point){points[v].x + step * move.x, points[v].y + step * move.y};
            slope += hm_dot(gradient[v], move);
        }
        ck_assert_double_eq_tol((hm_deviation(centre, curve, smoothing, NULL) - before) / step,
                                slope, 1e-5);
    }
}
END_TEST

START_TEST(tidying_keeps_to_its_allowance)
{
    const double allowances[] = {0, 1e-5, 0.003, 0.05}, curvature_left[] = {1, 1, 0.8, 0.5};
    hm_batch curves = scattered(40, 8, WALK, 19);
    hm_problem problem = problem_of(&curves, 2, 6);
    hm_solution solution = solve(problem, LIGHT);
    double most_cost = solution.cost * (1 + allowances[_i]),
           before = curvature_of(&solution.centres);
    ASSERT_OK(hm_tidy_centres(&problem, most_cost, 1, &solution, &err));
    ck_assert_double_le(solution.cost, most_cost);
    ck_assert_double_eq_tol(solution.cost / cost_of(&curves, &solution.centres), 1, 1e-12);
    ck_assert_uint_eq(solution.centres.count, 2);
    ck_assert_double_le(curvature_of(&solution.centres), curvature_left[_i] * before);
    hm_batch_free(&solution.centres);
    hm_batch_free(&curves);
}
END_TEST

static hm_status tidy_once(void *context, hm_error *err)
{
    const hm_problem *problem = context;
    const hm_point folded[] = {{0, 0}, {90, 0}, {10, 1}};
    hm_solution solution = {0};
    hm_status status = hm_batch_add_line(&solution.centres, (hm_line){folded, 3}, err);
    hm_curves centres = hm_batch_view(&solution.centres);
    if (status == HM_OK)
        status = exact_cost_of(&problem->curves, &centres, &solution.cost, err);
    if (status == HM_OK)
        status = hm_tidy_centres(problem, 2 * solution.cost, 1, &solution, err);
    hm_batch_free(&solution.centres);
    return status;
}

static hm_status search_once(void *context, hm_error *err)
{
    hm_solution solution = {0};
    hm_status status = hm_search(context, LIGHT / 10, &solution, err);
    hm_batch_free(&solution.centres);
    return status;
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_batch curves = scattered(4, 3, WALK, 16);
    hm_problem problem = problem_of(&curves, _i ? 4 : 1, _i ? 2 : 1);
    if (_i == 3) {
        problem.k = 1;
        problem.trim = 0.3;
    }
    assert_survives_failed_allocations(_i == 2 ? tidy_once : search_once, &problem);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, two_crossing_segments_get_a_known_optimum);
    tcase_add_loop_test(tests, the_centre_of_weighted_points_is_their_mean, 0, 2);
    tcase_add_test(tests, few_distinct_curves_that_fit_cost_nothing);
    tcase_add_loop_test(tests, a_curve_that_does_not_fit_gets_a_free_centre, 0, 2);
    tcase_add_loop_test(tests, awkward_curves_get_all_k_centres, 0, AWKWARD_KINDS);
    tcase_add_loop_test(tests, planted_routes_are_matched_or_beaten, 0, 2);
    tcase_add_loop_test(tests, offset_and_scale_do_not_matter, 0, 4);
    tcase_add_loop_test(tests, a_far_light_or_very_heavy_curve_gets_its_own_centre, 0, 4);
    tcase_add_test(tests, unequal_weights_count_in_a_large_cluster);
    tcase_add_test(tests, a_long_curve_keeps_its_spike);
    tcase_add_test(tests, effort_leaves_a_local_optimum);
    tcase_add_test(tests, a_start_is_completed_and_never_made_worse);
    tcase_add_test(tests, a_start_out_of_all_proportion_does_no_harm);
    tcase_add_loop_test(tests, more_segments_never_cost_more, 0, 2);
    tcase_add_test(tests, a_fresh_search_along_noisy_straight_tracks_matches_a_segment);
    tcase_add_loop_test(tests, the_thread_count_changes_no_bit, 0, 4);
    tcase_add_loop_test(tests, an_interruption_at_any_time_leaves_k_centres, 0, 4);
    tcase_add_loop_test(tests, a_deadline_or_an_exhausted_problem_ends_a_timed_search, 0, 2);
    tcase_add_test(tests, the_gradient_of_curvature_matches_its_differences);
    tcase_add_loop_test(tests, tidying_removes_a_needless_fold_and_keeps_a_real_corner, 0, 2);
    tcase_add_test(tests, tidying_draws_a_slack_centre_onto_its_curves);
    tcase_add_test(tests, the_gradient_of_deviation_matches_its_differences);
    tcase_add_loop_test(tests, tidying_keeps_to_its_allowance, 0, 4);
    tcase_add_loop_test(tests, failed_allocations_end_cleanly, 0, 4);
}
