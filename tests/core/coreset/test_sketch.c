/* Sketches bound the true distance, tightly enough, and alike on every CPU path. */
#include "core/base/cpu.h"
#include "core/coreset/sampling/sampler.h"
#include "core/coreset/sampling/seeding.h"
#include "core/coreset/sketch/plane.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "hausmeans/geometry.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { CURVES = 203, CENTRES = 21, LONGEST = 4200 };

static hm_executor executor_at(hm_cpu level)
{
    return (hm_executor){HM_FOR_CPU(level, hm_sketcher)(), NULL};
}

/* Every length up to a few blocks, one that all but fills the resampler and one too long for it. */
static hm_batch awkward_set(awkward_kind kind)
{
    hm_random random = {kind};
    hm_point points[LONGEST];
    hm_batch curves = {0};
    for (size_t i = 0; i < CURVES; i++) {
        size_t count = i == 100 ? LONGEST : i == 120 ? 4090 : i % 50 + 1;
        hm_line line = awkward_curve(&random, kind, points, count);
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

/* Matches the curves with the sketches of some of them, however loose those are. */
static hm_bicriteria match_with_sketches(const hm_batch *curves, bool directed, hm_cpu level,
                                         hm_match *matches)
{
    hm_subset all = {hm_batch_view(curves), NULL, curves->count};
    hm_executor executor = executor_at(level);
    hm_bicriteria bicriteria = {hm_sketch_plane_around(&all), directed, .count = CENTRES};
    ASSERT_OK(hm_bicriteria_reserve(&bicriteria, CENTRES, &err));
    for (size_t i = 0; i < CENTRES; i++)
        executor.sketcher.sketch(&bicriteria.plane, hm_subset_line(&all, 8 * i),
                                 &bicriteria.centres[i]);
    hm_bicriteria_index(&bicriteria);
    ASSERT_OK(hm_bicriteria_match(&bicriteria, &all, &executor, matches, &err));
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
            double shrink = _i % 3 ? 1 : 20; /* to both sides of the limit of the near series */
            curves.vertices[i] = (hm_point){fmod(5 * p.x, 360) / shrink, fmod(p.y, 90) / shrink};
        }
    }
    hm_match expected[CURVES], found[CURVES];
    bool directed = _i % 2;
    hm_bicriteria plain = match_with_sketches(&curves, directed, HM_CPU_PORTABLE, expected);
    for (hm_cpu level = HM_CPU_PORTABLE; level <= hm_cpu_level(); level++) {
        hm_bicriteria fast = match_with_sketches(&curves, directed, level, found);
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
    bool directed = _i >= AWKWARD_KINDS;
    hm_batch curves = awkward_set(_i % AWKWARD_KINDS);
    hm_curves view = hm_batch_view(&curves);
    hm_match matches[CURVES];
    hm_bicriteria bicriteria = match_with_sketches(&curves, directed, hm_cpu_level(), matches);
    double unit = hm_sketch_plane_unit(&bicriteria.plane);
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[HM_LANES];
        hm_line centre =
            unsketch(&bicriteria.plane, &bicriteria.centres[matches[i].centre], points);
        ck_assert_double_le(sqrt(hm_metric2(hm_line_at(&view, i), centre, directed)),
                            (matches[i].gap + matches[i].error) * unit * (1 + 1e-5));
    }
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_match_depends_on_no_other_curve)
{
    hm_batch curves = awkward_set(_i);
    hm_match together[CURVES], alone;
    hm_bicriteria bicriteria = match_with_sketches(&curves, false, hm_cpu_level(), together);
    hm_executor executor = executor_at(hm_cpu_level());
    for (size_t i = 0; i < CURVES; i++) {
        hm_curves all = hm_batch_view(&curves);
        hm_subset one = {hm_curves_slice(&all, i, 1), NULL, 1};
        ASSERT_OK(hm_bicriteria_match(&bicriteria, &one, &executor, &alone, &err));
        ck_assert_mem_eq(&alone, &together[i], sizeof alone);
    }
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

/* Scribbles that fill one square are close as point sets, and far apart in order. */
START_TEST(an_exact_match_is_within_three_times_the_nearest)
{
    hm_batch curves = {0};
    hm_random random = {6};
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[40];
        append_line(&curves, awkward_curve(&random, SCATTERED, points, 40).points, 40);
    }
    hm_match matches[CURVES];
    hm_bicriteria bicriteria = solve(&curves, 4, hm_cpu_level(), matches);
    ck_assert(hm_bicriteria_is_exact(&bicriteria));
    hm_curves view = hm_batch_view(&curves), centres = hm_batch_view(&bicriteria.exact.curves);
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[40];
        executor_at(hm_cpu_level())
            .sketcher.project(&bicriteria.plane, hm_line_at(&view, i), points);
        for (size_t c = 0; c < centres.count; c++) {
            float distance =
                (float)sqrt(hm_hausdorff2((hm_line){points, 40}, hm_line_at(&centres, c)));
            ck_assert(c == matches[i].centre
                          ? matches[i].gap == distance
                          : matches[i].gap <=
                                3.001 * hm_max(distance, sqrt(bicriteria.exact.enough2) / 3));
        }
    }
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

/* Near a centre the error is measured, and far from all it is bounded from the sketch alone. */
START_TEST(a_spike_is_within_the_error_wherever_it_lies)
{
    enum { VERTICES = 90 };
    hm_batch curves = {0};
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[VERTICES];
        size_t tip = 1 + i % (VERTICES - 2);
        for (size_t v = 0; v < VERTICES; v++)
            points[v] = (hm_point){10.0 * (double)(v + 1 == tip || v == tip + 1 ? tip : v),
                                   (i % 2 ? 500 : 0) + (v == tip ? 15 : 0)};
        append_line(&curves, points, VERTICES);
    }
    hm_curves view = hm_batch_view(&curves);
    hm_match matches[CURVES];
    hm_bicriteria bicriteria = match_with_sketches(&curves, false, hm_cpu_level(), matches);
    for (size_t i = 0; i < CURVES; i++) {
        hm_sketch sketch;
        hm_point points[HM_LANES];
        executor_at(hm_cpu_level())
            .sketcher.sketch(&bicriteria.plane, hm_line_at(&view, i), &sketch);
        double deviation =
            sqrt(hm_hausdorff2(hm_line_at(&view, i), unsketch(&bicriteria.plane, &sketch, points)));
        double error = matches[i].error * hm_sketch_plane_unit(&bicriteria.plane);
        ck_assert_double_le(deviation, error);
        ck_assert_double_lt(error, 30);
    }
    hm_bicriteria_free(&bicriteria);
    hm_batch_free(&curves);
}
END_TEST

/* Points a hair to either side of the series' limit of 1.8 degrees must land within a few metres.
 */
START_TEST(the_near_series_meets_the_full_projection)
{
    static const hm_point ORIGINS[] = {{0, 0}, {-8.6, 41.2}, {179.5, -65}, {20, 88}};
    hm_point origin = ORIGINS[_i];
    hm_sketch_plane plane = hm_sketch_plane_at(HM_LONLAT, origin, 0);
    for (int step = -4; step <= 4; step++) {
        double north = origin.y + 0.44 * step;
        hm_point pair[] = {{origin.x + 1.799999, north}, {origin.x + 1.800001 - 360, north}},
                 found[2];
        executor_at(hm_cpu_level()).sketcher.project(&plane, (hm_line){pair, 2}, found);
        ck_assert_double_lt(sqrt(hm_distance2(found[0], found[1])) * hm_sketch_plane_unit(&plane),
                            2);
    }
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
    tcase_add_loop_test(tests, a_match_bounds_the_hausdorff_distance, 0, 2 * AWKWARD_KINDS);
    tcase_add_loop_test(tests, a_match_depends_on_no_other_curve, 0, AWKWARD_KINDS);
    tcase_add_test(tests, an_exact_match_is_within_three_times_the_nearest);
    tcase_add_test(tests, a_spike_is_within_the_error_wherever_it_lies);
    tcase_add_loop_test(tests, the_near_series_meets_the_full_projection, 0, 4);
    tcase_add_test(tests, the_centre_is_near_the_nearest_when_keys_agree);
    tcase_add_test(tests, direction_and_sampling_rate_do_not_matter);
    tcase_add_loop_test(tests, degrees_are_sketched_near_the_equidistant_plane, 0, 6);
    tcase_add_test(tests, the_sampler_keeps_its_probabilities);
}
