/* What the kernels and the box search claim about a box, against the exact distance inside it. */
#include "core/certificate/gain/box_search.h"
#include "core/certificate/relaxation/feature_choice.h"
#include "core/certificate/relaxation/vertex_space.h"
#include "tests/support/proof_checks.h"
#include "tests/support/suite.h"

#include <string.h>

enum { MOST_CURVES = 20, MOST_SLOTS = 24, MOST_DIMENSIONS = 16, SEEDS = 60 };
enum { BOXES = 12, POINTS_IN_A_BOX = 10 };

typedef enum { OUTLINES, FEATURES, EXACT } space_kind;

static const struct {
    space_kind kind;
    size_t vertices, segments, feature_set;
    bool directed;
} setups[] = {{OUTLINES, 2, 1, 0, false}, {OUTLINES, 9, 1, 0, false}, {OUTLINES, 2, 2, 0, false},
              {OUTLINES, 3, 2, 0, false}, {OUTLINES, 7, 3, 0, false}, {FEATURES, 2, 1, 0, false},
              {FEATURES, 6, 4, 1, false}, {FEATURES, 6, 4, 2, false}, {FEATURES, 6, 4, 7, false},
              {OUTLINES, 2, 1, 0, true},  {OUTLINES, 9, 1, 0, true},  {OUTLINES, 2, 2, 0, true},
              {OUTLINES, 7, 3, 0, true},  {FEATURES, 6, 4, 3, true},  {EXACT, 5, 4, 0, false},
              {EXACT, 5, 4, 0, true}};

/* Places in that list. */
enum {
    SEGMENTS = 0,
    POLYLINES_TO_SEGMENT = 1,
    POLYLINES = 3,
    SIX_FEATURES = 6,
    DIRECTED_SEGMENTS = 9,
    DIRECTED_POLYLINES = 12,
    DIRECTED_FEATURES = 13,
    ANY_CENTRE = 14
};

typedef struct {
    hm_random random;
    hm_batch set;
    hm_problem problem;
    hm_scaling scaling;
    hm_budget budget;
    hm_space space;
    double multipliers[MOST_CURVES]; /* in real units, by curve */
    hm_multipliers prepared;
    hm_probe probe;
} bench;

static void make_space(bench *b, int setup, hm_cpu cpu)
{
    if (setups[setup].kind == OUTLINES) {
        ASSERT_OK(hm_outline_space(&b->space, &b->scaling, b->problem.segments,
                                   (hm_row_detail){5, 3, 2}, cpu, &b->budget, &err));
    } else if (setups[setup].kind == EXACT) {
        ASSERT_OK(hm_exact_space(&b->space, &b->scaling, b->problem.segments, &err));
    } else {
        hm_feature features[HM_MOST_FEATURES];
        for (size_t j = 0; j < HM_MOST_FEATURES; j++) {
            double angle = 2 * M_PI * hm_random_uniform(&b->random);
            features[j] = (hm_feature){
                (hm_feature_kind)(j % (setups[setup].directed ? HM_END + 1 : HM_LANDMARK + 1)),
                {0.999 * cos(angle), 0.999 * sin(angle)}};
        }
        ASSERT_OK(hm_feature_space(&b->space, &b->scaling, features,
                                   hm_feature_set_size(setups[setup].feature_set), cpu, &b->budget,
                                   &err));
    }
}

/* In half the sets one curve alone can gain, so that no curve's slack can hide another's fault. */
static void set_up(bench *b, int setup, uint64_t seed, hm_cpu cpu)
{
    *b =
        (bench){.random = {seed},
                .set = awkward_set(seed, seed % 4 < 2 ? 2 : MOST_CURVES, setups[setup].vertices),
                .problem = {.segments = setups[setup].segments, .directed = setups[setup].directed},
                .budget = hm_budget_start(NULL, INFINITY, 1)};
    b->set.vertices[0].x += 1; /* so that the curves are never all one point */
    b->problem.curves = hm_batch_view(&b->set);
    ck_assert(hm_scaling_init(&b->scaling, &b->problem, 1000));
    make_space(b, setup, cpu);
    double multipliers[MOST_SLOTS] = {0};
    for (size_t slot = 0; slot < (b->problem.curves.count == 2 ? 1 : b->problem.curves.count);
         slot++) {
        multipliers[slot] = 2 * hm_random_uniform(&b->random);
        b->multipliers[b->space.curves[slot]] =
            hm_unscaled_multiplier(&b->scaling, b->space.curves[slot], multipliers[slot]);
    }
    ASSERT_OK(hm_multipliers_init(&b->prepared, &b->space, &err));
    ASSERT_OK(hm_probe_init(&b->probe, &b->space, &err));
    hm_multipliers_set(&b->prepared, multipliers);
}

static void tear_down(bench *b)
{
    hm_probe_free(&b->probe);
    hm_multipliers_free(&b->prepared);
    hm_space_free(&b->space);
    hm_batch_free(&b->set);
}

static double between(hm_random *random, double low, double high)
{
    return low + ((high - low) * hm_random_uniform(random));
}

/* A real centre near `around`, often at a corner of the cube of this radius. Writes where it is in
 * the space, and returns its exact gain in scaled units. */
static double draw_centre(bench *b, const hm_point *around, const double *radii, double *point)
{
    hm_point vertices[MOST_ATTACK_SEGMENTS + 1];
    bool corner = hm_random_uniform(&b->random) < 0.5;
    for (size_t j = 0; j < 2 * (b->problem.segments + 1); j++) {
        double move = between(&b->random, -1, 1);
        point[j] = (j % 2 ? around[j / 2].y : around[j / 2].x) +
                   (radii[j] * (corner ? copysign(1, move) : move));
    }
    for (size_t v = 0; v <= b->problem.segments; v++) {
        vertices[v] = hm_from_scaled(&b->scaling, (hm_point){point[2 * v], point[(2 * v) + 1]});
        hm_point rounded = hm_to_scaled(&b->scaling, vertices[v]);
        point[2 * v] = rounded.x;
        point[(2 * v) + 1] = rounded.y;
    }
    hm_line centre = {vertices, b->problem.segments + 1};
    if (!b->space.of_vertices)
        b->space.embed(&b->space, centre, point);
    return gain_of(&b->problem, b->multipliers, centre) / b->scaling.cost_unit;
}

/* Some centres, and the smallest box around them. */
typedef struct {
    double points[POINTS_IN_A_BOX][MOST_DIMENSIONS], gains[POINTS_IN_A_BOX];
    double low[MOST_DIMENSIONS], high[MOST_DIMENSIONS];
} sampled_box;

static sampled_box draw_box(bench *b)
{
    hm_line near =
        hm_line_at(&b->problem.curves, hm_random_below(&b->random, b->problem.curves.count));
    double size = pow(10, between(&b->random, -3, 0)), radii[MOST_DIMENSIONS];
    double shift = pow(10, between(&b->random, -1.5, 0));
    bool collapsed = hm_random_uniform(&b->random) < 0.15;
    hm_point around[MOST_ATTACK_SEGMENTS + 1];
    for (size_t v = 0; v <= b->problem.segments; v++) {
        around[v] = hm_to_scaled(
            &b->scaling, near.points[collapsed ? 0 : v * (near.count - 1) / b->problem.segments]);
        around[v].x += between(&b->random, -shift, shift);
        around[v].y += between(&b->random, -shift, shift);
    }
    for (size_t j = 0; j < MOST_DIMENSIONS; j++)
        radii[j] = size * hm_random_uniform(&b->random);
    sampled_box box = {0};
    for (size_t i = 0; i < POINTS_IN_A_BOX; i++) {
        box.gains[i] = draw_centre(b, around, radii, box.points[i]);
        for (size_t j = 0; j < b->space.dimensions; j++) {
            box.low[j] = i ? hm_min(box.low[j], box.points[i][j]) : box.points[i][j];
            box.high[j] = i ? hm_max(box.high[j], box.points[i][j]) : box.points[i][j];
        }
    }
    return box;
}

static void probe_box(bench *b, const sampled_box *box)
{
    hm_probe_gather(&b->probe, &b->prepared, box->low, box->high);
    hm_probe_box(&b->probe, &b->space, box->low, box->high);
}

/* The least of all that the answered probe claims about a point. */
static double claimed_at(const bench *b, const sampled_box *box, const double *point, double drop)
{
    const hm_probe *probe = &b->probe;
    double peak = hm_probe_peak(probe, b->space.dimensions), paraboloid = probe->level;
    double claim = probe->count ? hm_min(peak, probe->constant_bound) : 0;
    for (size_t j = 0; j < b->space.dimensions; j++) {
        double move = point[j] - probe->middle[j], low = box->low[j], high = box->high[j];
        paraboloid += move * (probe->slope[j] - (probe->curvature[j] * move));
        hm_probe_contract(probe, j, drop, &low, &high);
        if (point[j] < low || point[j] > high)
            claim = hm_min(claim, peak - drop);
    }
    return hm_min(claim, paraboloid);
}

typedef void (*sabotage)(bench *b);

static size_t count_false_claims(int setup, sabotage spoil)
{
    size_t false_claims = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        bench b;
        set_up(&b, setup, seed, hm_cpu_level());
        if (spoil)
            spoil(&b);
        for (int round = 0; round < BOXES; round++) {
            sampled_box box = draw_box(&b);
            probe_box(&b, &box);
            double drop = hm_probe_peak(&b.probe, b.space.dimensions) - box.gains[0];
            for (size_t i = 0; i < POINTS_IN_A_BOX; i++)
                false_claims += box.gains[i] - (1e-13 * b.prepared.sums.total) >
                                claimed_at(&b, &box, box.points[i], hm_max(drop, 1e-30));
        }
        tear_down(&b);
    }
    return false_claims;
}

START_TEST(no_point_of_a_box_gains_more_than_is_claimed)
{
    ck_assert_uint_eq(count_false_claims(_i, NULL), 0);
}
END_TEST

static hm_probe_kernel sound_kernel;

static void bound_a_smaller_box(const hm_space *space, hm_probe *probe)
{
    for (size_t j = 0; j < space->dimensions; j++)
        probe->radius[j] *= 0.7;
    sound_kernel.bound(space, probe);
}

static void bound_by_the_tangent_plane(const hm_space *space, hm_probe *probe)
{
    sound_kernel.bound(space, probe);
    probe->level = probe->gain;
}

static void shrink_boxes(bench *b)
{
    sound_kernel = b->space.kernel;
    b->space.kernel.bound = bound_a_smaller_box;
}

static void drop_remainders(bench *b)
{
    sound_kernel = b->space.kernel;
    b->space.kernel.bound = bound_by_the_tangent_plane;
}

static void forget_simplification(bench *b)
{
    for (size_t slot = 0; slot < hm_space_slots(&b->space); slot++)
        *hm_space_row(&b->space, slot) = 0;
}

/* The ends then count against a distance that ignores them. */
static void forget_direction(bench *b)
{
    b->problem.directed = false;
}

START_TEST(the_check_catches_bounds_broken_on_purpose)
{
    ck_assert_uint_gt(count_false_claims(DIRECTED_SEGMENTS, shrink_boxes), 0);
    ck_assert_uint_gt(count_false_claims(DIRECTED_POLYLINES, forget_direction), 0);
    ck_assert_uint_gt(count_false_claims(DIRECTED_FEATURES, forget_direction), 0);
    ck_assert_uint_gt(count_false_claims(SEGMENTS, shrink_boxes), 0);
    ck_assert_uint_gt(count_false_claims(SIX_FEATURES, shrink_boxes), 0);
    ck_assert_uint_gt(count_false_claims(ANY_CENTRE, shrink_boxes), 0);
    ck_assert_uint_gt(count_false_claims(SEGMENTS, drop_remainders), 0);
    ck_assert_uint_gt(count_false_claims(POLYLINES, drop_remainders), 0);
    ck_assert_uint_gt(count_false_claims(POLYLINES_TO_SEGMENT, forget_simplification), 0);
}
END_TEST

static double mean_excess(double radius)
{
    double excess = 0;
    for (uint64_t seed = 2; seed < SEEDS; seed += 12) {
        bench b;
        set_up(&b, SEGMENTS, seed, hm_cpu_level());
        for (size_t slot = 0; slot < MOST_CURVES; slot++) {
            sampled_box box;
            hm_space_seed(&b.space, slot, box.points[0]);
            for (size_t j = 0; j < b.space.dimensions; j++) {
                box.low[j] = box.points[0][j] + between(&b.random, -0.2, 0.2);
                box.high[j] = box.low[j] + (2 * radius);
            }
            probe_box(&b, &box);
            excess += (b.probe.level - b.probe.gain) / b.prepared.sums.total;
        }
        tear_down(&b);
    }
    return excess;
}

START_TEST(segment_bounds_are_of_the_second_order)
{
    ck_assert_double_gt(mean_excess(0.004), 0);
    ck_assert_double_lt(mean_excess(0.004), mean_excess(0.04) / 50);
}
END_TEST

static void assert_same_answers(const bench *a, const bench *b, const double *point)
{
    size_t bytes = a->space.dimensions * sizeof(double);
    ck_assert_uint_eq(a->probe.count, b->probe.count);
    ck_assert(a->probe.gain == b->probe.gain && a->probe.weight == b->probe.weight);
    ck_assert(a->probe.level == b->probe.level &&
              a->probe.constant_bound == b->probe.constant_bound);
    ck_assert_mem_eq(a->probe.slope, b->probe.slope, bytes);
    ck_assert_mem_eq(a->probe.curvature, b->probe.curvature, bytes);
    double first[HM_BLOCK_SLOTS], second[HM_BLOCK_SLOTS];
    a->space.kernel.measure(&a->space, point, 0, first);
    b->space.kernel.measure(&b->space, point, 0, second);
    ck_assert_mem_eq(first, second, sizeof first);
}

START_TEST(every_instruction_set_gives_the_same_bits)
{
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        bench plain, fast;
        set_up(&plain, _i, seed, HM_CPU_PORTABLE);
        set_up(&fast, _i, seed,
               seed % 2 || hm_cpu_level() < HM_CPU_AVX2 ? hm_cpu_level() : HM_CPU_AVX2);
        for (int round = 0; round < 4; round++) {
            sampled_box box = draw_box(&plain);
            probe_box(&plain, &box);
            probe_box(&fast, &box);
            assert_same_answers(&plain, &fast, box.points[0]);
        }
        tear_down(&plain);
        tear_down(&fast);
    }
}
END_TEST

/* Each box search is told that a gain below the true one is enough, or is cut short. */
START_TEST(a_box_search_bounds_the_gain_however_it_stops)
{
    static const int searched[] = {SEGMENTS, POLYLINES_TO_SEGMENT, SIX_FEATURES, DIRECTED_SEGMENTS};
    for (uint64_t seed = 0; seed < SEEDS / 6; seed++) {
        bench b;
        set_up(&b, searched[_i], seed, hm_cpu_level());
        double gain = attack_gain(&b.problem, b.multipliers, &b.random) / b.scaling.cost_unit;
        hm_box_search *search;
        ASSERT_OK(hm_box_search_create(&b.space, NULL, &b.budget, &search, &err));
        hm_box_search_begin(search, &b.prepared, b.space.root);
        hm_box_limits limits = {.threshold = 0.999 * gain, .violation = INFINITY};
        for (int stop = 0; stop < 6; stop++) {
            limits.deadline = b.budget.spent + 1e5;
            hm_box_result result = hm_box_search_resume(search, limits);
            ck_assert(!result.finished || result.bound > limits.threshold);
            ck_assert_double_ge(result.bound, gain);
        }
        hm_box_search_begin(search, &b.prepared, b.space.root);
        limits.deadline = INFINITY;
        limits.violation = 0.99 * gain;
        ck_assert_ptr_nonnull(hm_box_search_resume(search, limits).violator);
        hm_box_search_destroy(search);
        tear_down(&b);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_point_of_a_box_gains_more_than_is_claimed, 0,
                        (int)HM_COUNT_OF(setups));
    tcase_add_test(tests, the_check_catches_bounds_broken_on_purpose);
    tcase_add_test(tests, segment_bounds_are_of_the_second_order);
    tcase_add_loop_test(tests, every_instruction_set_gives_the_same_bits, 0, ANY_CENTRE);
    tcase_add_loop_test(tests, a_box_search_bounds_the_gain_however_it_stops, 0, 4);
}
