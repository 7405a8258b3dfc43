/* What makes a coreset one. A change that speeds up intake must leave all of this true. */
#include "tests/support/clusterers.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { ROUTES = 10, VERTICES = 16, RARE = 4 };

static const double EPSILON = 0.05;

typedef struct {
    double sum, sum2, count;
} moments;

static void observe(moments *m, double value)
{
    *m = (moments){m->sum + value, m->sum2 + value * value, m->count + 1};
}

static void assert_mean_is(const moments *m, double expected)
{
    double mean = m->sum / m->count, variance = m->sum2 / m->count - mean * mean;
    ck_assert_double_eq_tol(mean, expected, 4 * sqrt(variance / m->count));
}

/* Tiny coresets go through many reductions, and show any bias most. */
START_TEST(costs_and_weights_are_unbiased)
{
    hm_batch routes = plant_routes(3, 2, 0), others = plant_routes(2, 2, 1);
    hm_batch curves = noisy_copies(&routes, 3000, _i % 2, 0);
    double weight = 0;
    for (size_t i = 0; i < curves.count; i++)
        weight += curves.weights[i] = i % 100 ? 1 + (double)(i % 7) : 200;
    moments good = {0}, bad = {0}, weights = {0};
    for (uint64_t seed = 0; seed < 500 / SHRINK; seed++) {
        hm_options options = options_with(3, 30, seed);
        size_t cut = _i < 2 ? curves.count : curves.count / 3;
        hm_clusterer *clusterer = clusterer_of(options, part_of(&curves, 0, cut));
        hm_clusterer *rest = clusterer_of(options, part_of(&curves, cut, curves.count - cut));
        ASSERT_OK(hm_clusterer_merge(clusterer, rest, &err));
        observe(&good, estimated_cost(clusterer, &routes));
        observe(&bad, estimated_cost(clusterer, &others));
        observe(&weights, estimated_cost(clusterer, NULL));
        hm_clusterer_destroy(clusterer);
        hm_clusterer_destroy(rest);
    }
    assert_mean_is(&good, cost_of(&curves, &routes));
    assert_mean_is(&bad, cost_of(&curves, &others));
    assert_mean_is(&weights, weight);
    hm_batch_free(&routes);
    hm_batch_free(&others);
    hm_batch_free(&curves);
}
END_TEST

/* Each curve comes 100 times, so that the true cost is quick to find. */
START_TEST(a_million_curves_cost_within_epsilon)
{
    enum { DISTINCT = 10000, TIMES = 100 / SHRINK, RUN = 100 };
    bool sorted = _i;
    hm_batch routes = plant_routes(ROUTES, VERTICES, 0);
    hm_batch curves = noisy_copies(&routes, DISTINCT, sorted, 0);
    hm_batch centres[] = {plant_routes(ROUTES, VERTICES, 0), plant_routes(ROUTES - 1, VERTICES, 0),
                          plant_routes(1, 2, 1), plant_routes(ROUTES, 3, 2)};
    hm_clusterer *clusterer = clusterer_of(options_with(ROUTES, 0, 0), part_of(&curves, 0, 0));
    for (size_t step = 0; step < DISTINCT / RUN * TIMES; step++) {
        size_t run = sorted ? step / TIMES : step % (DISTINCT / RUN);
        add_curves(clusterer, part_of(&curves, run * RUN, RUN));
    }
    ck_assert_uint_eq(hm_coreset_count(clusterer), 5);
    for (size_t c = 0; c < HM_COUNT_OF(centres); c++) {
        double truth = TIMES * cost_of(&curves, &centres[c]);
        for (size_t index = 0; index < 5; index += SHRINK) {
            hm_coreset coreset = coreset_of(clusterer, index);
            ck_assert_double_eq_tol(cost_of(&coreset.curves, &centres[c]) / truth, 1, EPSILON);
            hm_coreset_free(&coreset);
        }
        hm_batch_free(&centres[c]);
    }
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* Feeds `common` again and again, to 300,000 curves, with the one curve of `rare` at the start, at
 * the end and twice between. Every coreset must hold all four at their own weight. */
static void assert_rare_curves_are_kept(hm_batch *common, hm_batch *rare)
{
    size_t rounds = 300000 / SHRINK / common->count, added = 0;
    uint64_t positions[RARE];
    hm_clusterer *clusterer =
        clusterer_of(options_with(ROUTES + 1, SHRINK > 1 ? 1200 : 0, 0), part_of(rare, 0, 0));
    for (size_t round = 0; round <= rounds; round++) {
        if (round == added * rounds / (RARE - 1)) {
            positions[added++] = hm_clusterer_describe(clusterer)->curves;
            add_curves(clusterer, hm_batch_view(rare));
        }
        if (round < rounds)
            add_curves(clusterer, hm_batch_view(common));
    }
    for (size_t index = 0; index < hm_coreset_count(clusterer); index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        size_t found = 0;
        for (size_t i = 0; i < coreset.curves.count && found < RARE; i++)
            found += coreset.positions[i] == positions[found] && coreset.curves.weights[i] == 1;
        ck_assert_uint_eq(found, RARE);
        hm_coreset_free(&coreset);
    }
    hm_clusterer_destroy(clusterer);
    hm_batch_free(common);
    hm_batch_free(rare);
}

/* Copies of a line, each moved by about `spread`. */
static hm_batch moved_copies(const hm_point *points, size_t count, double spread)
{
    hm_batch curves = {0};
    hm_random random = {7};
    for (size_t i = 0; i < 1000; i++) {
        double right = spread * random_normal(&random), up = spread * random_normal(&random);
        append_line(&curves, points, count);
        for (size_t v = i * count; v < (i + 1) * count; v++)
            curves.vertices[v] =
                (hm_point){curves.vertices[v].x + right, curves.vertices[v].y + up};
    }
    return curves;
}

START_TEST(four_far_curves_are_kept)
{
    static const double DISTANCES[] = {3000, 1e7, 1e15};
    hm_batch routes = plant_routes(ROUTES, VERTICES, 0), rare = {0};
    hm_batch common = noisy_copies(&routes, 5000, false, 0);
    append_line(&rare, (hm_point[]){{DISTANCES[_i], 0}, {DISTANCES[_i], 500}}, 2);
    assert_rare_curves_are_kept(&common, &rare);
    hm_batch_free(&routes);
}
END_TEST

START_TEST(a_rare_shape_with_a_common_box_and_ends_is_kept)
{
    /* The second pair also has one convex hull, and one length. */
    static const hm_point SHAPES[][2][6] = {
        {{{0, 0}, {50, 0}, {100, 0}, {100, 50}, {100, 75}, {100, 100}},
         {{0, 0}, {0, 50}, {0, 100}, {50, 100}, {75, 100}, {100, 100}}},
        {{{0, 0}, {100, 0}, {0, 100}, {50, 100}, {75, 100}, {100, 100}},
         {{0, 0}, {0, 100}, {100, 0}, {100, 50}, {100, 75}, {100, 100}}}};
    hm_batch common = moved_copies(SHAPES[_i][0], 6, 0.3), rare = {0};
    append_line(&rare, SHAPES[_i][1], 6);
    assert_rare_curves_are_kept(&common, &rare);
}
END_TEST

/* The spike is shorter than the step between the sketch's points, and falls between two. */
START_TEST(a_spike_between_sketch_points_is_kept)
{
    size_t count = _i ? 61 : 13;
    hm_point points[61];
    for (size_t v = 0; v < count; v++)
        points[v] = (hm_point){1500.0 * (double)v / (double)(count - 1), 0};
    hm_batch common = moved_copies(points, count, 0.2), rare = {0};
    points[count / 2 - 1] = points[count / 2 + 1] = points[count / 2];
    points[count / 2].y = 20;
    append_line(&rare, points, count);
    assert_rare_curves_are_kept(&common, &rare);
}
END_TEST

START_TEST(one_odd_curve_among_identical_ones_is_kept)
{
    hm_batch common = moved_copies((hm_point[]){{5, 5}, {5 + _i, 5}}, 2, 0), rare = {0};
    append_line(&rare, (hm_point[]){{5, 5}, {5 + _i, 5.01}}, 2);
    assert_rare_curves_are_kept(&common, &rare);
}
END_TEST

/* The common curves are spelt in several ways, and must still count as close together. */
START_TEST(a_rare_curve_in_degrees_is_kept)
{
    static const hm_point PLACES[] = {{180, -16}, {0, 51.5}, {40, 90}};
    hm_point place = PLACES[_i], start = {place.x, place.y - 0.001};
    hm_batch common = moved_copies(&start, 1, 1e-4), rare = {0};
    for (size_t i = 0; i < common.count; i++)
        common.vertices[i].x += place.y == 90 ? (double)(i % 360) : i % 2 ? 0 : -360;
    append_line(&rare, (hm_point[]){{place.x, place.y - 0.1}}, 1);
    common.units = rare.units = HM_LONLAT;
    assert_rare_curves_are_kept(&common, &rare);
}
END_TEST

START_TEST(scale_and_offset_do_not_hide_a_rare_curve)
{
    static const double SCALES[] = {1e-60, 1e12, 1e-2}, OFFSETS[] = {0, 0, 4640000};
    double scale = SCALES[_i], offset = OFFSETS[_i];
    hm_point line[] = {{offset, offset}, {offset + 10 * scale, offset}};
    hm_batch common = moved_copies(line, 2, 0.01 * scale), rare = {0};
    line[1].y += scale;
    append_line(&rare, line, 2);
    assert_rare_curves_are_kept(&common, &rare);
}
END_TEST

static size_t count_common(const hm_coreset *a, const hm_coreset *b)
{
    size_t common = 0;
    for (size_t i = 0, j = 0; i < a->curves.count && j < b->curves.count;) {
        uint64_t left = a->positions[i], right = b->positions[j];
        common += left == right;
        i += left <= right;
        j += right <= left;
    }
    return common;
}

/* Independent samples of 200 among 20,000 share about 2. */
START_TEST(repetitions_and_shards_sample_independently)
{
    hm_batch routes = plant_routes(3, 2, 0), curves = noisy_copies(&routes, 20000, false, 0);
    hm_clusterer *first = clusterer_of(options_with(3, 200, 0), hm_batch_view(&curves));
    for (size_t i = 0; i < hm_batch_vertex_total(&curves); i++)
        curves.vertices[i].x += 4096;
    hm_clusterer *moved = clusterer_of(options_with(3, 200, 0), hm_batch_view(&curves));
    hm_coreset coresets[] = {coreset_of(first, 0), coreset_of(first, 4), coreset_of(moved, 0)};
    ck_assert_uint_lt(count_common(&coresets[0], &coresets[1]), 12);
    ck_assert_uint_lt(count_common(&coresets[0], &coresets[2]), 12);
    for (size_t i = 0; i < HM_COUNT_OF(coresets); i++)
        hm_coreset_free(&coresets[i]);
    hm_clusterer_destroy(first);
    hm_clusterer_destroy(moved);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* Plain random sampling would miss each route's weight by 15%, root mean square. */
START_TEST(strata_keep_each_clusters_weight)
{
    enum { EACH = 5000 };
    hm_batch routes = plant_routes(ROUTES, 2, 0),
             curves = noisy_copies(&routes, ROUTES * EACH, true, 0);
    hm_clusterer *clusterer = clusterer_of(options_with(ROUTES, 400, 0), hm_batch_view(&curves));
    double misses2 = 0;
    for (size_t index = 0; index < 5; index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        double weights[ROUTES] = {0};
        for (size_t i = 0; i < coreset.curves.count; i++)
            weights[coreset.positions[i] / EACH] += coreset.curves.weights[i];
        for (size_t route = 0; route < ROUTES; route++)
            misses2 += pow(weights[route] / EACH - 1, 2);
        hm_coreset_free(&coreset);
    }
    ck_assert_double_lt(sqrt(misses2 / (5 * ROUTES)), 0.07);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, costs_and_weights_are_unbiased, 0, 4);
    tcase_add_loop_test(tests, a_million_curves_cost_within_epsilon, 0, 2);
    tcase_add_loop_test(tests, four_far_curves_are_kept, 0, 3);
    tcase_add_loop_test(tests, a_rare_shape_with_a_common_box_and_ends_is_kept, 0, 2);
    tcase_add_loop_test(tests, a_spike_between_sketch_points_is_kept, 0, 2);
    tcase_add_loop_test(tests, one_odd_curve_among_identical_ones_is_kept, 0, 2);
    tcase_add_loop_test(tests, a_rare_curve_in_degrees_is_kept, 0, 3);
    tcase_add_loop_test(tests, scale_and_offset_do_not_hide_a_rare_curve, 0, 3);
    tcase_add_test(tests, repetitions_and_shards_sample_independently);
    tcase_add_test(tests, strata_keep_each_clusters_weight);
}
