/* A partition skips most distances, and must still know each curve's nearest two centres. */
#include "core/geometry/hausdorff.h"
#include "core/search/local/partition.h"
#include "core/search/search.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/suite.h"

enum { CURVES = 60, VERTICES = 5, MOST_CENTRES = 7, CHANGES = 40 };

static void assert_nearest_two(const hm_partition *partition, size_t curve)
{
    const hm_workset *set = partition->set;
    double nearest = INFINITY, second = INFINITY, named = NAN;
    const hm_nearest_two *assignment = &partition->assignments[curve];
    for (size_t j = 0; j < partition->count; j++) {
        double distance =
            sqrt(hm_metric2(set->lines[curve], hm_partition_line(partition, j), set->directed));
        second = fmin(second, fmax(nearest, distance));
        nearest = fmin(nearest, distance);
        named = j == assignment->nearest ? distance : named;
    }
    const double rounding = 1e-3;
    ck_assert_double_eq_tol(named, nearest, rounding);
    ck_assert_double_eq_tol(sqrtf(assignment->nearest2) / set->scale, nearest, rounding);
    if (partition->count > 1)
        ck_assert_double_eq_tol(sqrtf(assignment->second2) / set->scale, second, rounding);
}

static void assert_trimmed_cost(const hm_partition *partition)
{
    double distances2[CURVES], cost, cut2;
    for (size_t i = 0; i < CURVES; i++)
        distances2[i] = partition->assignments[i].nearest2;
    const hm_workset *set = partition->set;
    ASSERT_OK(hm_trimmed_cost(distances2, set->weights, CURVES, set->trim, &cost, &cut2, &err));
    ck_assert(partition->cut.distance2 == cut2);
    ck_assert_double_le(fabs(partition->cost - cost), 1e-12 * cost);
}

static void change_at_random(hm_partition *partition, hm_evaluator *evaluator, awkward_kind kind)
{
    hm_random *random = &evaluator->random;
    size_t centre = hm_random_below(random, hm_min_size(partition->count + 2, MOST_CENTRES));
    hm_point points[VERTICES];
    if (centre < partition->count && partition->count > 1 && hm_random_below(random, 4) == 0)
        hm_partition_remove(partition, evaluator, centre);
    else
        hm_partition_place(partition, evaluator, hm_min_size(centre, partition->count),
                           awkward_curve(random, kind, points, VERTICES));
}

START_TEST(the_nearest_two_survive_any_changes)
{
    hm_random random = {4};
    hm_batch batch = {0};
    for (size_t i = 0; i < CURVES; i++) {
        hm_point points[VERTICES];
        hm_line line = awkward_curve(&random, (awkward_kind)_i, points, 1 + i % VERTICES);
        ASSERT_OK(hm_batch_add_line(&batch, line, &err));
    }
    hm_curves curves = hm_batch_view(&batch);
    hm_workers workers = {0};
    hm_workset set;
    hm_evaluator evaluator;
    hm_partition partition;
    hm_objective objective = {VERTICES, .directed = _i % 2, .trim = 0.1 * (_i % 3)};
    hm_detail exact = {.most_vertices = VERTICES};
    ASSERT_OK(hm_workset_build(&set, &curves, objective, exact, &workers, &err));
    ASSERT_OK(hm_evaluator_init(&evaluator, &set, &workers, true, &err));
    ASSERT_OK(hm_partition_init(&partition, &set, MOST_CENTRES, &err));
    for (int change = 0; change < CHANGES; change++) {
        change_at_random(&partition, &evaluator, (awkward_kind)_i);
        for (size_t i = 0; i < CURVES; i++)
            assert_nearest_two(&partition, i);
        assert_trimmed_cost(&partition);
    }
    hm_partition_free(&partition);
    hm_evaluator_free(&evaluator);
    hm_workset_free(&set);
    hm_batch_free(&batch);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_nearest_two_survive_any_changes, 0, AWKWARD_KINDS);
}
