#include "core/base/random.h"
#include "core/geometry/earth.h"
#include "tests/support/suite.h"

static const double QUARTER_MERIDIAN = 10001965.7293, EQUATORIAL_RADIUS = 6378137;

START_TEST(known_geodesics)
{
    ck_assert_double_eq(hm_earth_distance((hm_point){12, 34}, (hm_point){372, 34}), 0);
    ck_assert_double_eq_tol(hm_earth_distance((hm_point){5, 0}, (hm_point){77, 90}),
                            QUARTER_MERIDIAN, 1e-3);
    ck_assert_double_eq_tol(hm_earth_distance((hm_point){179, 0}, (hm_point){-179, 0}),
                            EQUATORIAL_RADIUS * M_PI / 90, 1e-3);
    /* Between antipodes the shortest way is over a pole. */
    ck_assert_double_eq_tol(hm_earth_distance((hm_point){0, 0}, (hm_point){180, 0}),
                            2 * QUARTER_MERIDIAN, 1e-3);
    ck_assert_double_eq_tol(hm_earth_distance((hm_point){10, 35}, (hm_point){-170, -35}),
                            2 * QUARTER_MERIDIAN, 1e-3);
}
END_TEST

static hm_point anywhere(hm_random *random)
{
    double longitude = 540 * hm_random_uniform(random) - 180;
    return (hm_point){longitude, fmax(-90, fmin(90, 200 * hm_random_uniform(random) - 100))};
}

START_TEST(every_point_comes_back_from_the_plane)
{
    hm_random random = {1};
    for (int round = 0; round < 3000; round++) {
        hm_point origin = anywhere(&random), place = anywhere(&random), back;
        if (round % 5 == 0)
            place = (hm_point){origin.x + 180 + place.x / 400, -0.995 * origin.y};
        hm_plane_project(origin, &place, 1, &back);
        hm_plane_unproject(origin, &back, 1, &back);
        ck_assert_msg(hm_earth_distance(place, back) < 1e-3 && fabs(back.x) <= 180, "round %d",
                      round);
    }
}
END_TEST

START_TEST(the_middle_ignores_sampling_and_the_antimeridian)
{
    const hm_point points[] = {{178, 0}, {178.1, 0}, {178.2, 0}, {-176, 0}};
    hm_curves curve = {1, points, (size_t[]){0, 4}, .units = HM_LONLAT};
    ck_assert_double_eq_tol(hm_earth_middle(&curve).x, -179, 0.01);
}
END_TEST

START_TEST(the_plane_stretches_far_from_its_origin)
{
    ck_assert_double_eq(hm_plane_scale_error((hm_point){0, 0}), 0);
    ck_assert_double_eq_tol(hm_plane_scale_error((hm_point){0, QUARTER_MERIDIAN}), M_PI_2 - 1,
                            0.01);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, known_geodesics);
    tcase_add_test(tests, every_point_comes_back_from_the_plane);
    tcase_add_test(tests, the_middle_ignores_sampling_and_the_antimeridian);
    tcase_add_test(tests, the_plane_stretches_far_from_its_origin);
}
