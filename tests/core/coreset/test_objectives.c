/* Coresets for the directed distance and for a trim, and on tracks as they really come: unevenly
 * logged, in laps, or long and noisy. A change that speeds up intake must leave all of this true.
 */
#include "core/coreset/state.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/point.h"
#include "tests/support/clusterers.h"
#include "tests/support/normal.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"

enum { ROUTES = 10, ODD = 4 };

typedef struct {
    bool directed;
    double cut2; /* squared distances count up to this */
} objective;

static double cost_by(const hm_batch *curves, const hm_batch *centres, objective how)
{
    hm_curves members = hm_batch_view(curves), routes = hm_batch_view(centres);
    double cost = 0;
    for (size_t i = 0; i < members.count; i++) {
        double least2 = how.cut2;
        for (size_t c = 0; c < routes.count; c++)
            least2 = hm_min(least2, hm_metric2_below(hm_line_at(&members, i),
                                                     hm_line_at(&routes, c), how.directed, least2));
        cost += hm_weight_at(&members, i) * least2;
    }
    return cost;
}

/* The root mean square, over the coresets, of their relative error. */
static double error_of(const hm_clusterer *clusterer, const hm_batch *centres, objective how,
                       double truth)
{
    double sum2 = 0, count = (double)hm_coreset_count(clusterer);
    for (size_t index = 0; index < hm_coreset_count(clusterer); index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        sum2 += pow(cost_by(&coreset.curves, centres, how) / truth - 1, 2);
        hm_coreset_free(&coreset);
    }
    return sqrt(sum2 / count);
}

/* The fewest of the curves at `positions` that a coreset holds at their own weight. */
static size_t fewest_kept(const hm_clusterer *clusterer, const uint64_t *positions)
{
    size_t fewest = ODD;
    for (size_t index = 0; index < hm_coreset_count(clusterer); index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        size_t found = 0;
        for (size_t i = 0; i < coreset.curves.count; i++)
            for (size_t odd = 0; odd < ODD; odd++)
                found += coreset.positions[i] == positions[odd] && coreset.curves.weights[i] == 1;
        fewest = hm_min_size(fewest, found);
        hm_coreset_free(&coreset);
    }
    return fewest;
}

static bool is_among(size_t position, const uint64_t *positions)
{
    for (size_t odd = 0; odd < ODD; odd++)
        if (positions[odd] == position)
            return true;
    return false;
}

static bool matches_exactly(const hm_clusterer *clusterer)
{
    return hm_bicriteria_is_exact(&clusterer->leaf.bicriteria);
}

START_TEST(directed_costs_are_within_epsilon)
{
    hm_batch routes = plant_routes(4, _i ? 20 : 2, 0);
    hm_batch curves = noisy_copies(&routes, 12000 / SHRINK, false, 0);
    objective directed = {true, INFINITY};
    hm_clusterer *clusterer =
        directed_clusterer_of(options_with(8, 1000, 0), hm_batch_view(&curves));
    ck_assert(hm_clusterer_describe(clusterer)->directed);
    ck_assert_double_lt(error_of(clusterer, &routes, directed, cost_by(&curves, &routes, directed)),
                        0.025);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(a_few_curves_that_run_backwards_stand_out_only_if_directed)
{
    const uint64_t odd[ODD] = {0, 7000, 13001, 19999};
    size_t count = _i ? 30 : 3;
    hm_batch curves = {0};
    hm_random random = {1};
    for (size_t i = 0; i < 20000; i++) {
        hm_point points[30];
        double up = random_normal(&random);
        for (size_t v = 0; v < count; v++)
            points[is_among(i, odd) ? count - 1 - v : v] =
                (hm_point){500.0 * (double)v / (double)count, up};
        append_line(&curves, points, count);
    }
    hm_clusterer *directed = directed_clusterer_of(options_with(2, 600, 0), hm_batch_view(&curves));
    hm_clusterer *plain = clusterer_of(options_with(2, 600, 0), hm_batch_view(&curves));
    ck_assert_uint_eq(fewest_kept(directed, odd), ODD);
    ck_assert_uint_lt(fewest_kept(plain, odd), ODD);
    ASSERT_FAILS(hm_clusterer_merge(plain, directed, &err), HM_ERR_DATA, "made with `directed`");
    ASSERT_FAILS(hm_clusterer_merge(directed, plain, &err), HM_ERR_DATA, "made without `directed`");
    hm_clusterer_destroy(directed);
    hm_clusterer_destroy(plain);
    hm_batch_free(&curves);
}
END_TEST

/* One curve in 50 is junk, far enough to have nearly all of the untrimmed cost. */
START_TEST(far_junk_leaves_every_route_its_share)
{
    enum { DISTINCT = 10000, TIMES = 100 / SHRINK };
    hm_batch routes = plant_routes(ROUTES, 4, 0), curves = noisy_copies(&routes, DISTINCT, true, 0);
    hm_random random = {2};
    for (size_t v = 0; v < hm_batch_vertex_total(&curves); v++)
        if (v / 4 % 50 == 0)
            curves.vertices[v] =
                (hm_point){1e5 * random_normal(&random), 1e5 * random_normal(&random)};
    objective capped = {_i, 35 * 35}; /* about where a trim of 5% cuts, without direction */
    hm_clusterer *clusterer =
        (_i ? directed_clusterer_of : clusterer_of)(options_with(ROUTES, 0, 0), (hm_curves){0});
    for (size_t i = 0; i < TIMES; i++)
        add_curves(clusterer, hm_batch_view(&curves));
    ck_assert_double_lt(
        error_of(clusterer, &routes, capped, TIMES * cost_by(&curves, &routes, capped)), 0.03);
    hm_coreset coreset = coreset_of(clusterer, 0);
    size_t counts[ROUTES] = {0};
    for (size_t i = 0; i < coreset.curves.count; i++)
        counts[coreset.positions[i] % DISTINCT * ROUTES / DISTINCT] +=
            coreset.positions[i] % 50 != 0;
    for (size_t route = 0; route < ROUTES; route++)
        ck_assert_uint_ge(counts[route], 100);
    hm_coreset_free(&coreset);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

/* A route logged at 20 to 90 uneven places, its corners among them, and moved by about `shift`. */
static void add_logged_copy(hm_batch *curves, hm_line route, double shift, hm_random *random)
{
    hm_point points[300], moved = {shift * random_normal(random), shift * random_normal(random)};
    size_t count = 0, most = 4 + hm_random_below(random, 14);
    for (size_t edge = 0; edge + 1 < route.count; edge++) {
        double along = 0;
        while (along < 1) {
            points[count++] = hm_lerp(route.points[edge], route.points[edge + 1], along);
            along += (0.3 + 1.4 * hm_random_uniform(random)) / (double)most;
        }
    }
    points[count++] = route.points[route.count - 1];
    for (size_t v = 0; v < count; v++)
        points[v] = (hm_point){points[v].x + moved.x, points[v].y + moved.y};
    append_line(curves, points, count);
}

/* Shifts have heavy tails, so a uniform sample of this size errs by about 15%. */
START_TEST(uneven_tracks_are_sampled_far_better_than_uniformly)
{
    hm_batch routes = plant_routes(5, 6, 0), curves = {0};
    hm_curves view = hm_batch_view(&routes);
    hm_random random = {3};
    for (size_t i = 0; i < 8000; i++)
        add_logged_copy(&curves, hm_line_at(&view, i % 5), 3 * exp(0.7 * random_normal(&random)),
                        &random);
    double truth = cost_of(&curves, &routes);
    hm_options options = options_with(5, 200, 0);
    options.delta = 1e-9; /* for 16 coresets */
    hm_batch given = {0};
    hm_curves all = hm_batch_view(&curves);
    ASSERT_OK(hm_batch_assign(&given, &all, &err));
    given.units = _i ? HM_LONLAT : HM_PLANAR;
    for (size_t v = 0; _i && v < hm_batch_vertex_total(&given); v++)
        given.vertices[v] =
            (hm_point){20 + given.vertices[v].x * 2e-4, 60 + given.vertices[v].y * 1e-4};
    hm_clusterer *clusterer = clusterer_of(options, hm_batch_view(&given));
    ck_assert(!matches_exactly(clusterer));
    double sum2 = 0;
    for (size_t index = 0; index < hm_coreset_count(clusterer); index++) {
        hm_coreset coreset = coreset_of(clusterer, index);
        hm_batch planar = {0};
        for (size_t i = 0; i < coreset.curves.count; i++) {
            hm_curve curve = hm_curve_at(&all, coreset.positions[i]);
            curve.weight = coreset.curves.weights[i];
            ASSERT_OK(hm_batch_add(&planar, &curve, &err));
        }
        sum2 += pow(cost_of(&planar, &routes) / truth - 1, 2);
        hm_batch_free(&planar);
        hm_coreset_free(&coreset);
    }
    ck_assert_double_lt(sqrt(sum2 / HM_MAX_CORESETS), 0.07);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&given);
    hm_batch_free(&curves);
}
END_TEST

typedef enum {
    SMALLER_RING,
    DENTED_RING,
    OUT_AND_BACK,
    RING_IN_DEGREES,
    RETRACED_KINDS
} retraced_kind;

/* Once round a ring from anywhere on it. The odd ones run inside it, or keep its convex hull and
 * only make a detour inward. */
static size_t trace_ring(retraced_kind kind, bool odd, hm_random *random, hm_point *points)
{
    enum { CORNERS = 12 };
    size_t first = hm_random_below(random, CORNERS);
    for (size_t v = 1; v <= CORNERS; v++) {
        size_t corner = (first + v) % CORNERS;
        double radius = corner % 2 ? 800 : 1000, angle = 2 * M_PI * (double)corner / CORNERS;
        radius -= odd && (kind != DENTED_RING || corner == 1) ? 120 : 0;
        points[v] = (hm_point){radius * cos(angle), radius * sin(angle)};
    }
    points[0] = points[CORNERS + 1] =
        hm_lerp(points[CORNERS], points[1], hm_random_uniform(random));
    return CORNERS + 2;
}

/* From anywhere on a road to one end, to the other, and part of the way back. */
static size_t trace_road(bool odd, hm_random *random, hm_point *points)
{
    points[0] = (hm_point){2000 * hm_random_uniform(random), 0};
    points[1] = (hm_point){2000, odd ? 120 : 0};
    points[2] = (hm_point){0, 0};
    points[3] = (hm_point){2000 * hm_random_uniform(random), 0};
    return 4;
}

static hm_batch retraced_curves(retraced_kind kind, size_t count, const uint64_t *odd)
{
    hm_batch curves = {.units = kind == RING_IN_DEGREES ? HM_LONLAT : HM_PLANAR};
    hm_random random = {kind};
    double scale = kind == RING_IN_DEGREES ? 1e-5 : 1;
    for (size_t i = 0; i < count; i++) {
        hm_point points[16];
        size_t vertices = kind == OUT_AND_BACK
                              ? trace_road(is_among(i, odd), &random, points)
                              : trace_ring(kind, is_among(i, odd), &random, points);
        for (size_t v = 0; v < vertices; v++) {
            points[v].x = scale * (points[v].x + hm_random_uniform(&random));
            points[v].y = scale * (points[v].y + hm_random_uniform(&random));
        }
        append_line(&curves, points, vertices);
    }
    return curves;
}

/* The four odd curves have most of the cost, though sketches differ far more among the others. */
START_TEST(odd_curves_among_retraced_ones_are_kept)
{
    enum { COUNT = SHRINK > 1 ? 5000 : 10000 };
    const uint64_t odd[ODD] = {5, COUNT / 3, COUNT / 2, COUNT - 1};
    hm_batch curves = retraced_curves(_i, COUNT, odd);
    hm_clusterer *clusterer = clusterer_of(options_with(2, 600, 0), hm_batch_view(&curves));
    ck_assert(matches_exactly(clusterer));
    ck_assert_uint_eq(fewest_kept(clusterer, odd), ODD);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
}
END_TEST

START_TEST(exact_centres_change_nothing_with_threads_or_copies)
{
    hm_batch curves = retraced_curves(SMALLER_RING, 2000, (uint64_t[ODD]){0});
    hm_options options = options_with(2, 50, 0);
    hm_clusterer *whole = clusterer_of(options, hm_batch_view(&curves));
    hm_clusterer *first = clusterer_of(options, part_of(&curves, 0, 777)), *copy;
    ck_assert(matches_exactly(first));
    ASSERT_OK(hm_clusterer_copy(first, 3, &copy, &err));
    add_curves(copy, part_of(&curves, 777, 2000 - 777));
    ck_assert(clusterers_agree(whole, copy));
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(first);
    hm_clusterer_destroy(copy);
    hm_batch_free(&curves);
}
END_TEST

static hm_status sample_laps(void *context, hm_error *err)
{
    hm_options options = options_with(1, 4, 0);
    hm_clusterer *clusterer;
    HM_TRY(hm_clusterer_create(&options, &clusterer, err));
    clusterer->plan.most_curves = 60;
    hm_status status = hm_clusterer_add(clusterer, context, err);
    if (status == HM_OK && !matches_exactly(clusterer))
        abort(); /* Check's own assertions allocate */
    hm_clusterer_destroy(clusterer);
    return status;
}

START_TEST(failed_allocations_with_exact_centres_end_cleanly)
{
    hm_batch curves = retraced_curves(OUT_AND_BACK, 70, (uint64_t[ODD]){99, 99, 99, 99});
    hm_curves view = hm_batch_view(&curves);
    assert_survives_failed_allocations(sample_laps, &view);
    hm_batch_free(&curves);
}
END_TEST

/* Their noise is their whole cost, so cutting them would leave a margin as large as its root. */
START_TEST(long_noisy_tracks_are_kept_whole_and_fewer)
{
    enum { VERTICES = 100, COUNT = 1500 };
    hm_batch routes = plant_routes(3, 2, 0), curves = {0};
    hm_random random = {4};
    for (size_t i = 0; i < COUNT; i++) {
        hm_point points[VERTICES], *ends = routes.vertices + 2 * (i % 3);
        for (size_t v = 0; v < VERTICES; v++) {
            points[v] = hm_lerp(ends[0], ends[1], (double)v / (VERTICES - 1));
            points[v].x += random_normal(&random);
            points[v].y += random_normal(&random);
        }
        append_line(&curves, points, VERTICES);
    }
    hm_clusterer *clusterer = clusterer_of(options_with(3, 0, 0), (hm_curves){0});
    clusterer->plan.most_bytes = COUNT * VERTICES * sizeof(hm_point) / 2;
    add_curves(clusterer, hm_batch_view(&curves));
    ck_assert_uint_le(hm_store_bytes(&clusterer->store), clusterer->plan.most_bytes);
    double truth = cost_of(&curves, &routes), margin2 = 0;
    hm_coreset coreset = coreset_of(clusterer, 0);
    for (size_t i = 0; i < coreset.curves.count; i++)
        margin2 += coreset.curves.weights[i] * pow(coreset.errors[i], 2);
    ck_assert_double_lt(sqrt(margin2 / truth), 0.02);
    ck_assert_double_lt(error_of(clusterer, &routes, (objective){false, INFINITY}, truth), 0.07);
    hm_coreset_free(&coreset);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&routes);
    hm_batch_free(&curves);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, directed_costs_are_within_epsilon, 0, 2);
    tcase_add_loop_test(tests, a_few_curves_that_run_backwards_stand_out_only_if_directed, 0, 2);
    tcase_add_loop_test(tests, far_junk_leaves_every_route_its_share, 0, 2);
    tcase_add_loop_test(tests, uneven_tracks_are_sampled_far_better_than_uniformly, 0, 2);
    tcase_add_loop_test(tests, odd_curves_among_retraced_ones_are_kept, 0, RETRACED_KINDS);
    tcase_add_test(tests, exact_centres_change_nothing_with_threads_or_copies);
    tcase_add_test(tests, failed_allocations_with_exact_centres_end_cleanly);
    tcase_add_test(tests, long_noisy_tracks_are_kept_whole_and_fewer);
}
