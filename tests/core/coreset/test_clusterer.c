/* A clusterer's options, bounds and reproducibility. */
#include "core/coreset/greedy.h"
#include "core/coreset/state.h"
#include "core/geometry/hausdorff.h"
#include "hausmeans/geometry.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/clusterers.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

#include <string.h>

#define ASSERT_REFUSES(field, value, words)                                               \
    do {                                                                                  \
        hm_options options = options_with(8, 0, 0);                                       \
        hm_clusterer *made;                                                               \
        options.field = value;                                                            \
        ASSERT_FAILS(hm_clusterer_create(&options, &made, &err), HM_ERR_ARGUMENT, words); \
        ck_assert_ptr_null(made);                                                         \
    } while (0)

START_TEST(bad_options_are_named)
{
    ASSERT_REFUSES(k, 0, "k is 0");
    ASSERT_REFUSES(k, HM_MAX_K + 1, "10000");
    ASSERT_REFUSES(segments, HM_MAX_SEGMENTS + 1, "`segments`");
    ASSERT_REFUSES(epsilon, NAN, "`epsilon`");
    ASSERT_REFUSES(delta, 1, "`delta`");
    ASSERT_REFUSES(coreset_size, 7, "`coreset_size`");
    ASSERT_REFUSES(window, ((hm_span){HM_SPAN_CURVES, 0}), "`window`");
    ASSERT_REFUSES(half_life, ((hm_span){HM_SPAN_SECONDS, INFINITY}), "`half_life`");
    ASSERT_REFUSES(size, 0, "hm_options_init");
}
END_TEST

START_TEST(the_size_follows_the_options)
{
    static const struct {
        size_t k, segments;
        double epsilon, delta;
        size_t size, coresets;
    } CASES[] = {{1, 1, 0.5, 0.5, 4000, 5},
                 {10, 15, 0.05, 0.05, 4000, 5},
                 {50, 6, 0.05, 0.05, 5976, 5},
                 {50, 15, 0.05, 0.05, 6476, 5},
                 {8, 6, 0.02, 0.05, 11023, 5},
                 {8, 6, 0.05, 1e-4, 4682, 9},
                 {8, 6, 1e-300, 1e-300, HM_MAX_CORESET_SIZE, HM_MAX_CORESETS}};
    for (size_t i = 0; i < HM_COUNT_OF(CASES); i++) {
        hm_options options = options_with(CASES[i].k, 0, 0);
        options.segments = CASES[i].segments;
        options.epsilon = CASES[i].epsilon;
        options.delta = CASES[i].delta;
        ck_assert_uint_eq(hm_plan_for(&options).coreset_size, CASES[i].size);
        ck_assert_uint_eq(hm_plan_for(&options).coresets, CASES[i].coresets);
    }
}
END_TEST

START_TEST(input_that_fits_is_kept_whole_and_in_order)
{
    hm_batch routes = plant_routes(3, 130, 0), curves = noisy_copies(&routes, 4000, false, 0);
    curves.weights[7] = 2.5;
    hm_clusterer *clusterer = clusterer_of(options_with(3, 0, 0), hm_batch_view(&curves));
    const hm_clusterer_info *info = hm_clusterer_describe(clusterer);
    ck_assert(!info->sampled && !info->only_segments);
    ck_assert_double_eq(info->weight, 4001.5);
    ck_assert_uint_eq(hm_coreset_count(clusterer), 1);
    hm_coreset all = coreset_of(clusterer, 0);
    ck_assert_uint_eq(all.curves.count, 4000);
    ck_assert(memcmp(all.curves.vertices, curves.vertices, 4000 * 130 * sizeof(hm_point)) == 0);
    for (size_t i = 0; i < 4000; i++)
        ck_assert(all.positions[i] == i && all.inclusions[i] == 1 && all.errors[i] == 0 &&
                  all.curves.weights[i] == curves.weights[i]);
    hm_coreset_free(&all);

    add_curves(clusterer, part_of(&curves, 0, 1));
    ck_assert(hm_clusterer_describe(clusterer)->sampled);
    hm_coreset sample = coreset_of(clusterer, 4);
    ck_assert_uint_eq(sample.curves.count, 4000);
    hm_coreset_free(&sample);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(k_can_be_raised_until_a_curve_is_dropped)
{
    hm_batch routes = plant_routes(3, 2, 0), curves = noisy_copies(&routes, 2000, false, 0);
    hm_clusterer *raised = clusterer_of(options_with(3, 0, 0), hm_batch_view(&curves));
    hm_clusterer *direct = clusterer_of(options_with(60, 0, 0), hm_batch_view(&curves));
    hm_clusterer *small = clusterer_of(options_with(3, 20, 0), hm_batch_view(&curves));
    ASSERT_FAILS(hm_clusterer_raise_k(raised, HM_MAX_K + 1, &err), HM_ERR_ARGUMENT, "10000");
    ASSERT_OK(hm_clusterer_raise_k(raised, 60, &err));
    ASSERT_OK(hm_clusterer_raise_k(raised, 5, &err));
    for (int i = 0; i < 25; i++) {
        add_curves(raised, hm_batch_view(&curves));
        add_curves(direct, hm_batch_view(&curves));
    }
    ck_assert_uint_eq(hm_clusterer_describe(raised)->options.k, 60);
    ck_assert(hm_clusterer_describe(raised)->sampled && clusterers_agree(raised, direct));
    ASSERT_FAILS(hm_clusterer_raise_k(small, 4, &err), HM_ERR_DATA, "sampled for k = 3");
    hm_clusterer_destroy(raised);
    hm_clusterer_destroy(direct);
    hm_clusterer_destroy(small);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_bad_call_changes_nothing)
{
    hm_batch routes = plant_routes(3, 2, 0), curves = noisy_copies(&routes, 1000, false, 0);
    hm_curves view = hm_batch_view(&curves), degrees = part_of(&curves, 0, 1);
    hm_clusterer *clusterer = clusterer_of(options_with(3, 20, 0), view);
    hm_clusterer *twin = clusterer_of(options_with(3, 20, 0), view);
    curves.vertices[1999].x = NAN;
    ASSERT_FAILS(hm_clusterer_add(clusterer, &view, &err), HM_ERR_DATA, "curve 1999");
    degrees.units = HM_LONLAT;
    curves.vertices[0] = curves.vertices[1] = (hm_point){1, 2};
    ASSERT_FAILS(hm_clusterer_add(clusterer, &degrees, &err), HM_ERR_DATA, "mixed units");
    ck_assert(clusterers_agree(clusterer, twin));
    ck_assert(hm_clusterer_describe(clusterer)->only_segments);
    hm_clusterer_destroy(clusterer);
    hm_clusterer_destroy(twin);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(threads_cuts_copies_and_draws_change_nothing)
{
    static const hm_span SPANS[][2] = {{{HM_SPAN_NONE, 0}, {HM_SPAN_NONE, 0}},
                                       {{HM_SPAN_CURVES, 6000}, {HM_SPAN_NONE, 0}},
                                       {{HM_SPAN_SECONDS, 900}, {HM_SPAN_CURVES, 2000}}};
    hm_batch routes = plant_routes(5, 9, 0), curves = noisy_copies(&routes, 12000, true, 0);
    for (size_t i = 0; i < curves.count; i++)
        curves.times[i] = i % 5 ? (double)i / 10 - (double)(i % 13) : NAN;
    hm_options options = options_with(5, 100, 0);
    options.window = SPANS[_i][0];
    options.half_life = SPANS[_i][1];
    hm_clusterer *whole = clusterer_of(options, hm_batch_view(&curves));
    options.threads = 3;
    hm_clusterer *cut = clusterer_of(options, part_of(&curves, 0, 0));
    hm_random random = {1};
    for (size_t first = 0, count; first < curves.count; first += count) {
        count = hm_min_size((size_t)1 << hm_random_below(&random, 12), curves.count - first);
        add_curves(cut, part_of(&curves, first, count));
        estimated_cost(cut, NULL);
        hm_clusterer *original = cut;
        ASSERT_OK(hm_clusterer_copy(original, 2 + count % 3, &cut, &err));
        hm_clusterer_destroy(original);
    }
    ck_assert(clusterers_agree(whole, cut));
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(cut);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* With a small bound in bytes, so that little data passes it. */
static hm_clusterer *tight_clusterer(size_t coreset_size, unsigned threads)
{
    hm_options options = options_with(3, coreset_size, 0);
    options.threads = threads;
    hm_clusterer *clusterer = clusterer_of(options, (hm_curves){0});
    clusterer->plan.most_bytes = 100000;
    return clusterer;
}

static void add_within_bounds(hm_clusterer *clusterer, const hm_batch *curves)
{
    for (size_t i = 0; i < curves->count; i++) {
        add_curves(clusterer, part_of(curves, i, 1));
        if (hm_store_bytes(&clusterer->store) > clusterer->plan.most_bytes)
            ck_abort_msg("too many bytes after curve %zu", i);
    }
}

static hm_batch arcs(size_t count, size_t vertices, double noise)
{
    hm_batch curves = {0};
    hm_random random = {1};
    hm_point *points = HM_NEW(hm_point, vertices);
    for (size_t i = 0; i < count; i++) {
        double up = 5 * hm_random_uniform(&random);
        for (size_t v = 0; v < vertices; v++) {
            double along = (double)v / (double)vertices;
            points[v] =
                (hm_point){10 * along, up + sin(3 * along) + noise * hm_random_uniform(&random)};
        }
        append_line(&curves, points, vertices);
    }
    free(points);
    return curves;
}

START_TEST(long_curves_are_simplified_on_threads_within_their_stated_error)
{
    bool noisy = _i % 2;
    hm_batch curves = arcs(40, 800, noisy ? 0.1 : 0);
    curves.units = _i < 2 ? HM_PLANAR : HM_LONLAT;
    hm_clusterer *clusterer = tight_clusterer(0, 1), *threaded = tight_clusterer(0, 3);
    add_within_bounds(clusterer, &curves);
    add_curves(threaded, hm_batch_view(&curves));
    ck_assert(clusterers_agree(clusterer, threaded));
    ck_assert(!hm_clusterer_describe(clusterer)->sampled);
    hm_coreset all = coreset_of(clusterer, 0);
    hm_curves given = hm_batch_view(&curves), kept = hm_batch_view(&all.curves);
    double distances[40], unit = curves.units == HM_LONLAT ? 111e3 : 1;
    ASSERT_OK(hm_curves_distance(&given, &kept, distances, &err));
    for (size_t i = 0; i < 40; i++) {
        /* In degrees the two are measured in slightly different planes. */
        ck_assert_double_le(distances[i], all.errors[i] * (unit > 1 ? 1.1 : 1) + 1e-9 * unit);
        ck_assert_double_lt(all.errors[i], (noisy ? 0.5 : 0.002) * unit);
    }
    hm_coreset_free(&all);
    hm_clusterer_destroy(clusterer);
    hm_clusterer_destroy(threaded);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(greedy_simplification_is_within_its_stated_error)
{
    hm_random random = {_i};
    size_t dropped = 0;
    for (size_t round = 0; round < 200; round++) {
        hm_point points[60], left[60];
        size_t kept[60];
        hm_line line = awkward_curve(&random, _i, points, 1 + round % 60);
        double tolerance = round % 5 ? 40 * hm_random_uniform(&random) : 0;
        hm_simplified result = hm_simplify_greedily(line, tolerance, kept);
        ck_assert(kept[0] == 0 && kept[result.count - 1] == line.count - 1);
        for (size_t i = 0; i < result.count; i++)
            left[i] = points[kept[i]];
        ck_assert_double_le(result.error, tolerance);
        ck_assert_double_le(sqrt(hm_hausdorff2(line, (hm_line){left, result.count})),
                            result.error + 1e-6);
        dropped += line.count - result.count;
    }
    ck_assert_uint_gt(dropped, 500);
}
END_TEST

START_TEST(one_curve_may_outgrow_the_bound_in_bytes)
{
    hm_batch curve = arcs(1, 1000000 / SHRINK, 0.01);
    hm_clusterer *clusterer = tight_clusterer(0, 1);
    add_within_bounds(clusterer, &curve);
    hm_coreset all = coreset_of(clusterer, 0);
    ck_assert_uint_eq(all.curves.count, 1);
    ck_assert(all.errors[0] > 0 && all.errors[0] < 0.03);
    hm_coreset_free(&all);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curve);
}
END_TEST

START_TEST(one_huge_curve_does_not_shrink_the_coresets)
{
    hm_batch curves = arcs(1490, 2, 0), huge = arcs(1, 10000, 0.5);
    hm_clusterer *clusterer = tight_clusterer(200, 1);
    add_curves(clusterer, hm_batch_view(&curves));
    add_within_bounds(clusterer, &huge);
    hm_coreset sample = coreset_of(clusterer, 0);
    ck_assert_uint_ge(sample.curves.count, 195);
    hm_coreset_free(&sample);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
    hm_batch_free(&huge);
}
END_TEST

START_TEST(long_ids_are_kept_and_count_against_the_bound)
{
    hm_batch curves = {0};
    char id[500];
    for (size_t i = 0; i < 3000; i++) {
        memset(id, 'a' + (int)(i % 26), sizeof id);
        hm_curve curve = {{&(hm_point){(double)i, 0}, 1}, 1, NAN, {id, sizeof id - i % 50}};
        ASSERT_OK(hm_batch_add(&curves, &curve, &err));
    }
    hm_clusterer *clusterer = tight_clusterer(0, 1);
    add_within_bounds(clusterer, &curves);
    ck_assert_double_eq_tol(estimated_cost(clusterer, NULL), 3000, 450);
    hm_coreset sample = coreset_of(clusterer, 0);
    hm_curves kept = hm_batch_view(&sample.curves), given = hm_batch_view(&curves);
    for (size_t i = 0; i < kept.count; i++) {
        hm_text found = hm_id_at(&kept, i), expected = hm_id_at(&given, sample.positions[i]);
        ck_assert(found.size == expected.size && !memcmp(found.data, expected.data, found.size));
    }
    hm_coreset_free(&sample);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(extreme_weights_stay_finite)
{
    hm_batch routes = plant_routes(3, 2, 0), curves = noisy_copies(&routes, 5000, false, 0);
    for (size_t i = 0; i < curves.count; i++)
        curves.weights[i] = i % (_i ? 1000 : 2) == 1 ? HM_MAX_WEIGHT : HM_MIN_WEIGHT;
    hm_clusterer *clusterer = clusterer_of(options_with(3, 100, 0), hm_batch_view(&curves));
    ck_assert_double_eq_tol(estimated_cost(clusterer, &routes) / cost_of(&curves, &routes), 1,
                            0.15);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

static hm_status ignore_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context, (void)curves, (void)err;
    return HM_OK;
}

static hm_status use_everything(void *context, hm_error *err)
{
    const hm_curves *curves = context;
    hm_options options = options_with(2, 10, 0);
    hm_clusterer *clusterer, *copy = NULL;
    HM_TRY(hm_clusterer_create(&options, &clusterer, err));
    clusterer->plan.most_curves = 60;
    clusterer->plan.most_bytes = 20000;
    hm_last_centres last = {hm_curves_slice(curves, 0, 2), (uint32_t[]){1, 0}, NULL};
    hm_status status = hm_clusterer_add(clusterer, curves, err);
    if (status == HM_OK)
        status = hm_clusterer_set_last_centres(clusterer, &last, err);
    if (status == HM_OK)
        status = hm_clusterer_copy(clusterer, 1, &copy, err);
    if (status == HM_OK)
        status = hm_clusterer_merge(clusterer, copy, err);
    if (status == HM_OK)
        status = hm_clusterer_export(clusterer, ignore_curves, NULL, err);
    hm_clusterer_destroy(clusterer);
    hm_clusterer_destroy(copy);
    return status;
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_batch curves = arcs(100, _i ? 24 : 2, 0.5);
    hm_curves view = hm_batch_view(&curves);
    assert_survives_failed_allocations(use_everything, &view);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, the_size_follows_the_options);
    tcase_add_test(tests, input_that_fits_is_kept_whole_and_in_order);
    tcase_add_test(tests, k_can_be_raised_until_a_curve_is_dropped);
    tcase_add_test(tests, a_bad_call_changes_nothing);
    tcase_add_loop_test(tests, threads_cuts_copies_and_draws_change_nothing, 0, 3);
    tcase_add_loop_test(tests, long_curves_are_simplified_on_threads_within_their_stated_error, 0,
                        4);
    tcase_add_loop_test(tests, greedy_simplification_is_within_its_stated_error, 0, AWKWARD_KINDS);
    tcase_add_test(tests, one_curve_may_outgrow_the_bound_in_bytes);
    tcase_add_test(tests, one_huge_curve_does_not_shrink_the_coresets);
    tcase_add_test(tests, long_ids_are_kept_and_count_against_the_bound);
    tcase_add_loop_test(tests, extreme_weights_stay_finite, 0, 2);
    tcase_add_loop_test(tests, failed_allocations_end_cleanly, 0, 2);
}
