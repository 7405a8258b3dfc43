#include "core/base/cpu.h"
#include "core/base/random.h"
#include "core/geometry/earth.h"
#include "core/geometry/geodesic.h"
#include "core/geometry/point.h"
#include "core/geometry/projection.h"
#include "tests/support/suite.h"

enum { POINTS = 403 };

static const hm_point ORIGINS[] = {{-8.6, 41.2}, {0, 0},    {179.9, -17}, {350, 60},  {20, -75},
                                   {-60, 25},    {9, 89.9}, {0, -90},     {-720, -48}};

static double between(hm_random *random, double limit)
{
    return hm_clamp(2.4 * hm_random_uniform(random) - 1.2, -1, 1) * limit; /* some on the border */
}

/* Neighbours fall in different zones, or in none, and some are a turn away. */
static void scatter(hm_random *random, hm_point origin, hm_point *points)
{
    for (size_t i = 0; i < POINTS; i++) {
        size_t zone = i < 24 ? 0 : hm_random_below(random, HM_PROJECTION_ZONES + 1);
        hm_projection_zone box =
            zone < HM_PROJECTION_ZONES ? HM_ZONES[zone] : (hm_projection_zone){180, 180, 0};
        points[i] = (hm_point){origin.x + between(random, box.longitude) + (i % 29 == 28 ? 360 : 0),
                               hm_clamp(origin.y + between(random, box.latitude), -90, 90)};
    }
}

START_TEST(polynomials_match_the_exact_formula)
{
    hm_random random = {(uint64_t)_i};
    hm_point origin = ORIGINS[_i], degrees[POINTS], fast[POINTS], exact[POINTS];
    hm_projection projection;
    hm_projection_init(&projection, origin);
    for (int round = 0; round < 5; round++) {
        scatter(&random, origin, degrees);
        degrees[0] = origin;
        hm_projection_apply(&projection, degrees, POINTS, fast, NULL);
        hm_plane_project(origin, degrees, POINTS, exact);
        ck_assert(fast[0].x == 0 && fast[0].y == 0);
        for (size_t i = 0; i < POINTS; i++) {
            double error = sqrt(hm_distance2(fast[i], exact[i]));
            if (!(error <= HM_PROJECTION_ERROR))
                ck_abort_msg("%g m at (%g, %g)", error, degrees[i].x, degrees[i].y);
        }
    }
}
END_TEST

START_TEST(a_point_has_one_image_on_every_path_and_in_any_company)
{
    hm_random random = {(uint64_t)_i};
    hm_point degrees[POINTS], alone[POINTS], together[POINTS];
    hm_projection projection;
    hm_projection_init(&projection, ORIGINS[_i]);
    scatter(&random, ORIGINS[_i], degrees);
    for (size_t i = 0; i < POINTS; i++)
        hm_geometry_kernels_portable.project(&projection, (hm_line){degrees + i, 1}, alone + i);
    for (hm_cpu level = HM_CPU_PORTABLE; level <= hm_cpu_level(); level++) {
        const hm_geometry_kernels *kernels = HM_FOR_CPU(level, &hm_geometry_kernels);
        ck_assert(kernels->project(&projection, (hm_line){degrees, POINTS}, together));
        ck_assert_mem_eq(together, alone, sizeof alone);
    }
}
END_TEST

START_TEST(short_geodesics_match_the_exact_formula)
{
    hm_random random = {3};
    for (int round = 0; round < 3000; round++) {
        hm_point a = {between(&random, 180), between(&random, 90)}, step;
        double reach = round % 2 ? HM_SHORT_GEODESIC : 1e-4;
        hm_point b = {a.x + between(&random, reach),
                      hm_clamp(a.y + between(&random, reach), -90, 90)};
        hm_plane_project(a, &b, 1, &step);
        ck_assert_double_eq_tol(hm_short_geodesic_length(a, b), hypot(step.x, step.y), 1e-4);
        ck_assert_double_eq_tol(hm_earth_distance(b, a), hypot(step.x, step.y), 1e-4);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, polynomials_match_the_exact_formula, 0, HM_COUNT_OF(ORIGINS));
    tcase_add_loop_test(tests, a_point_has_one_image_on_every_path_and_in_any_company, 0,
                        HM_COUNT_OF(ORIGINS));
    tcase_add_test(tests, short_geodesics_match_the_exact_formula);
}
