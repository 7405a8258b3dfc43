/* Merging clusterers, in any order and grouping. */
#include "core/coreset/identity.h"
#include "tests/support/clusterers.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { CURVES = 40000, SIZE = 200 };

typedef enum { ONE_PASS, CHAIN, BACKWARD_CHAIN, BALANCED } tree_shape;

static hm_clusterer *joined(hm_clusterer *first, hm_clusterer *second)
{
    ASSERT_OK(hm_clusterer_merge(first, second, &err));
    hm_clusterer_destroy(second);
    return first;
}

/* Shards `first` to `end` of `shards`, which grow in size. */
static hm_clusterer *merged(const hm_batch *curves, hm_options options, tree_shape shape,
                            size_t first, size_t end, size_t shards)
{
    if (shape == ONE_PASS || end - first == 1) {
        size_t from = CURVES * first * first / (shards * shards),
               to = CURVES * end * end / (shards * shards);
        return clusterer_of(options, part_of(curves, from, to - from));
    }
    size_t cut = shape == CHAIN ? end - 1 : shape == BALANCED ? (first + end) / 2 : first + 1;
    hm_clusterer *left = merged(curves, options, shape, first, cut, shards);
    hm_clusterer *right = merged(curves, options, shape, cut, end, shards);
    return shape == BACKWARD_CHAIN ? joined(right, left) : joined(left, right);
}

/* The root mean square relative error of a coreset's cost, over seeds. */
static double typical_error(const hm_batch *curves, const hm_batch *routes, tree_shape shape,
                            size_t shards)
{
    double truth = cost_of(curves, routes), sum2 = 0, count = 0;
    for (uint64_t seed = 0; seed < (SHRINK > 1 ? 2 : 10); seed++) {
        hm_clusterer *clusterer =
            merged(curves, options_with(5, SIZE, seed), shape, 0, shards, shards);
        ck_assert_uint_eq(hm_clusterer_describe(clusterer)->curves, CURVES);
        ck_assert_double_eq(hm_clusterer_describe(clusterer)->weight, CURVES);
        for (size_t index = 0; index < hm_coreset_count(clusterer); index++) {
            hm_coreset coreset = coreset_of(clusterer, index);
            ck_assert_uint_le(coreset.curves.count, SIZE);
            sum2 += pow(cost_of(&coreset.curves, routes) / truth - 1, 2);
            count++;
            hm_coreset_free(&coreset);
        }
        hm_clusterer_destroy(clusterer);
    }
    return sqrt(sum2 / count);
}

/* One uniform sample of the same size, taken with all the data at hand, errs by about 6%. */
START_TEST(the_error_does_not_grow_with_the_depth_of_the_tree)
{
    hm_batch routes = plant_routes(5, 2, 0), curves = noisy_copies(&routes, CURVES, true, 0);
    double bound = SHRINK > 1 ? 0.1 : 0.07;
    ck_assert_double_lt(typical_error(&curves, &routes, _i, 16), bound);
    if (_i != ONE_PASS)
        ck_assert_double_lt(typical_error(&curves, &routes, _i, 1000 / SHRINK), bound);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(shards_that_fit_together_stay_whole)
{
    hm_batch routes = plant_routes(5, 3, 0), curves = noisy_copies(&routes, 100, false, 0);
    hm_options larger = options_with(9, 0, 3), options = options_with(5, 0, 0);
    larger.delta = 1e-6;
    hm_clusterer *whole = clusterer_of(options, hm_batch_view(&curves));
    hm_clusterer *rest = clusterer_of(larger, part_of(&curves, 30, 70));
    hm_clusterer_count_skipped(whole, 2);
    hm_clusterer_count_skipped(rest, 2);
    hm_clusterer *both = joined(clusterer_of(options, part_of(&curves, 0, 30)), rest);
    ck_assert(clusterers_agree(whole, both));
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(both);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(merging_into_an_empty_clusterer_resumes_exactly)
{
    hm_batch routes = plant_routes(5, 3, 0), curves = noisy_copies(&routes, 9000, false, 0);
    hm_options options = options_with(5, 50, 0);
    hm_clusterer *whole = clusterer_of(options, hm_batch_view(&curves));
    hm_clusterer *resumed = joined(clusterer_of(options, part_of(&curves, 0, 0)),
                                   clusterer_of(options, part_of(&curves, 0, 5000)));
    add_curves(resumed, part_of(&curves, 5000, 4000));
    ck_assert(clusterers_agree(whole, resumed));
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(resumed);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

static void assert_refused(hm_options own, hm_options theirs, hm_units units, const char *words)
{
    hm_batch curves = {0};
    for (size_t i = 0; i < 1000; i++)
        append_line(&curves, &(hm_point){(double)i / 10, 0}, 1);
    hm_clusterer *clusterer = clusterer_of(own, hm_batch_view(&curves));
    curves.units = units;
    hm_clusterer *other = clusterer_of(theirs, hm_batch_view(&curves));
    ASSERT_FAILS(hm_clusterer_merge(clusterer, other, &err), HM_ERR_DATA, words);
    ASSERT_FAILS(hm_clusterer_merge(clusterer, clusterer, &err), HM_ERR_ARGUMENT, "itself");
    ck_assert_uint_eq(hm_clusterer_describe(clusterer)->curves, 1000);
    hm_clusterer_destroy(clusterer);
    hm_clusterer_destroy(other);
    hm_batch_free(&curves);
}

START_TEST(a_misfit_is_refused_with_its_cause)
{
    hm_options plain = options_with(5, 20, 0), surer = plain, brief = plain, longer = plain;
    surer.delta = 1e-4;
    brief.window = (hm_span){HM_SPAN_CURVES, 10};
    longer.window = (hm_span){HM_SPAN_SECONDS, 60};
    assert_refused(plain, plain, HM_LONLAT, "in degrees, but the earlier ones are in planar");
    assert_refused(plain, options_with(4, 20, 0), HM_PLANAR, "made for k = 4");
    assert_refused(surer, plain, HM_PLANAR, "`delta=0.05`");
    assert_refused(brief, longer, HM_PLANAR, "`window` of 60 seconds, not 10 curves");
}
END_TEST

START_TEST(an_input_that_comes_twice_is_known_after_any_merges)
{
    enum { SHARDS = 6, EACH = 400 };
    hm_batch routes = plant_routes(3, 2, 0),
             curves = noisy_copies(&routes, SHARDS * EACH, false, 0);
    hm_clusterer *all = clusterer_of(options_with(3, 20, 0), (hm_curves){0});
    for (size_t i = 0; i < SHARDS; i++) {
        hm_clusterer *shard =
            clusterer_of(options_with(3, 20, 0), part_of(&curves, i * EACH, EACH));
        ck_assert(!hm_clusterer_overlaps(all, shard));
        all = i % 2 ? joined(all, shard) : joined(shard, all);
    }
    for (size_t i = 0; i < SHARDS; i++) {
        /* With other options, in two calls, and not to its end. */
        hm_clusterer *again = clusterer_of(options_with(4, 0, 9), part_of(&curves, i * EACH, 1));
        ck_assert(!hm_clusterer_overlaps(all, again));
        add_curves(again, part_of(&curves, i * EACH + 1, 300));
        ck_assert(hm_clusterer_overlaps(all, again) && hm_clusterer_overlaps(again, all));
        hm_clusterer_destroy(again);
    }
    curves.times[7] = 1; /* the same routes on another day */
    hm_clusterer *later = clusterer_of(options_with(3, 20, 0), part_of(&curves, 0, EACH));
    ck_assert(!hm_clusterer_overlaps(all, later));
    hm_clusterer_destroy(later);
    hm_clusterer_destroy(all);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(fingerprints_stay_within_their_bound)
{
    uint64_t values[HM_MAX_FINGERPRINTS];
    hm_identity all = {0}, shard = {.merged = values, .merged_count = HM_MAX_FINGERPRINTS};
    for (uint64_t round = 0; round < 3; round++) {
        for (uint64_t i = 0; i < HM_MAX_FINGERPRINTS; i++)
            values[i] = 3 * i + round;
        ck_assert(!hm_identities_overlap(&all, &shard));
        ASSERT_OK(hm_identity_merge(&all, &shard, &err));
        ck_assert_uint_eq(all.merged_count, HM_MAX_FINGERPRINTS);
        ck_assert(hm_identities_overlap(&all, &shard));
    }
    ck_assert_uint_eq(all.merged[HM_MAX_FINGERPRINTS - 1], HM_MAX_FINGERPRINTS - 1);
    hm_identity_free(&all);
}
END_TEST

START_TEST(dropped_counts_add_up_even_without_curves)
{
    hm_clusterer *sides[2];
    for (uint64_t i = 0; i < 2; i++) {
        sides[i] = clusterer_of(options_with(3, 0, 0), (hm_curves){0});
        hm_clusterer_count_dropped(sides[i], (uint64_t[HM_DROP_SLOTS]){1 + i, UINT64_MAX - 1});
    }
    const uint64_t *dropped = hm_clusterer_describe(joined(sides[0], sides[1]))->dropped;
    ck_assert(dropped[0] == 3 && dropped[1] == UINT64_MAX && dropped[2] == 0);
    hm_clusterer_destroy(sides[0]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_input_that_comes_twice_is_known_after_any_merges);
    tcase_add_test(tests, fingerprints_stay_within_their_bound);
    tcase_add_test(tests, dropped_counts_add_up_even_without_curves);
    tcase_add_loop_test(tests, the_error_does_not_grow_with_the_depth_of_the_tree, ONE_PASS,
                        BALANCED + 1);
    tcase_add_test(tests, shards_that_fit_together_stay_whole);
    tcase_add_test(tests, merging_into_an_empty_clusterer_resumes_exactly);
    tcase_add_test(tests, a_misfit_is_refused_with_its_cause);
}
