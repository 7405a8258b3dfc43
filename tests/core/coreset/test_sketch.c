/* Sketches bound the true distance, tightly enough, and alike on every CPU path. */
#include "core/base/cpu.h"
#include "core/coreset/sampling/bicriteria.h"
#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sketch/plane.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "hausmeans/geometry.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { CURVES = 203, LONGEST = 1100 };

static hm_executor executor_at(hm_cpu level)
{
    return (hm_executor){HM_FOR_CPU(level, hm_sketcher)(), NULL};
}

/* Every length up to a few runs of lanes, and one past the runs that are kept. */
static hm_batch awkward_set(awkward_kind kind)
{
    hm_random random = {kind};
    hm_point points[LONGEST];
    hm_batch curves = {0};
    for (size_t i = 0; i < CURVES; i++) {
        hm_line line = awkward_curve(&random, kind, points, i == 100 ? LONGEST : i % 50 + 1);
        append_line(&curves, line.points, line.count);
    }
    return curves;
}

static hm_bicriteria solve(const hm_batch *curves, size_t k, hm_cpu level, hm_match *matches)
{
    double weights[CURVES];
    for (size_t i = 0; i < curves->count; i++)
        weights[i] = 1;
    hm_bicriteria_problem problem = {
        {hm_batch_view(curves), NULL, curves->count}, weights, {k, false}};
    hm_executor executor = executor_at(level);
    hm_random random = {1};
    hm_bicriteria bicriteria;
    ASSERT_OK(hm_bicriteria_solve(&problem, &executor, &random, &bicriteria, matches, &err));
    return bicriteria;
}

static hm_line unsketch(const hm_sketch_plane *plane, const hm_sketch *sketch, hm_point *points)
{
    double unit = hm_sketch_plane_unit(plane);
    hm_point origin = plane->units == HM_PLANAR ? plane->origin : (hm_point){0, 0};
    for (size_t i = 0; i < HM_LANES; i++)
        points[i] = (hm_point){origin.x + sketch->x[i] * unit, origin.y + sketch->y[i] * unit};
    return (hm_line){points, HM_LANES};
}

START_TEST(every_path_gives_the_same_bits)
{
    hm_batch curves = awkward_set(_i % AWKWARD_KINDS);
    if (_i >= AWKWARD_KINDS) {
        curves.units = HM_LONLAT;
        for (size_t i = 0; i < hm_batch_vertex_total(&curves); i++) {
            hm_point p = curves.vertices[i];
            curves.vertices[i] = (hm_point){fmod(5 * p.x, 360), fmod(p.y, 90)};
        }
    }
    hm_match expected[CURVES], found[CURVES];
    hm_bicriteria plain = solve(&curves, 20, HM_CPU_PORTABLE, expected);
    for (hm_cpu level = HM_CPU_PORTABLE; level <= hm_cpu_level(); level++) {
        hm_bicriteria fast = solve(&curves, 20, level, found);
        ck_assert_uint_eq(fast.count, plain.count);
        ck_assert_mem_eq(fast.centres, plain.centres, plain.count * sizeof(hm_sketch));
        ck_assert_mem_eq(found, expected, sizeof found);
        hm_bicriteria_free(&fast);
    }
    hm_bicriteria_free(&plain);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_match_bounds_the_hausdorff_distance)
{
    hm_batch curves = awkward_set(_i);
    hm_curves view = hm_batch_view(&curves);
    hm_match matches[CURVES];
    hm_bicriteria bicriteria = solve(&curves, 20, hm_cpu_level(), matches);
    double unit = hm_sketch_plane_unit(&bicriteria.plane);
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[HM_LANES];
        hm_line centre =
            unsketch(&bicriteria.plane, &bicriteria.centres[matches[i].centre], points);
        ck_assert_double_le(sqrt(hm_hausdorff2(hm_line_at(&view, i), centre)),
                            (matches[i].gap + matches[i].error) * unit * (1 + 1e-5));
    }
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

/* The curves agree at all four points of their keys, so only the sketches tell them apart. */
START_TEST(the_centre_is_near_the_nearest_when_keys_agree)
{
    hm_batch curves = {0};
    hm_random random = {3};
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[10];
        for (size_t v = 0; v < 10; v++) {
            double side = i >> v / 3 & 1 ? 20 : -20;
            points[v] = (hm_point){10.0 * (double)v, v % 3 ? side : 0};
            points[v].y += 0.1 * random_normal(&random);
        }
        append_line(&curves, points, 10);
    }
    hm_match matches[CURVES];
    hm_bicriteria bicriteria = solve(&curves, 8, hm_cpu_level(), matches);
    for (size_t i = 0; i < CURVES; i++)
        ck_assert_double_lt(matches[i].gap * hm_sketch_plane_unit(&bicriteria.plane), 2);
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(direction_and_sampling_rate_do_not_matter)
{
    const hm_point corners[] = {{0, 0}, {30, 40}, {80, 40}, {80, -10}};
    hm_point dense[62] = {corners[3], corners[2]};
    for (size_t i = 0; i < 59; i++)
        dense[2 + i] = hm_lerp(corners[2], corners[1], pow((double)(i + 1) / 59, 3));
    dense[61] = corners[0];
    hm_sketch_plane plane = hm_sketch_plane_at(HM_PLANAR, (hm_point){0, 0}, 1);
    hm_sketcher sketcher = executor_at(hm_cpu_level()).sketcher;
    hm_sketch plain, resampled;
    ck_assert_float_lt(sketcher.sketch(&plane, (hm_line){corners, 4}, &plain), 1e-3F);
    ck_assert_float_lt(sketcher.sketch(&plane, (hm_line){dense, 62}, &resampled), 1e-3F);
    float gap2 = INFINITY;
    sketcher.lower_gaps(&plain, 1, &resampled, false, &gap2);
    ck_assert_float_lt(gap2, 1e-6F);
}
END_TEST

START_TEST(degrees_are_sketched_near_the_equidistant_plane)
{
    static const hm_point PAIRS[][2] = {
        {{179.9, -16}, {-179.8, -16.2}}, {{-0.25, 51.5}, {359.7499, 51.5001}},
        {{10, 89.9}, {190, 89.8}},       {{0, -90}, {123, -80}},
        {{-60, 25}, {10, 60}},           {{-74, 40.7}, {103.8, 1.4}}};
    hm_point origin = PAIRS[_i][0], point = PAIRS[_i][1], expected, found[HM_LANES];
    hm_plane_project(origin, &point, 1, &expected);
    hm_sketch_plane plane = hm_sketch_plane_at(HM_LONLAT, origin, 0);
    hm_sketch sketch;
    executor_at(hm_cpu_level()).sketcher.sketch(&plane, (hm_line){&point, 1}, &sketch);
    unsketch(&plane, &sketch, found);
    ck_assert_double_lt(sqrt(hm_distance2(found[0], expected)),
                        0.025 * hypot(expected.x, expected.y));
}
END_TEST

/* Each item has its own probability, and each stretch its expected count. */
START_TEST(the_sampler_keeps_its_probabilities)
{
    static const double CHANCES[] = {0.3, 0.9, 0.05, 1, 0.5, 0.25, 0.99, 0.01, 0.6, 0.4};
    enum { ROUNDS = 100000 };
    double taken[HM_COUNT_OF(CHANCES)] = {0}, worst_drift = 0;
    hm_random random = {5};
    for (size_t round = 0; round < ROUNDS; round++) {
        hm_sampler sampler = hm_sampler_start(&random);
        double drift = 0;
        for (size_t i = 0; i < HM_COUNT_OF(CHANCES); i++) {
            bool is_taken = hm_sampler_take(&sampler, CHANCES[i], &random);
            taken[i] += is_taken;
            drift += is_taken - CHANCES[i];
            worst_drift = hm_max(worst_drift, fabs(drift));
        }
    }
    ck_assert_double_lt(worst_drift, 1);
    for (size_t i = 0; i < HM_COUNT_OF(CHANCES); i++)
        ck_assert_double_le(fabs(taken[i] / ROUNDS - CHANCES[i]),
                            4 * sqrt(CHANCES[i] * (1 - CHANCES[i]) / ROUNDS));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_path_gives_the_same_bits, 0, 2 * AWKWARD_KINDS);
    tcase_add_loop_test(tests, a_match_bounds_the_hausdorff_distance, 0, AWKWARD_KINDS);
    tcase_add_test(tests, the_centre_is_near_the_nearest_when_keys_agree);
    tcase_add_test(tests, direction_and_sampling_rate_do_not_matter);
    tcase_add_loop_test(tests, degrees_are_sketched_near_the_equidistant_plane, 0, 6);
    tcase_add_test(tests, the_sampler_keeps_its_probabilities);
}
