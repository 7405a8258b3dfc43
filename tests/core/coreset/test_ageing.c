/* Windows and half-lives. */
#include "core/coreset/state.h"
#include "hausmeans/solve.h"
#include "tests/support/clusterers.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

static const double EPOCH = 1.7e9;
static const hm_span NO_SPAN = {HM_SPAN_NONE, 0};

/* Segments that drift from route to route, one a second. */
static hm_batch feed(size_t count)
{
    hm_batch routes = plant_routes(8, 2, 0), curves = noisy_copies(&routes, count, true, 0);
    for (size_t i = 0; i < count; i++)
        curves.times[i] = EPOCH + (double)i;
    hm_batch_free(&routes);
    return curves;
}

static hm_clusterer *ageing_clusterer(hm_span window, hm_span half_life, hm_curves curves)
{
    hm_options options = options_with(3, 500, 0);
    options.window = window;
    options.half_life = half_life;
    return clusterer_of(options, curves);
}

static double weight_of(const hm_clusterer *clusterer)
{
    return hm_clusterer_describe(clusterer)->weight;
}

START_TEST(a_window_that_fits_is_exact)
{
    hm_batch curves = feed(10007);
    hm_clusterer *clusterer = ageing_clusterer((hm_span){_i, 500}, NO_SPAN, hm_batch_view(&curves));
    ck_assert(!hm_clusterer_describe(clusterer)->sampled);
    ck_assert_uint_eq(hm_clusterer_describe(clusterer)->curves, 10007);
    ck_assert_double_eq(weight_of(clusterer), 500);
    hm_coreset all = coreset_of(clusterer, 0);
    ck_assert_uint_eq(all.curves.count, 500);
    ck_assert_uint_eq(all.positions[0], 10007 - 500);
    hm_coreset_free(&all);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_sampled_window_has_a_sharp_edge_and_the_right_cost)
{
    enum { WINDOW = 100000 / SHRINK, STEP = WINDOW * 7 / 10 };
    hm_batch curves = feed(4 * STEP), centres = plant_routes(8, 2, 0), recent = {0};
    hm_clusterer *clusterer =
        ageing_clusterer((hm_span){_i, WINDOW}, NO_SPAN, part_of(&curves, 0, STEP));
    for (size_t end = 2 * STEP; end <= curves.count; end += STEP) {
        add_curves(clusterer, part_of(&curves, end - STEP, STEP));
        hm_curves window = part_of(&curves, end - WINDOW, WINDOW);
        ASSERT_OK(hm_batch_assign(&recent, &window, &err));
        ck_assert_double_eq_tol(estimated_cost(clusterer, &centres) / cost_of(&recent, &centres), 1,
                                0.06);
        ck_assert_double_eq_tol(weight_of(clusterer) / WINDOW, 1,
                                _i == HM_SPAN_CURVES ? 1e-15 : 0.02);
        ck_assert_uint_le(clusterer->store.curves.count, clusterer->plan.most_curves + 100);
        hm_coreset sample = coreset_of(clusterer, 0);
        ck_assert_uint_ge(sample.curves.count, 400);
        ck_assert_uint_ge(sample.positions[0], end - WINDOW);
        ck_assert_uint_le(sample.positions[0], end - WINDOW + WINDOW / 50);
        hm_coreset_free(&sample);
    }
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
    hm_batch_free(&centres);
    hm_batch_free(&recent);
}
END_TEST

START_TEST(a_trickle_outlives_a_burst_whole)
{
    hm_batch curves = feed(30020);
    for (size_t i = 0; i < curves.count; i++)
        curves.times[i] = i < 30000 ? 0 : 200 + (double)(i - 30000);
    hm_clusterer *clusterer =
        ageing_clusterer((hm_span){HM_SPAN_SECONDS, 1000}, NO_SPAN, hm_batch_view(&curves));
    ck_assert(hm_clusterer_describe(clusterer)->sampled);
    ASSERT_OK(hm_clusterer_advance(clusterer, 1000, &err));
    ck_assert(!hm_clusterer_describe(clusterer)->sampled);
    ck_assert_double_eq(weight_of(clusterer), 20);
    ASSERT_OK(hm_clusterer_advance(clusterer, 5000, &err));
    ASSERT_OK(hm_clusterer_advance(clusterer, 0, &err));
    ASSERT_FAILS(hm_clusterer_advance(clusterer, NAN, &err), HM_ERR_ARGUMENT, "time");
    add_curves(clusterer, part_of(&curves, 0, 10)); /* too late */
    ck_assert_double_eq(weight_of(clusterer), 0);
    ck_assert_double_eq(estimated_cost(clusterer, NULL), 0);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

/* The last curve is most unlikely to be kept, and outlives all that were. */
START_TEST(a_window_is_sampled_while_it_lacks_a_curve)
{
    hm_batch curves = feed(30000);
    for (size_t i = 0; i < curves.count; i++)
        curves.times[i] = 0;
    hm_clusterer *clusterer =
        ageing_clusterer((hm_span){HM_SPAN_SECONDS, 1000}, NO_SPAN, hm_batch_view(&curves));
    curves.times[0] = 10;
    curves.weights[0] = 1e-9;
    add_curves(clusterer, part_of(&curves, 0, 1));
    ASSERT_OK(hm_clusterer_advance(clusterer, 1005, &err));
    ck_assert(hm_clusterer_describe(clusterer)->sampled);
    ASSERT_OK(hm_clusterer_advance(clusterer, 1010, &err));
    ck_assert(!hm_clusterer_describe(clusterer)->sampled);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

/* A sampled window drains until some coresets are empty, and then all. */
START_TEST(a_draining_window_can_be_solved)
{
    hm_batch curves = feed(8000);
    hm_options options = options_with(1, 8, 0);
    options.window = (hm_span){HM_SPAN_SECONDS, 8000};
    hm_clusterer *clusterer = clusterer_of(options, hm_batch_view(&curves));
    hm_solve_options quickly;
    hm_solve_options_init(&quickly, sizeof quickly);
    quickly.certify = false;
    for (int left = 1500; left >= -100; left -= 100) {
        ASSERT_OK(hm_clusterer_advance(clusterer, EPOCH + 16000 - left, &err));
        hm_result *result = NULL;
        hm_status status = hm_clusterer_solve(clusterer, &quickly, &result, NULL);
        ck_assert_msg(status == HM_OK ? left > 0 : status == HM_ERR_DATA && left < 1000, "%d left",
                      left);
        ck_assert(!result || (result->centres.count == 1 && isfinite(result->cost)));
        hm_result_destroy(result);
    }
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(curves_without_a_time_take_the_latest_or_else_the_first)
{
    hm_batch curves = feed(5);
    const double times[] = {NAN, 100, 105, NAN, 102};
    for (size_t i = 0; i < 5; i++)
        curves.times[i] = times[i];
    hm_clusterer *clusterer =
        ageing_clusterer((hm_span){HM_SPAN_SECONDS, 10}, NO_SPAN, hm_batch_view(&curves));
    ck_assert_double_eq(weight_of(clusterer), 5);
    ASSERT_OK(hm_clusterer_advance(clusterer, 110, &err));
    ck_assert_double_eq(weight_of(clusterer), 3);
    ASSERT_OK(hm_clusterer_advance(clusterer, 114, &err));
    ck_assert_double_eq(weight_of(clusterer), 2);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

/* The shortest half-life passes 20,000 times, far beyond the range of a double. */
START_TEST(a_half_life_weighs_curves_by_their_age)
{
    static const double HALF_LIVES[] = {2, 300, 10000};
    hm_span half_life = {_i % 2 ? HM_SPAN_CURVES : HM_SPAN_SECONDS, HALF_LIVES[_i / 2]};
    hm_batch curves = feed(40000), centres = plant_routes(8, 2, 0);
    hm_clusterer *clusterer = ageing_clusterer(NO_SPAN, half_life, hm_batch_view(&curves));
    double weight = 0;
    for (size_t i = 0; i < curves.count; i++)
        weight += curves.weights[i] = exp2(-(double)(curves.count - 1 - i) / half_life.length);
    ck_assert_double_eq_tol(weight_of(clusterer) / weight, 1, 1e-9);
    ck_assert_double_eq_tol(estimated_cost(clusterer, &centres) / cost_of(&curves, &centres), 1,
                            0.06);
    ck_assert_uint_le(clusterer->store.curves.count, clusterer->plan.most_curves + 100);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
    hm_batch_free(&centres);
}
END_TEST

START_TEST(a_quiet_feed_fades_but_never_to_nothing)
{
    hm_batch curves = feed(1);
    hm_clusterer *clusterer =
        ageing_clusterer(NO_SPAN, (hm_span){HM_SPAN_SECONDS, 10}, hm_batch_view(&curves));
    ASSERT_OK(hm_clusterer_advance(clusterer, EPOCH + 20, &err));
    ck_assert_double_eq(weight_of(clusterer), 0.25);
    ck_assert_double_eq(estimated_cost(clusterer, NULL), 0.25);
    ASSERT_OK(hm_clusterer_advance(clusterer, 1e300, &err));
    ck_assert_double_eq(estimated_cost(clusterer, NULL), 0x1p-64);
    curves.times[0] = NAN;
    add_curves(clusterer, hm_batch_view(&curves));
    ck_assert_double_eq(estimated_cost(clusterer, NULL), 1);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(feeds_merge_by_their_times)
{
    hm_batch curves = feed(400);
    hm_span span = {HM_SPAN_SECONDS, 300};
    hm_span window = _i % 2 ? span : NO_SPAN, half_life = _i % 2 ? NO_SPAN : span;
    hm_clusterer *whole = ageing_clusterer(window, half_life, hm_batch_view(&curves));
    hm_clusterer *late = ageing_clusterer(window, half_life, part_of(&curves, 250, 150));
    hm_clusterer *early = _i < 2 ? ageing_clusterer(window, half_life, part_of(&curves, 0, 250))
                                 : ageing_clusterer(NO_SPAN, NO_SPAN, part_of(&curves, 0, 250));
    hm_clusterer *frozen = ageing_clusterer(NO_SPAN, NO_SPAN, part_of(&curves, 0, 0));
    ASSERT_OK(hm_clusterer_merge(late, early, &err));
    ASSERT_OK(hm_clusterer_merge(frozen, late, &err));
    ck_assert_double_eq_tol(weight_of(late), weight_of(whole), 1e-9);
    ck_assert_double_eq_tol(weight_of(frozen), weight_of(whole), 1e-9);
    ck_assert_double_eq_tol(estimated_cost(frozen, NULL), weight_of(whole), 1e-9);
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(late);
    hm_clusterer_destroy(early);
    hm_clusterer_destroy(frozen);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_window_recovers_from_a_curve_dated_far_ahead)
{
    hm_batch curves = {0};
    static const double TIMES[] = {100, 4e9, 110, 120, 150, 170};
    for (size_t i = 0; i < HM_COUNT_OF(TIMES); i++) {
        append_line(&curves, &(hm_point){(double)i, 0}, 1);
        curves.times[i] = TIMES[i];
    }
    hm_options options = options_with(1, 0, 0);
    options.window = (hm_span){HM_SPAN_SECONDS, 60};
    hm_clusterer *clusterer = clusterer_of(options, part_of(&curves, 0, 3));
    ck_assert_double_eq(hm_clusterer_describe(clusterer)->time, 4e9);
    ASSERT_OK(hm_clusterer_rewind(clusterer, 110, &err));
    ck_assert_double_eq(hm_clusterer_describe(clusterer)->time, 110);
    add_curves(clusterer, part_of(&curves, 3, 2));
    ck_assert_double_eq(hm_clusterer_describe(clusterer)->weight, 3);
    add_curves(clusterer, part_of(&curves, 5, 1)); /* the misdated curve leaves in its turn */
    ck_assert_double_eq(hm_clusterer_describe(clusterer)->weight, 3);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_window_recovers_from_a_curve_dated_far_ahead);
    tcase_add_loop_test(tests, a_window_that_fits_is_exact, HM_SPAN_CURVES, HM_SPAN_SECONDS + 1);
    tcase_add_loop_test(tests, a_sampled_window_has_a_sharp_edge_and_the_right_cost, HM_SPAN_CURVES,
                        HM_SPAN_SECONDS + 1);
    tcase_add_test(tests, a_trickle_outlives_a_burst_whole);
    tcase_add_test(tests, a_window_is_sampled_while_it_lacks_a_curve);
    tcase_add_test(tests, a_draining_window_can_be_solved);
    tcase_add_test(tests, curves_without_a_time_take_the_latest_or_else_the_first);
    tcase_add_loop_test(tests, a_half_life_weighs_curves_by_their_age, 0, 6);
    tcase_add_test(tests, a_quiet_feed_fades_but_never_to_nothing);
    tcase_add_loop_test(tests, feeds_merge_by_their_times, 0, 4);
}
