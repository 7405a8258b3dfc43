/* The lower bound as a whole: never too high, and as high as promised. */
#include "core/certificate/bound/branch.h"
#include "core/certificate/bound/root.h"
#include "core/certificate/relaxation/vertex_space.h"
#include "core/geometry/hausdorff.h"

#include "tests/support/planted_curves.h"
#include "tests/support/proof_checks.h"
#include "tests/support/suite.h"

#include <string.h>

typedef struct {
    hm_batch set;
    hm_problem problem;
    hm_solution solution;
    hm_certificate certificate;
} run;

/* Takes over the set, and finds centres. */
static run begin_with(hm_batch set, hm_problem problem)
{
    problem.curves = hm_batch_view(&set);
    run r = {
        .set = set, .problem = problem, .certificate = {.multipliers = HM_NEW(double, set.count)}};
    ASSERT_OK(hm_search(&r.problem, 0, &r.solution, &err));
    return r;
}

static run begin(hm_batch set, size_t k, size_t segments)
{
    return begin_with(set, (hm_problem){.k = k, .segments = segments});
}

static void measure(const run *r, double *cost, double *cut2)
{
    hm_curves centres = hm_batch_view(&r->solution.centres);
    double *distances2 = HM_NEW(double, r->set.count);
    for (size_t i = 0; i < r->set.count; i++) {
        distances2[i] = INFINITY;
        for (size_t c = 0; c < centres.count; c++)
            distances2[i] =
                hm_min(distances2[i], hm_metric2(hm_line_at(&r->problem.curves, i),
                                                 hm_line_at(&centres, c), r->problem.directed));
    }
    ASSERT_OK(hm_trimmed_cost(distances2, r->problem.curves.weights, r->set.count, r->problem.trim,
                              cost, cut2, &err));
    free(distances2);
}

static void end(run *r)
{
    hm_batch_free(&r->set);
    hm_batch_free(&r->solution.centres);
    free(r->certificate.multipliers);
}

/* Puts a poor centre in place of all, so that nothing but the proof holds the bound down. */
static void spoil_centres(run *r)
{
    hm_point first = r->set.vertices[0], ends[] = {first, {first.x + 1, first.y}};
    hm_batch_clear(&r->solution.centres);
    ASSERT_OK(hm_batch_add_line(&r->solution.centres, (hm_line){ends, 2}, &err));
    measure(r, &r->solution.cost, &r->solution.cut2);
}

/* Returns cost / bound. */
static double certify(run *r, double epsilon, double effort)
{
    double cost_before = r->solution.cost, cost, cut2;
    ASSERT_OK(hm_certify(&r->problem, epsilon, effort, &r->solution, &r->certificate, &err));
    ck_assert_double_le(r->solution.cost, cost_before);
    measure(r, &cost, &cut2);
    ck_assert_double_eq_tol(r->solution.cost, cost, (1e-12 * r->solution.cost) + 1e-300);
    ck_assert_double_le(r->certificate.lower_bound, r->solution.cost);
    ck_assert_double_ge(r->certificate.lower_bound, evidenced_bound(&r->problem, &r->certificate));
    for (size_t i = 0; i < r->set.count; i++)
        ck_assert(r->certificate.multipliers[i] >= 0 &&
                  r->certificate.multipliers[i] <= r->certificate.tau);
    ck_assert(isinf(r->certificate.tau) == (r->problem.trim == 0));
    return r->solution.cost / r->certificate.lower_bound;
}

static bool survives_attack(const run *r)
{
    hm_random random = {1};
    return attack_gain(&r->problem, r->certificate.multipliers, &random) <=
           r->certificate.gain_bound;
}

static bool survives_brute_force(const run *r)
{
    hm_random random = {2};
    return r->certificate.lower_bound <= brute_force_cost(&r->problem, &random);
}

START_TEST(the_bound_never_exceeds_brute_force)
{
    static const struct {
        size_t vertices, segments;
    } shapes[] = {{2, 1}, {1, 1}, {2, 1}, {4, 1}, {2, 1}, {3, 2}, {5, 4}};
    size_t shape = (size_t)_i % HM_COUNT_OF(shapes), k = 1 + ((size_t)_i / 4 % 3);
    /* Plain at first, then with a trim, direction or both. */
    int variant = _i < 42 ? 0 : 1 + (_i % 3);
    hm_problem problem = {.k = k,
                          .segments = shapes[shape].segments,
                          .directed = variant & 1,
                          .trim = variant & 2 ? 0.2 * (1 + (_i / 21 % 2)) : 0};
    run r = begin_with(awkward_set((uint64_t)_i / (variant ? 2 : 1), 5, shapes[shape].vertices),
                       problem);
    if (_i % 4 == 3)
        spoil_centres(&r);
    certify(&r, 0.002, 0.008);
    ck_assert(survives_brute_force(&r));
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

static hm_probe_kernel sound_kernel;

static void understate_gains(const hm_space *space, hm_probe *probe)
{
    sound_kernel.bound(space, probe);
    probe->constant_bound /= 2;
    probe->gain /= 2;
}

static void overstate_distances(const hm_space *space, const double *point, size_t block,
                                double *distances2)
{
    sound_kernel.measure(space, point, block, distances2);
    for (size_t i = 0; i < HM_BLOCK_SLOTS; i++)
        distances2[i] *= 1.2;
}

typedef enum { SOUND_OUTLINES, BROKEN_OUTLINES, EXACT_DISTANCE } method;

/* Proves in one space alone, with branching. Returns cost / bound. */
static double prove_by(run *r, method how, double epsilon, double work)
{
    hm_proof proof = {.problem = &r->problem,
                      .solution = &r->solution,
                      .certificate = &r->certificate,
                      .epsilon = epsilon,
                      .budget = hm_budget_start(NULL, work, r->solution.cost)};
    ck_assert(hm_scaling_init(&proof.scaling, &r->problem, r->solution.cost));
    proof.cost = r->solution.cost / proof.scaling.cost_unit;
    hm_space space;
    if (how == EXACT_DISTANCE)
        ASSERT_OK(hm_exact_space(&space, &proof.scaling, r->problem.segments, &err));
    else
        ASSERT_OK(hm_outline_space(&space, &proof.scaling, 1, (hm_row_detail){2, 1, 1},
                                   hm_cpu_level(), &proof.budget, &err));
    sound_kernel = space.kernel;
    if (how == BROKEN_OUTLINES)
        space.kernel = (hm_probe_kernel){understate_gains, overstate_distances};
    hm_proof_stage stage;
    bool reached;
    ASSERT_OK(hm_stage_init(&stage, &proof, &space, &err));
    ASSERT_OK(hm_bound_root(&stage, 0.1, work, &reached, &err));
    ASSERT_OK(hm_branch(&stage, work, &err));
    hm_stage_free(&stage);
    hm_space_free(&space);
    return r->solution.cost / r->certificate.lower_bound;
}

START_TEST(the_checks_catch_a_bound_broken_on_purpose)
{
    run r = begin(scattered_set(3, 6, 2), 2, 1);
    prove_by(&r, SOUND_OUTLINES, 0.002, 1e8);
    ck_assert(survives_brute_force(&r) && survives_attack(&r));
    prove_by(&r, BROKEN_OUTLINES, 0.002, 1e8);
    ck_assert(!survives_brute_force(&r));
    ck_assert(!survives_attack(&r));
    end(&r);
}
END_TEST

static hm_batch set_of(const hm_point *points, size_t count, size_t vertices)
{
    hm_batch set = {0};
    for (size_t i = 0; i < count; i++)
        ASSERT_OK(hm_batch_add_line(&set, (hm_line){points + (i * vertices), vertices}, &err));
    return set;
}

START_TEST(two_crossing_segments_close_though_their_optima_fill_a_volume)
{
    static const hm_point cross[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    run r = begin(set_of(cross, 2, 2), 1, 1);
    ck_assert_double_le(certify(&r, 0.01, 1), 1.01);
    ck_assert_double_le(r.certificate.lower_bound, 1);
    end(&r);
}
END_TEST

START_TEST(twelve_segments_close_to_a_hundredth)
{
    run r = begin(scattered_set((uint64_t)_i, 12, 2), 1 + ((size_t)_i % 3), 1);
    ck_assert_double_le(certify(&r, 0.01, 1), 1.01);
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

START_TEST(segments_close_with_a_trim_and_with_direction)
{
    hm_problem problem = {
        .k = 3, .segments = 1, .directed = _i % 3 != 0, .trim = _i % 3 == 1 ? 0 : 0.1};
    hm_batch set = scattered_set((uint64_t)_i, 60, 2);
    for (size_t i = 0; i < 6 && _i >= 3 && problem.trim > 0; i++)
        set.vertices[i].x += 1e5 * (double)(i + 1);
    run r = begin_with(set, problem);
    ck_assert_double_le(certify(&r, 0.05, 1), 1.05);
    ck_assert(survives_attack(&r) && !r.certificate.more_time_helps);
    end(&r);
}
END_TEST

/* The best centre runs from right to left, where an undirected proof need not look. */
START_TEST(a_directed_proof_covers_centres_that_run_either_way)
{
    static const hm_point leftward[] = {{10, 1}, {0, 1}, {10, -1}, {0, -1}};
    run r =
        begin_with(set_of(leftward, 2, 2), (hm_problem){.k = 1, .segments = 1, .directed = true});
    spoil_centres(&r);
    ck_assert_double_le(certify(&r, 0.01, 1), 1.01);
    ck_assert_double_le(r.certificate.lower_bound, 2);
    end(&r);
}
END_TEST

/* Half of the point at 10 counts. The mean of the rest is then 2.4, and the cost 36.6. */
START_TEST(the_curve_at_the_cut_counts_in_part)
{
    static const hm_point points[] = {{0, 0}, {1, 0}, {10, 0}, {1000, 0}};
    run r = begin_with(set_of(points, 4, 1), (hm_problem){.k = 1, .segments = 1, .trim = 0.375});
    certify(&r, 0.01, 1);
    ck_assert_double_le(r.certificate.lower_bound, 36.6);
    ck_assert_double_ge(r.certificate.lower_bound, 36.6 / 1.011);
    end(&r);
}
END_TEST

START_TEST(six_polylines_close_to_a_tenth)
{
    run r = begin(scattered_set((uint64_t)_i, 6, 3), 1, 2);
    ck_assert_double_le(certify(&r, 0.1, 1), 1.1);
    ck_assert(survives_attack(&r) && survives_brute_force(&r));
    end(&r);
}
END_TEST

/* With sides of 1, two neighbours cost 1/2 and three in a row about 1.54. So five centres
 * cost 3.04, but half a centre on each of the ten pairs covers every point for 2.5. */
static hm_batch two_pentagons(void)
{
    hm_point corners[10];
    double radius = 0.5 / sin(M_PI / 5);
    for (int i = 0; i < 10; i++)
        corners[i] = (hm_point){(radius * cos(2 * M_PI * i / 5)) + (i < 5 ? 0 : 10),
                                radius * sin(2 * M_PI * i / 5)};
    return set_of(corners, 10, 1);
}

START_TEST(branching_closes_a_gap_that_multipliers_cannot)
{
    double golden = (1 + sqrt(5)) / 2, optimum = 1.5 + ((2 + (golden * golden)) / 3);
    run r = begin(two_pentagons(), 5, 1);
    ck_assert_double_le(certify(&r, 0.05, 1), 1.05);
    ck_assert_double_le(r.certificate.lower_bound, optimum);
    ck_assert_double_le(evidenced_bound(&r.problem, &r.certificate), 2.5);
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

START_TEST(the_exact_distance_alone_closes_the_gap)
{
    run r = begin(scattered_set(5, 3, 3), 1, 1);
    ck_assert_double_le(prove_by(&r, EXACT_DISTANCE, 0.15, 1e10), 1.15);
    ck_assert(survives_attack(&r) && survives_brute_force(&r));
    end(&r);
}
END_TEST

START_TEST(better_centres_met_on_the_way_are_kept)
{
    run r = begin(scattered_set(7, 40, 2), 3, 1);
    double searched = r.solution.cost;
    spoil_centres(&r);
    ck_assert_double_le(certify(&r, 0.05, 1), 1.05);
    ck_assert_double_le(r.solution.cost, 1.05 * searched);
    end(&r);
}
END_TEST

START_TEST(a_zero_optimum_gets_a_zero_bound)
{
    static const hm_point same[] = {{5, 5}, {5, 5}, {5, 5}};
    static const hm_point resampled[] = {{0, 0},   {0.1, 0.03}, {1, 0.3},
                                         {1, 0.3}, {0.7, 0.21}, {0, 0}};
    run runs[] = {begin(set_of(same, 3, 1), 1, 1), begin(set_of(resampled, 2, 3), 1, 1),
                  begin(scattered_set(1, 3, 2), 5, 1), begin(scattered_set(1, 2, 4), 2, 3)};
    for (run *r = runs; r < runs + HM_COUNT_OF(runs); r++) {
        certify(r, 0.05, 1);
        ck_assert(r->certificate.lower_bound == 0 && r->certificate.gain_bound == 0);
        end(r);
    }
}
END_TEST

START_TEST(scale_offset_and_weights_do_not_spoil_the_proof)
{
    static const struct {
        double scale, offset, far, weight, heavy;
    } twists[] = {{1e-60, 0, 0, 1e-90, 1}, {1e12, 0, 0, 1e90, 1}, {1e-3, 4.6e6, 0, 1, 1},
                  {1, 0, 1e9, 1, 1},       {1, 0, 0, 1, 1e12},    {1, 0, 0, 1e-90, 1e180}};
    hm_batch set = scattered_set(11, 20, 2);
    for (size_t i = 0; i < hm_batch_vertex_total(&set); i++) {
        hm_point *p = &set.vertices[i];
        p->x = (p->x * twists[_i].scale) + twists[_i].offset + (i < 16 ? twists[_i].far : 0);
        p->y = (p->y * twists[_i].scale) + twists[_i].offset;
        set.weights[i / 2] = twists[_i].weight * (i < 2 ? twists[_i].heavy : 1);
    }
    run r = begin(set, 3, 1);
    ck_assert_double_le(certify(&r, 0.05, 1), 1.05);
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

START_TEST(hundreds_of_centres_get_a_useful_bound)
{
    run r = begin(scattered_set(1, 600, 1), 200, 1);
    ck_assert_double_le(certify(&r, 0.5, 0.2), 1.5);
    end(&r);
}
END_TEST

START_TEST(long_centres_get_a_useful_bound)
{
    hm_batch routes = plant_routes(3, 12, 1);
    run r = begin(noisy_copies(&routes, 150, false, 2), 3, 6);
    ck_assert_double_le(certify(&r, 0.05, 0.03), 1.3);
    ck_assert(survives_attack(&r));
    hm_batch_free(&routes);
    end(&r);
}
END_TEST

/* Three routes far apart, with translates of each. The trim is just enough for two far curves. */
static run begin_translates(size_t segments, bool directed, bool trimmed, double *optimum)
{
    hm_random random = {segments};
    hm_batch routes = scattered_set(segments, 5, segments + 1), set = {0};
    hm_curves view = hm_batch_view(&routes);
    for (size_t i = 0; i < hm_batch_vertex_total(&routes); i++)
        routes.vertices[i].x += 300 * floor((double)i / (double)(segments + 1));
    *optimum = 0;
    for (size_t i = 0; i < 3; i++)
        *optimum += add_translates(&set, hm_line_at(&view, i), 10 + (5 * i), &random);
    for (size_t i = 3; i < 5 && trimmed; i++)
        ASSERT_OK(hm_batch_add_line(&set, hm_line_at(&view, i), &err));
    hm_batch_free(&routes);
    return begin_with(set, (hm_problem){.k = 3,
                                        .segments = segments,
                                        .directed = directed,
                                        .trim = trimmed ? 2 / (double)set.count : 0});
}

START_TEST(a_known_optimum_is_approached_and_never_passed)
{
    double optimum;
    run r = begin_translates(2 + ((size_t)_i % 5), _i / 5 == 1, _i / 5 == 2, &optimum);
    certify(&r, 0.03, 0.02);
    ck_assert_double_le(r.certificate.lower_bound, optimum);
    ck_assert_double_ge(r.certificate.lower_bound, optimum / 1.05);
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

/* The centres cost far more than the optimum, so the proof aims too high at first. */
START_TEST(poor_centres_do_not_lift_the_bound_past_a_known_optimum)
{
    double optimum;
    run r = begin_translates(4 + (size_t)_i, _i == 1, _i == 2, &optimum);
    for (size_t i = 0; i < hm_batch_vertex_total(&r.solution.centres); i++)
        r.solution.centres.vertices[i].y += 2;
    measure(&r, &r.solution.cost, &r.solution.cut2);
    certify(&r, 0.001, 0.02);
    ck_assert_double_le(r.certificate.lower_bound, optimum);
    ck_assert_double_ge(r.certificate.lower_bound, optimum / 1.2);
    ck_assert(survives_attack(&r));
    end(&r);
}
END_TEST

static hm_batch zigzags(size_t count)
{
    hm_point points[21];
    hm_batch set = {0};
    for (size_t copy = 0; copy < count; copy++) {
        for (size_t i = 0; i < HM_COUNT_OF(points); i++)
            points[i] = (hm_point){(double)i, (double)(i % 2) + (0.01 * (double)copy)};
        ASSERT_OK(hm_batch_add_line(&set, (hm_line){points, HM_COUNT_OF(points)}, &err));
    }
    return set;
}

START_TEST(a_curve_that_no_centre_can_follow_gets_a_bound)
{
    run r = begin_with(zigzags(_i ? 10 : 1),
                       (hm_problem){.k = 1, .segments = 6, .trim = _i ? 0.25 : 0});
    ck_assert_double_le(certify(&r, 0.05, 0.1), 3);
    ck_assert(survives_attack(&r) && !r.certificate.more_time_helps);
    end(&r);
}
END_TEST

START_TEST(more_time_is_said_to_help_when_work_ran_out)
{
    run r = begin(scattered_set(4, 100, 5), 3, 4);
    double brief = certify(&r, 0.05, 0.005);
    ck_assert(r.certificate.more_time_helps);
    ck_assert_double_lt(certify(&r, 0.05, 0.05), 0.95 * brief);
    end(&r);
}
END_TEST

/* The spike is one vertex in many: a thinned copy of the curve misses it, and the bound must not.
 */
START_TEST(a_very_long_curve_is_bounded_as_given)
{
    enum { VERTICES = 100000 };
    hm_point *points = HM_NEW(hm_point, VERTICES), ends[] = {{0, 0}, {100, 0}};
    for (size_t i = 0; i < VERTICES; i++)
        points[i] = (hm_point){100.0 * (double)i / VERTICES, i == 31416 ? 40 : 0};
    hm_batch set = set_of(points, 1, VERTICES);
    ASSERT_OK(hm_batch_add_line(&set, (hm_line){ends, 2}, &err));
    run r = begin(set, 1, 1);
    ck_assert_double_le(certify(&r, 0.1, 1), 1.1);
    free(points);
    end(&r);
}
END_TEST

typedef struct {
    int polls_left;
    double cost, bound;
} countdown;

static bool count_down(void *context, double cost, double lower_bound)
{
    countdown *seen = context;
    ck_assert(cost <= seen->cost && lower_bound >= seen->bound && lower_bound <= cost);
    *seen = (countdown){seen->polls_left - 1, cost, lower_bound};
    return seen->polls_left > 0;
}

START_TEST(an_interrupted_proof_is_valid)
{
    run r = begin(scattered_set(9, 7, 2), 3, 1);
    countdown seen = {1 + (_i * _i), INFINITY, 0};
    r.problem.watch = &(hm_watch){.progress = count_down, .context = &seen};
    certify(&r, 1e-9, 1);
    ck_assert_int_eq(seen.polls_left, 0);
    ck_assert_double_ge(r.certificate.lower_bound, seen.bound);
    ck_assert(survives_attack(&r) && survives_brute_force(&r));
    end(&r);
}
END_TEST

START_TEST(a_deadline_replaces_the_budget)
{
    run r = begin(scattered_set(9, 12, 2), 2, 1);
    ck_assert_double_gt(certify(&r, 0.05, 1e-6), 1.05);
    r.problem.watch = &(hm_watch){.deadline = hm_clock() + 500};
    ck_assert_double_le(certify(&r, 0.05, 1e-6), 1.05);
    r.problem.watch = &(hm_watch){.deadline = hm_clock() + 0.02};
    ck_assert_double_gt(certify(&r, 1e-12, 1e9), 1);
    end(&r);
}
END_TEST

START_TEST(the_thread_count_changes_nothing)
{
    size_t vertices = _i ? 5 : 2, segments = _i ? 4 : 1;
    double optimum;
    run alone = _i == 2 ? begin_translates(5, false, false, &optimum)
                        : begin(scattered_set(4, 260, vertices), 3, segments);
    run shared = _i == 2 ? begin_translates(5, false, false, &optimum)
                         : begin(scattered_set(4, 260, vertices), 3, segments);
    ASSERT_OK(hm_pool_create(3, &shared.problem.pool, &err));
    ck_assert(certify(&alone, 0.05, 0.02) == certify(&shared, 0.05, 0.02));
    ck_assert_double_gt(alone.certificate.lower_bound, 0);
    ck_assert(alone.certificate.gain_bound == shared.certificate.gain_bound);
    ck_assert_mem_eq(alone.certificate.multipliers, shared.certificate.multipliers,
                     alone.set.count * sizeof(double));
    hm_pool_destroy(shared.problem.pool);
    end(&alone);
    end(&shared);
}
END_TEST

static hm_status certify_job(void *context, hm_error *err)
{
    run *r = context;
    return hm_certify(&r->problem, r->problem.segments > 1 ? 0.05 : 0.5, 0.002, &r->solution,
                      &r->certificate, err);
}

START_TEST(failed_allocations_end_cleanly)
{
    /* By outlines, and by floors and pairs. */
    hm_batch set = _i ? zigzags(4) : scattered_set(2, 3, 3);
    for (size_t i = 0; _i && i < hm_batch_vertex_total(&set) / 2; i++)
        set.vertices[i].y += 0.6;
    run r = begin(set, 1, _i ? 4 : 1);
    assert_survives_failed_allocations(certify_job, &r);
    end(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_bound_never_exceeds_brute_force, 0, 84);
    tcase_add_test(tests, the_checks_catch_a_bound_broken_on_purpose);
    tcase_add_test(tests, two_crossing_segments_close_though_their_optima_fill_a_volume);
    tcase_add_loop_test(tests, twelve_segments_close_to_a_hundredth, 0, 9);
    tcase_add_loop_test(tests, segments_close_with_a_trim_and_with_direction, 0, 6);
    tcase_add_test(tests, a_directed_proof_covers_centres_that_run_either_way);
    tcase_add_test(tests, the_curve_at_the_cut_counts_in_part);
    tcase_add_loop_test(tests, six_polylines_close_to_a_tenth, 0, 2);
    tcase_add_test(tests, branching_closes_a_gap_that_multipliers_cannot);
    tcase_add_test(tests, the_exact_distance_alone_closes_the_gap);
    tcase_add_test(tests, better_centres_met_on_the_way_are_kept);
    tcase_add_test(tests, a_zero_optimum_gets_a_zero_bound);
    tcase_add_loop_test(tests, scale_offset_and_weights_do_not_spoil_the_proof, 0, 6);
    tcase_add_test(tests, hundreds_of_centres_get_a_useful_bound);
    tcase_add_test(tests, long_centres_get_a_useful_bound);
    tcase_add_loop_test(tests, a_known_optimum_is_approached_and_never_passed, 0, 15);
    tcase_add_loop_test(tests, poor_centres_do_not_lift_the_bound_past_a_known_optimum, 0, 3);
    tcase_add_loop_test(tests, a_curve_that_no_centre_can_follow_gets_a_bound, 0, 2);
    tcase_add_test(tests, more_time_is_said_to_help_when_work_ran_out);
    tcase_add_test(tests, a_very_long_curve_is_bounded_as_given);
    tcase_add_loop_test(tests, an_interrupted_proof_is_valid, 0, 6);
    tcase_add_test(tests, a_deadline_replaces_the_budget);
    tcase_add_loop_test(tests, the_thread_count_changes_nothing, 0, 3);
    tcase_add_loop_test(tests, failed_allocations_end_cleanly, 0, 2);
}
