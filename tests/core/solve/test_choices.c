/* The rules for k, the silhouette, k-medoids and the trimmed interval, each against its definition.
 */
#include "core/base/random.h"
#include "core/geometry/hausdorff.h"
#include "core/solve/choice/k_medoids.h"
#include "core/solve/choice/k_rules.h"
#include "core/solve/choice/silhouette.h"
#include "core/solve/interval.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { COSTS = 43 };

/* Costs whose gain is `usual`, but 3 at each k that `is_sharp` marks as a bit. */
static size_t choose(double usual, uint64_t is_sharp, size_t most, size_t curves)
{
    double costs[COSTS] = {1};
    for (size_t k = 2; k <= COSTS; k++)
        costs[k - 1] = costs[k - 2] * exp(-2 * (is_sharp >> k & 1 ? 3 : usual) / (double)k);
    const char *rule;
    return hm_choose_k(&(hm_cost_curve){costs, most + HM_K_LOOK_AHEAD, most, curves, 0}, &rule);
}

START_TEST(k_is_the_last_sharp_drop_whatever_the_range)
{
    for (size_t most = 12; most <= 40; most++)
        ck_assert_uint_eq(choose(0.3, 1 << 3 | 1 << 12, most, 1000), 12);
    ck_assert_uint_eq(choose(0.3, 1 << 3 | 1 << 12, 11, 1000), 3);
}
END_TEST

START_TEST(with_no_drop_k_is_where_routes_save_little)
{
    /* The next three save 5% each where 0.6 / k, averaged over them, falls to -log 0.95. */
    for (size_t most = 10; most <= 40; most++)
        ck_assert_uint_eq(choose(0.3, 0, most, 1000), 10);
    ck_assert_uint_eq(choose(0.3, 0, 6, 1000), 6);
    ck_assert_uint_eq(choose(0.3, 0, 40, 16), 4);
}
END_TEST

START_TEST(the_silhouette_follows_its_definition)
{
    hm_solution solution = {.centres = plant_routes(7, 5, 1), .cut2 = _i ? 400 : INFINITY};
    hm_batch batch = noisy_copies(&solution.centres, 200, false, 2);
    hm_problem problem = {.curves = hm_batch_view(&batch), .directed = _i};
    hm_curves centres = hm_batch_view(&solution.centres);
    double sum = 0, count = 0, mean;
    for (size_t i = 0; i < batch.count; i++) {
        double a = INFINITY, b = INFINITY;
        for (size_t c = 0; c < centres.count; c++) {
            double d =
                sqrt(hm_metric2(hm_line_at(&problem.curves, i), hm_line_at(&centres, c), _i));
            b = fmin(b, fmax(a, d));
            a = fmin(a, d);
        }
        sum += a * a <= solution.cut2 ? 1 - a / b : 0;
        count += a * a <= solution.cut2;
    }
    ASSERT_OK(hm_silhouette(&problem, &solution, &mean, &err));
    ck_assert_double_eq_tol(mean, sum / count, 1e-9);
    hm_batch_free(&batch);
    hm_batch_free(&solution.centres);
}
END_TEST

enum { POINTS = 30 };

static double cost_with(const hm_k_medoids *state, size_t replaced, size_t replacement)
{
    double cost = 0;
    for (size_t i = 0; i < POINTS; i++) {
        double least = INFINITY;
        for (size_t m = 0; m < state->k; m++)
            least =
                fmin(least,
                     state->matrix[(m == replaced ? replacement : state->medoids[m]) * POINTS + i]);
        cost += state->weights[i] * least;
    }
    return cost;
}

START_TEST(no_swap_improves_the_medoids)
{
    hm_random random = {(uint64_t)_i};
    hm_point points[POINTS];
    double matrix[POINTS * POINTS], weights[POINTS], before = INFINITY;
    for (size_t i = 0; i < POINTS; i++) {
        points[i].x = random_normal(&random);
        points[i].y = random_normal(&random);
        weights[i] = 1 + (double)hm_random_below(&random, 4);
    }
    for (size_t i = 0; i < HM_COUNT_OF(matrix); i++)
        matrix[i] = hm_distance2(points[i / POINTS], points[i % POINTS]);
    hm_k_medoids state = {.matrix = matrix, .weights = weights, .count = POINTS};
    ASSERT_OK(hm_k_medoids_begin(&state, &err));
    for (int k = 1; k <= 8; k++) {
        ASSERT_OK(hm_k_medoids_grow(&state, &err));
        ck_assert_double_eq_tol(state.cost, cost_with(&state, SIZE_MAX, 0), 1e-9);
        ck_assert_double_lt(state.cost, before);
        before = state.cost;
        double best = INFINITY;
        for (size_t swap = 0; swap < state.k * POINTS; swap++)
            best = fmin(best, cost_with(&state, swap / POINTS, swap % POINTS));
        ck_assert_double_ge(best, 0.999 * state.cost);
    }
    hm_k_medoids_free(&state);
}
END_TEST

/* Poisson samples of distances of which `junk` lie far out, at a trim of 5%. With 5% of junk the
 * sample's own trimmed cost is often many times too high. */
START_TEST(the_trimmed_interval_holds_the_cost)
{
    enum { ALL = 10000, ROUNDS = 200 };
    static double all2[ALL], kept2[ALL], weights[ALL], inclusions[ALL];
    const size_t junk = (size_t[]){0, 200, 500, 700}[_i];
    hm_random random = {1};
    for (size_t i = 0; i < ALL; i++)
        all2[i] = (i < junk ? 1e4 : 0) * (1 + hm_random_uniform(&random)) -
                  log(hm_random_uniform(&random));
    double truth, cut2;
    ASSERT_OK(hm_trimmed_cost(all2, NULL, ALL, 0.05, &truth, &cut2, &err));
    int holds = 0, too_high = 0;
    for (int round = 0; round < ROUNDS; round++) {
        hm_sample sample = {
            .plane.weights = weights, .distances2 = kept2, .coreset.inclusions = inclusions};
        for (size_t i = 0; i < ALL; i++) {
            size_t next = sample.plane.count;
            kept2[next] = all2[i];
            inclusions[next] = i < junk ? 0.5 : 0.2;
            weights[next] = 1 / inclusions[next];
            sample.plane.count += hm_random_uniform(&random) < inclusions[next];
        }
        hm_interval interval;
        ASSERT_OK(hm_cost_interval(&sample, 0.05 * ALL, 0.05, &interval, &err));
        holds += interval.low <= truth && truth <= interval.high;
        too_high += interval.estimate > 1.5 * truth;
        if (junk < 500)
            ck_assert_double_le(interval.high - interval.low, 0.3 * truth);
    }
    ck_assert_int_ge(holds, ROUNDS * 9 / 10);
    ck_assert_int_le(too_high, ROUNDS / 10);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, k_is_the_last_sharp_drop_whatever_the_range);
    tcase_add_test(tests, with_no_drop_k_is_where_routes_save_little);
    tcase_add_loop_test(tests, the_silhouette_follows_its_definition, 0, 2);
    tcase_add_loop_test(tests, no_swap_improves_the_medoids, 0, 3);
    tcase_add_loop_test(tests, the_trimmed_interval_holds_the_cost, 0, 4);
}
