#include "core/base/batch.h"
#include "core/base/random.h"
#include "core/geometry/earth.h"
#include "core/geometry/nearest.h"
#include "hausmeans.h"
#include "tests/support/clusterers.h"
#include "tests/support/normal.h"
#include "tests/support/suite.h"

/* Adds noisy copies of a segment that runs east from (x, 0). The first `backwards` run west. */
static void add_route(hm_batch *batch, hm_random *random, double x, int count, int backwards)
{
    for (int i = 0; i < count; i++) {
        hm_point ends[2];
        for (int e = 0; e < 2; e++) {
            ends[e].x = x + 5 * (e ^ (i < backwards)) + 0.1 * random_normal(random);
            ends[e].y = 0.1 * random_normal(random);
        }
        ASSERT_OK(hm_batch_add_line(batch, (hm_line){ends, 2}, &err));
    }
}

/* Three routes that weigh 1, 3 and 2 times `scale`. Most of the second runs west. */
static hm_batch three_routes(int scale, hm_units units)
{
    hm_batch batch = {.units = units};
    hm_random random = {3};
    add_route(&batch, &random, 160, scale, 0);
    add_route(&batch, &random, 177, 3 * scale, 2 * scale);
    add_route(&batch, &random, 200, 2 * scale, 0);
    return batch;
}

static hm_clusterer *holding(const hm_batch *batch, size_t k, size_t size, uint64_t seed)
{
    return clusterer_of(options_with(k, size, seed), hm_batch_view(batch));
}

static hm_solve_options solving(bool certify)
{
    hm_solve_options options;
    hm_solve_options_init(&options, sizeof options);
    options.certify = certify;
    return options;
}

/* Solves and destroys the clusterer: a result stands alone. */
static hm_result *solve(hm_clusterer *clusterer, hm_solve_options options)
{
    hm_result *result;
    ASSERT_OK(hm_clusterer_solve(clusterer, &options, &result, &err));
    hm_clusterer_destroy(clusterer);
    return result;
}

static hm_labeller *label_all(const hm_result *result, const hm_batch *batch, uint32_t *labels)
{
    hm_labeller *labeller;
    hm_curves curves = hm_batch_view(batch);
    double *distances = HM_NEW(double, curves.count);
    ASSERT_OK(hm_labeller_create(&result->centres, &result->plane_origin, 1, &labeller, &err));
    ASSERT_OK(hm_labeller_assign(labeller, &curves, labels, distances, &err));
    free(distances);
    return labeller;
}

START_TEST(clusters_are_described_by_falling_weight)
{
    hm_batch batch = three_routes(10, _i);
    hm_result *result = solve(holding(&batch, 3, 0, 0), solving(true));
    ck_assert(result->cost_exact && !result->sampled && result->segments == 1);
    ck_assert(result->solved->within_epsilon && result->solved->ratio >= 1);
    ck_assert_double_nan(result->statistical_lower_bound);
    double cost = 0;
    for (uint32_t c = 0; c < 3; c++) {
        ck_assert(result->numbers[c] == c && result->centres.weights[c] == 30 - 10 * c);
        cost += result->centres.weights[c] * result->rms_distances[c] * result->rms_distances[c];
    }
    ck_assert_double_eq_tol(cost / result->cost, 1, 1e-12);
    ck_assert_double_eq_tol(result->centres.vertices[1].x, 177, 0.2);
    ck_assert_double_eq_tol(result->centres.vertices[0].x, _i == HM_LONLAT ? -178 : 182, 0.2);
    ck_assert_double_eq_tol(result->forward_shares[0], 2.0 / 3, 1e-12);
    hm_text typical = hm_id_at(&result->centres, 0);
    ck_assert(typical.size == 2 && typical.data[0] >= '1' && typical.data[0] <= '3');

    uint32_t labels[60], moved_to[3];
    hm_labeller *labeller = label_all(result, &batch, labels);
    ck_assert_mem_eq(labels, result->solved->labels, sizeof labels);
    ASSERT_OK(hm_result_make_exact(result, labeller, moved_to, &err));
    ck_assert_double_eq_tol(result->cost / cost, 1, 1e-12);
    hm_labeller_destroy(labeller);
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(identical_curves_cost_nothing)
{
    hm_batch batch = {.units = _i};
    const hm_point points[] = {{1.0 / 3, 50}, {2, 51.123456789012345}, {4, 50}};
    for (int i = 0; i < 5; i++)
        ASSERT_OK(hm_batch_add_line(&batch, (hm_line){points, 3}, &err));
    hm_result *result = solve(holding(&batch, 4, 0, 0), solving(true));
    ck_assert(result->centres.count == 1 && result->k == 4 && result->segments == 6);
    ck_assert(result->cost == 0 && result->solved->ratio == 1);
    ck_assert_mem_eq(result->centres.vertices, points, sizeof points);
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

/* Elsewhere the tests most likely run under an emulator. */
#ifdef HM_X86
enum { SEEDS = 10 };
#else
enum { SEEDS = 2 };
#endif

START_TEST(the_interval_and_the_statistical_bound_usually_hold)
{
    hm_batch batch = three_routes(400, HM_PLANAR);
    hm_curves curves = hm_batch_view(&batch);
    int intervals = 0, bounds = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hm_result *result = solve(holding(&batch, 3, 150, seed), solving(true));
        double cost;
        ASSERT_OK(exact_cost_of(&curves, &result->centres, &cost, &err));
        ck_assert(result->sampled && !result->cost_exact);
        ck_assert(result->cost_high < 1.5 * cost && result->statistical_lower_bound > 0.6 * cost);
        intervals += result->cost_low <= cost && cost <= result->cost_high;
        bounds += result->statistical_lower_bound <= cost;
        hm_result_destroy(result);
    }
    ck_assert_int_ge(intervals, SEEDS - SEEDS / 5);
    ck_assert_int_ge(bounds, SEEDS - SEEDS / 10);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(labelling_the_input_makes_a_sampled_result_exact)
{
    hm_batch batch = three_routes(400, HM_PLANAR), other = three_routes(1, HM_PLANAR);
    hm_result *result = solve(holding(&batch, 3, 150, 0), solving(false));
    uint32_t labels[2400], moved_to[3];
    hm_labeller *wrong = label_all(result, &other, labels),
                *right = label_all(result, &batch, labels);
    ASSERT_FAILS(hm_result_make_exact(result, wrong, moved_to, &err), HM_ERR_DATA, "same input");
    ASSERT_OK(hm_result_make_exact(result, right, moved_to, &err));
    ck_assert(result->cost_exact && result->cost_low == result->cost_high);
    ck_assert(moved_to[labels[0]] == 2 && result->centres.weights[2] == 400);
    hm_labeller_destroy(wrong);
    hm_labeller_destroy(right);
    hm_result_destroy(result);
    hm_batch_free(&batch);
    hm_batch_free(&other);
}
END_TEST

START_TEST(a_range_of_k_returns_the_elbow)
{
    hm_batch batch = three_routes(10, HM_PLANAR);
    hm_solve_options options = solving(false);
    options.least_k = 2;
    hm_result *result = solve(holding(&batch, 7, 0, 0), options);
    ck_assert(result->k == 3 && result->centres.count == 3 && result->cost_count == 6);
    ck_assert_double_eq(result->costs[1], result->solved->cost);
    for (size_t i = 1; i < result->cost_count; i++)
        ck_assert_double_lt(result->costs[i], result->costs[i - 1]);
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(a_warm_start_keeps_the_numbers)
{
    hm_batch batch = three_routes(10, HM_PLANAR);
    hm_clusterer *clusterer = holding(&batch, 4, 0, 0);
    hm_solve_options options = solving(false);
    options.warm_start = true;
    options.k = 3;
    hm_result *result;
    ASSERT_OK(hm_clusterer_solve(clusterer, &options, &result, &err));
    ASSERT_OK(hm_clusterer_remember(clusterer, result, &err));
    hm_result_destroy(result);

    hm_random random = {4};
    hm_batch_clear(&batch);
    add_route(&batch, &random, 160, 50, 0);
    add_route(&batch, &random, 0, 90, 0);
    hm_curves more = hm_batch_view(&batch);
    ASSERT_OK(hm_clusterer_add(clusterer, &more, &err));
    options.k = 4;
    result = solve(clusterer, options);
    ck_assert_mem_eq(result->centres.weights, ((double[]){30, 20, 60, 90}), 4 * sizeof(double));
    ck_assert_mem_eq(result->numbers, ((uint32_t[]){0, 1, 2, 3}), 4 * sizeof(uint32_t));
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(a_draining_window_is_solved_while_it_has_weight)
{
    enum { COUNT = 2400, WINDOW = 10000 };
    hm_batch batch = three_routes(COUNT / 6, HM_LONLAT);
    for (int i = 0; i < COUNT; i++)
        batch.times[i] = i;
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 1;
    options.coreset_size = 8;
    options.seed = (uint64_t)_i;
    options.window = (hm_span){HM_SPAN_SECONDS, WINDOW};
    hm_clusterer *clusterer;
    hm_curves curves = hm_batch_view(&batch);
    ASSERT_OK(hm_clusterer_create(&options, &clusterer, &err));
    ASSERT_OK(hm_clusterer_add(clusterer, &curves, &err));
    hm_solve_options quick = solving(false);
    for (int left = 600; left > 0; left -= 40) {
        ASSERT_OK(hm_clusterer_advance(clusterer, WINDOW + COUNT - left, &err));
        if (hm_clusterer_describe(clusterer)->weight == 0)
            break;
        hm_result *result;
        ASSERT_OK(hm_clusterer_solve(clusterer, &quick, &result, &err));
        ck_assert_double_eq_tol(result->plane_origin.x, -157.5, 1);
        ck_assert_double_eq_tol(result->centres.weights[0] / result->weight, 1, 1e-12);
        hm_result_destroy(result);
    }
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&batch);
}
END_TEST

static bool stop_after(void *context, double cost, double lower_bound)
{
    ck_assert_double_le(lower_bound, cost);
    return --*(int *)context > 0;
}

START_TEST(an_interrupted_solve_is_valid)
{
    hm_batch batch = three_routes(100, HM_PLANAR);
    hm_solve_options options = solving(true);
    int calls_left = 1;
    options.progress = stop_after;
    options.context = &calls_left;
    hm_result *result = solve(holding(&batch, 3, _i ? 150 : 0, 0), options);
    ck_assert(result->interrupted && result->centres.count == 3);
    ck_assert(result->solved->lower_bound >= 0 &&
              result->solved->lower_bound <= result->solved->cost);
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(bad_requests_are_refused)
{
    hm_batch empty = {0};
    hm_clusterer *clusterer = holding(&empty, 3, 0, 0);
    hm_result *result;
    hm_solve_options options = solving(true);
    ASSERT_FAILS(hm_clusterer_solve(clusterer, NULL, &result, &err), HM_ERR_DATA, "no curves");
    options.k = 4;
    ASSERT_FAILS(hm_clusterer_solve(clusterer, &options, &result, &err), HM_ERR_ARGUMENT,
                 "at most 3");
    ck_assert_ptr_null(result);
    hm_clusterer_destroy(clusterer);
}
END_TEST

static hm_status solve_warm(void *context, hm_error *err)
{
    hm_solve_options options = solving(false);
    options.warm_start = true;
    hm_result *result;
    hm_status status = hm_clusterer_solve(context, &options, &result, err);
    if (status == HM_OK)
        status = hm_clusterer_remember(context, result, err);
    hm_result_destroy(result);
    return status;
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_batch batch = three_routes(10, HM_LONLAT);
    hm_clusterer *clusterer = holding(&batch, 2, 32, 0);
    assert_survives_failed_allocations(solve_warm, clusterer);
    assert_survives_failed_allocations(solve_warm, clusterer);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(starting_centres_keep_their_indices)
{
    hm_batch batch = three_routes(10, HM_PLANAR);
    hm_point ends[] = {{158, 1}, {166, 1}, {199, -1}, {204, 1}, {176, 0}, {180, 2}};
    hm_curves start = {.count = 3, .vertices = ends, .starts = (size_t[]){0, 2, 4, 6}};
    hm_solve_options options = solving(false);
    options.start = &start;
    hm_clusterer *clusterer = holding(&batch, 3, 0, 0);
    hm_result *result;
    options.k = 2;
    ASSERT_FAILS(hm_clusterer_solve(clusterer, &options, &result, &err), HM_ERR_ARGUMENT,
                 "at most 2 starting centres");
    options.k = 3;
    result = solve(clusterer, options);
    for (uint32_t c = 0; c < 3; c++)
        ck_assert_double_eq(result->centres.weights[c], 10.0 * (c + 1));
    ck_assert_double_lt(result->cost, 60 * 0.1);
    hm_result_destroy(result);
    hm_batch_free(&batch);
}
END_TEST

START_TEST(no_curves_give_no_centres_if_that_is_allowed)
{
    hm_solve_options options = solving(true);
    options.allow_empty = true;
    hm_result *result = solve(holding(&(hm_batch){0}, 3, 0, 0), options);
    ck_assert_uint_eq(result->k, 3);
    ck_assert_uint_eq(result->centres.count, 0);
    ck_assert(result->cost == 0 && isnan(result->solved->ratio));
    hm_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, clusters_are_described_by_falling_weight, HM_PLANAR, HM_LONLAT + 1);
    tcase_add_loop_test(tests, identical_curves_cost_nothing, HM_PLANAR, HM_LONLAT + 1);
    tcase_add_test(tests, the_interval_and_the_statistical_bound_usually_hold);
    tcase_add_test(tests, labelling_the_input_makes_a_sampled_result_exact);
    tcase_add_test(tests, a_range_of_k_returns_the_elbow);
    tcase_add_test(tests, a_warm_start_keeps_the_numbers);
    tcase_add_loop_test(tests, an_interrupted_solve_is_valid, 0, 2);
    tcase_add_loop_test(tests, a_draining_window_is_solved_while_it_has_weight, 0, 3);
    tcase_add_test(tests, starting_centres_keep_their_indices);
    tcase_add_test(tests, no_curves_give_no_centres_if_that_is_allowed);
    tcase_add_test(tests, bad_requests_are_refused);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
