#include "core/base/batch.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/labeller.h"
#include "tests/core/geometry/awkward_batch.h"
#include "tests/support/suite.h"

enum { CURVES = 500, CENTRES = 29 };

static hm_labeller *labeller_of(const hm_curves *centres, bool directed, double outlier_distance)
{
    hm_labeller_options options;
    hm_labeller_options_init(&options, sizeof options);
    options.directed = directed;
    options.outlier_distance = outlier_distance;
    options.threads = 3;
    hm_labeller *labeller;
    ASSERT_OK(hm_labeller_create_with(centres, &options, &labeller, &err));
    return labeller;
}

START_TEST(threaded_labels_match_trying_every_centre)
{
    hm_random random = {(uint64_t)_i};
    bool directed = _i % 2;
    hm_batch some = awkward_batch(&random, _i / 2, CENTRES),
             many = awkward_batch(&random, _i / 2, CURVES);
    hm_curves centres = hm_batch_view(&some), curves = hm_batch_view(&many);
    hm_labeller *labeller = labeller_of(&centres, directed, INFINITY);
    uint32_t labels[CURVES];
    double distances[CURVES], to_all[CURVES][CENTRES], costs[CENTRES] = {0};
    ASSERT_OK(hm_labeller_assign(labeller, &curves, labels, distances, &err));
    ASSERT_OK(hm_labeller_distances(labeller, &curves, *to_all, &err));
    for (size_t i = 0; i < CURVES; i++) {
        size_t nearest = 0, wrong = 0;
        double nearest2 = INFINITY;
        for (size_t c = 0; c < CENTRES; c++) {
            double distance2 =
                hm_metric2(hm_line_at(&curves, i), hm_line_at(&centres, c), directed);
            nearest = distance2 < nearest2 ? c : nearest;
            nearest2 = fmin(nearest2, distance2);
            wrong += to_all[i][c] != sqrt(distance2);
        }
        ck_assert(labels[i] == nearest && distances[i] == sqrt(nearest2) && !wrong);
        costs[nearest] += nearest2;
    }
    size_t count;
    const hm_tally *tallies = hm_labeller_tallies(labeller, &count);
    for (size_t c = 0; c < CENTRES; c++)
        ck_assert_double_eq(tallies[c].cost, costs[c]);
    hm_labeller_destroy(labeller);
    hm_batch_free(&some);
    hm_batch_free(&many);
}
END_TEST

START_TEST(outliers_keep_their_nearest_centre_and_are_tallied_apart)
{
    const hm_point routes[] = {{0, 0}, {9, 0}, {0, 50}, {9, 50}};
    const hm_point tracks[] = {{0, 1}, {9, 1}, {9, 53}, {0, 53}, {0, 54}, {9, 54}};
    const size_t starts[] = {0, 2, 4, 6};
    hm_curves centres = {2, routes, starts, .units = HM_PLANAR};
    hm_curves curves = {3, tracks, starts, .weights = (double[]){2, 5, 7}};
    hm_labeller *labeller = labeller_of(&centres, false, 3);
    uint32_t labels[3], nearest[3];
    double distances[3];
    bool forward[3];
    ASSERT_OK(
        hm_labeller_assign_details(labeller, &curves, labels, distances, nearest, forward, &err));
    ck_assert_mem_eq(labels, ((uint32_t[]){0, 1, HM_OUTLIER}), sizeof labels);
    ck_assert_mem_eq(nearest, ((uint32_t[]){0, 1, 1}), sizeof nearest);
    ck_assert_mem_eq(distances, ((double[]){1, 3, 4}), sizeof distances);
    ck_assert(forward[0] && !forward[1] && forward[2]);
    size_t count;
    ck_assert_mem_eq(hm_labeller_tallies(labeller, &count), ((hm_tally[]){{2, 2}, {5, 45}}),
                     2 * sizeof(hm_tally));
    ck_assert(hm_labeller_outliers(labeller).weight == 7 &&
              hm_labeller_outliers(labeller).cost == 112);
    hm_labeller_destroy(labeller);
    hm_labeller_options options = {.size = sizeof options, .outlier_distance = NAN};
    ASSERT_FAILS(hm_labeller_create_with(&centres, &options, &labeller, &err), HM_ERR_ARGUMENT,
                 "outlier distance");
}
END_TEST

START_TEST(the_two_ways_round_a_loop_differ)
{
    const hm_point loops[] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0},
                              {0, 0}, {0, 4}, {4, 4}, {4, 0}, {0, 0}};
    hm_curves curves = {2, loops, (size_t[]){0, 5, 10}, .units = HM_PLANAR};
    hm_curves centre = hm_curves_slice(&curves, 0, 1);
    hm_labeller *labeller = labeller_of(&centre, true, INFINITY);
    bool forward[2];
    ASSERT_OK(hm_labeller_assign_details(labeller, &curves, (uint32_t[2]){0}, (double[2]){0}, NULL,
                                         forward, &err));
    ck_assert(forward[0] && !forward[1]);
    hm_labeller_destroy(labeller);
}
END_TEST

/* Enough vertices to be projected in several parts. */
START_TEST(labels_in_degrees_do_not_depend_on_the_batch)
{
    enum { COUNT = 1200, VERTICES = 100, FIRST = 700 };
    hm_random random = {5};
    hm_batch batch = {.units = HM_LONLAT};
    for (size_t i = 0; i < COUNT; i++) {
        hm_point points[VERTICES], start = {hm_random_uniform(&random), hm_random_uniform(&random)};
        for (size_t v = 0; v < VERTICES; v++)
            points[v] = (hm_point){start.x + 0.01 * (double)v, start.y};
        ASSERT_OK(hm_batch_add_line(&batch, (hm_line){points, VERTICES}, &err));
    }
    hm_curves curves = hm_batch_view(&batch), centres = hm_curves_slice(&curves, FIRST, 2);
    hm_curves later = hm_curves_slice(&curves, FIRST, COUNT - FIRST);
    hm_labeller *labeller = labeller_of(&centres, false, INFINITY);
    uint32_t labels[COUNT];
    double distances[COUNT], again[COUNT], to_all[COUNT][2];
    ASSERT_OK(hm_labeller_assign(labeller, &later, labels, again, &err));
    ASSERT_OK(hm_labeller_assign(labeller, &curves, labels, distances, &err));
    ASSERT_OK(hm_labeller_distances(labeller, &curves, *to_all, &err));
    ck_assert(again[0] == 0 && again[1] == 0);
    ck_assert_mem_eq(again, distances + FIRST, later.count * sizeof *again);
    for (size_t i = 0; i < COUNT; i++)
        ck_assert(distances[i] == to_all[i][labels[i]] && distances[i] <= to_all[i][!labels[i]]);
    hm_labeller_destroy(labeller);
    hm_batch_free(&batch);
}
END_TEST

static const hm_point ACROSS[] = {{179, 0}, {-179, 0}, {179, 1}, {181, 1}};
static const hm_curves TWO_IN_DEGREES = {2, ACROSS, (size_t[]){0, 2, 4}, .units = HM_LONLAT};

static hm_status label_in_degrees(void *context, hm_error *err)
{
    hm_curves centre = hm_curves_slice(&TWO_IN_DEGREES, 0, 1);
    hm_labeller *labeller;
    uint32_t labels[2];
    HM_TRY(hm_labeller_create(&centre, NULL, 1, &labeller, err));
    hm_status status = hm_labeller_assign(labeller, context, labels, (double[2]){0}, err);
    hm_labeller_destroy(labeller);
    return status;
}

START_TEST(mixed_units_and_failed_allocations_end_cleanly)
{
    hm_curves curves = TWO_IN_DEGREES;
    assert_survives_failed_allocations(label_in_degrees, &curves);
    curves.units = HM_PLANAR;
    ASSERT_FAILS(label_in_degrees(&curves, &err), HM_ERR_DATA, "mixed units");
}
END_TEST

START_TEST(a_pair_across_the_antimeridian_is_a_degree_apart)
{
    hm_curves a = hm_curves_slice(&TWO_IN_DEGREES, 0, 1),
              b = hm_curves_slice(&TWO_IN_DEGREES, 1, 1);
    double metres;
    ASSERT_OK(hm_curves_distance(&a, &b, &metres, &err));
    ck_assert_double_eq_tol(metres, 110574, 20);
    ASSERT_FAILS(hm_curves_distance(&a, &TWO_IN_DEGREES, &metres, &err), HM_ERR_ARGUMENT, "paired");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threaded_labels_match_trying_every_centre, 0, 2 * AWKWARD_KINDS);
    tcase_add_test(tests, outliers_keep_their_nearest_centre_and_are_tallied_apart);
    tcase_add_test(tests, the_two_ways_round_a_loop_differ);
    tcase_add_test(tests, labels_in_degrees_do_not_depend_on_the_batch);
    tcase_add_test(tests, mixed_units_and_failed_allocations_end_cleanly);
    tcase_add_test(tests, a_pair_across_the_antimeridian_is_a_degree_apart);
}
