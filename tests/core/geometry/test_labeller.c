#include "core/base/batch.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/labeller.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

enum { CURVES = 1500, CENTRES = 13 };

static hm_batch awkward_batch(hm_random *random, awkward_kind kind, size_t count)
{
    hm_batch batch = {0};
    hm_point points[20];
    for (size_t i = 0; i < count; i++)
        ASSERT_OK(hm_batch_add_line(&batch, awkward_curve(random, kind, points, 1 + i % 20), &err));
    return batch;
}

START_TEST(threaded_labels_match_trying_every_centre)
{
    hm_random random = {(uint64_t)_i};
    hm_batch some = awkward_batch(&random, _i, CENTRES), many = awkward_batch(&random, _i, CURVES);
    hm_curves centres = hm_batch_view(&some), curves = hm_batch_view(&many);
    hm_labeller *labeller;
    uint32_t labels[CURVES];
    double distances[CURVES], costs[CENTRES] = {0};
    ASSERT_OK(hm_labeller_create(&centres, NULL, 3, &labeller, &err));
    ASSERT_OK(hm_labeller_assign(labeller, &curves, labels, distances, &err));
    for (size_t i = 0; i < CURVES; i++) {
        size_t nearest = 0;
        double nearest2 = INFINITY;
        for (size_t c = 0; c < CENTRES; c++) {
            double distance2 = hm_hausdorff2(hm_line_at(&curves, i), hm_line_at(&centres, c));
            nearest = distance2 < nearest2 ? c : nearest;
            nearest2 = fmin(nearest2, distance2);
        }
        ck_assert(labels[i] == nearest && distances[i] == sqrt(nearest2));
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
    tcase_add_loop_test(tests, threaded_labels_match_trying_every_centre, 0, AWKWARD_KINDS);
    tcase_add_test(tests, mixed_units_and_failed_allocations_end_cleanly);
    tcase_add_test(tests, a_pair_across_the_antimeridian_is_a_degree_apart);
}
