/* The pair inequalities and the floors, against the exact distance. */
#include "core/certificate/pairs/cut_choice.h"
#include "core/certificate/pairs/tree.h"
#include "core/certificate/relaxation/floors.h"
#include "core/geometry/hausdorff.h"
#include "tests/support/proof_checks.h"
#include "tests/support/suite.h"

enum { MOST_CURVES = 40, SEEDS = 48, CUTS = 10, ROUNDS = 6, SEGMENTS = 3 };

typedef struct {
    hm_random random;
    hm_batch set, centres;
    hm_problem problem;
    hm_scaling scaling;
    hm_budget budget;
    hm_feature features[HM_PAIR_FEATURES];
    hm_pair_table table;
    double scaled[MOST_CURVES], real[MOST_CURVES]; /* multipliers, by slot and by curve */
} bench;

static void unscale_multipliers(bench *b)
{
    for (size_t slot = 0; slot < b->table.count; slot++)
        b->real[b->table.curves[slot]] =
            hm_unscaled_multiplier(&b->scaling, b->table.curves[slot], b->scaled[slot]);
}

/* Half the sets are awkward. In the others the first centre is the best, and every inequality
 * between opposite curves is tight. */
static void set_up(bench *b, uint64_t seed, hm_cpu cpu)
{
    *b = (bench){.random = {seed},
                 .problem = {.k = 2, .segments = SEGMENTS, .directed = seed % 3 == 0},
                 .budget = hm_budget_start(NULL, INFINITY, 1)};
    b->centres = scattered_set(seed, 2, SEGMENTS + 1);
    hm_curves centres = hm_batch_view(&b->centres);
    if (seed % 2) {
        b->set = awkward_set(seed / 2, MOST_CURVES, 7);
        ck_assert_ptr_nonnull(b->set.vertices);
        b->set.vertices[0].x += 1; /* so that the curves are never all one point */
    } else {
        add_translates(&b->set, hm_line_at(&centres, 0), 1 + (seed / 2 % (MOST_CURVES / 2)),
                       &b->random);
    }

    b->problem.curves = hm_batch_view(&b->set);
    ck_assert(hm_scaling_init(&b->scaling, &b->problem, 1000));
    for (size_t j = 0; j < HM_PAIR_FEATURES; j++) {
        double angle = 2 * M_PI * hm_random_uniform(&b->random);
        b->features[j] = (hm_feature){
            (hm_feature_kind)(j % (b->problem.directed ? HM_END + 1 : HM_LANDMARK + 1)),
            {0.999 * cos(angle), 0.999 * sin(angle)}};
    }
    hm_pair_plan plan = {&centres, b->features, NULL, seed % 5 ? MOST_CURVES : 12, cpu, INFINITY};
    ASSERT_OK(hm_pair_table_init(&b->table, &b->scaling, &plan, &b->budget, &err));
    /* Exactly, by vertices, or only in part. */
    hm_pair_table_measure(&b->table, seed % 7 < 4 ? INFINITY : 2e4 * (double)(seed % 7), NULL,
                          &b->budget);
    for (size_t slot = 0; slot < b->table.count; slot++)
        b->scaled[slot] = hm_min(
            b->table.nearest[slot] * (seed % 4 ? 0.7 + (2 * hm_random_uniform(&b->random)) : 6), 8);
    unscale_multipliers(b);
}

static void tear_down(bench *b)
{
    hm_pair_table_free(&b->table);
    hm_batch_free(&b->set);
    hm_batch_free(&b->centres);
}

static double distance_to(const bench *b, size_t slot, hm_line line)
{
    return b->scaling.scale * sqrt(hm_metric2(hm_line_at(&b->problem.curves, b->table.curves[slot]),
                                              line, b->problem.directed));
}

START_TEST(no_stored_distance_exceeds_the_true_one)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        bench b;
        set_up(&b, seed, hm_cpu_level());
        size_t too_high = 0;
        for (size_t p = 0; p < b.table.count; p++)
            for (size_t q = 0; q < b.table.count; q++)
                too_high += hm_pair_distance(&b.table, p, q) >
                            distance_to(&b, q, hm_line_at(&b.problem.curves, b.table.curves[p]));
        ck_assert_uint_eq(too_high, 0);
        tear_down(&b);
    }
}
END_TEST

typedef enum { SOUND, LONG_DISTANCES, DEEP_FEATURE_CUTS, DEEP_CURVE_CUTS, DIRECTION_IGNORED } fault;

/* A cut that keeps the centre: the chosen one, or one that passes just by the centre. */
static hm_node_cut cut_around(bench *b, hm_node *node, hm_line centre, fault broken)
{
    hm_node_cut cut;
    bool chosen = hm_random_below(&b->random, 3) == 0 && hm_choose_cut(node, &cut);
    if (!chosen) {
        cut = (hm_node_cut){.of_curve = hm_random_below(&b->random, 2),
                            .upper = hm_random_below(&b->random, 2)};
        cut.index =
            (uint32_t)hm_random_below(&b->random, cut.of_curve ? b->table.count : HM_PAIR_FEATURES);
    }
    double value = cut.of_curve ? distance_to(b, cut.index, centre)
                                : hm_feature_of(&b->features[cut.index], &b->scaling, centre);
    if (chosen) {
        cut.upper = value >= cut.position;
        return cut;
    }
    cut.position = nextafterf((float)value, cut.upper ? -INFINITY : INFINITY);
    if (broken == (cut.of_curve ? DEEP_CURVE_CUTS : DEEP_FEATURE_CUTS))
        cut.position += cut.upper ? 0.02F : -0.02F;
    return cut;
}

static void lengthen_distances(const hm_pair_table *table)
{
    for (size_t p = 0; p < table->count; p++)
        for (size_t i = 0; i < hm_pair_group_of(table, p)->row_size; i++) {
            uint16_t *packed = hm_pair_distances(table, p) + i;
            *packed = hm_pack_distance(1.02F * hm_unpack_distance(*packed));
        }
}

/* Follows the first centre down the tree, and writes the bound after each cut. */
static void descend(bench *b, fault broken, double *bounds)
{
    hm_curves centres = hm_batch_view(&b->centres);
    hm_node node;
    ASSERT_OK(hm_node_init(&node, &b->table, b->scaled, &err));
    hm_node_start(&node);
    for (size_t i = 0; i < CUTS; i++) {
        bounds[i] = node.bound;
        for (int round = 0; round < ROUNDS; round++) {
            hm_node_improve(&node);
            bounds[i] = hm_min(node.bound, bounds[i]);
        }
        hm_node_narrow(&node, cut_around(b, &node, hm_line_at(&centres, 0), broken));
        if (i == CUTS / 2)
            hm_node_start(&node);
    }
    hm_node_free(&node);
}

static size_t count_false_claims(fault broken)
{
    size_t false_claims = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        bench b;
        set_up(&b, seed, hm_cpu_level());
        if (broken == LONG_DISTANCES)
            lengthen_distances(&b.table);
        double bounds[CUTS];
        descend(&b, broken, bounds);
        b.problem.directed &= broken != DIRECTION_IGNORED;
        hm_curves centres = hm_batch_view(&b.centres);
        double gain = gain_of(&b.problem, b.real, hm_line_at(&centres, 0)) / b.scaling.cost_unit;
        for (size_t i = 0; i < CUTS; i++)
            false_claims += !(bounds[i] >= gain);
        tear_down(&b);
    }
    return false_claims;
}

START_TEST(no_centre_in_a_box_gains_more_than_its_bound)
{
    ck_assert_uint_eq(count_false_claims(SOUND), 0);
}
END_TEST

START_TEST(the_check_catches_inequalities_broken_on_purpose)
{
    ck_assert_uint_gt(count_false_claims((fault)_i), 0);
}
END_TEST

START_TEST(every_instruction_set_gives_the_same_bits)
{
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        bench plain, fast;
        double plain_bounds[CUTS], fast_bounds[CUTS];
        set_up(&plain, seed, HM_CPU_PORTABLE);
        set_up(&fast, seed,
               seed / 2 % 2 || hm_cpu_level() < HM_CPU_AVX2 ? hm_cpu_level() : HM_CPU_AVX2);
        descend(&plain, SOUND, plain_bounds);
        descend(&fast, SOUND, fast_bounds);
        ck_assert_mem_eq(plain_bounds, fast_bounds, sizeof plain_bounds);
        tear_down(&plain);
        tear_down(&fast);
    }
}
END_TEST

/* The threshold is below the true gain, so the search has to lower multipliers or raise it. */
START_TEST(the_tree_bounds_the_gain_however_it_stops)
{
    bench b;
    set_up(&b, (uint64_t)_i, hm_cpu_level());
    hm_curves centres = hm_batch_view(&b.centres);
    hm_line centre = hm_line_at(&centres, 0);
    double gain = gain_of(&b.problem, b.real, centre) / b.scaling.cost_unit;
    hm_pair_tree *tree;
    ASSERT_OK(hm_pair_tree_create(&b.table, b.scaled, NULL, &b.budget, &tree, &err));
    hm_pair_tree_begin(tree, 1, 0.9 * gain, 0.01 * gain);
    for (int stop = 0; stop < 5; stop++) {
        hm_pair_tree_resume(tree, b.budget.spent + 4e5);
        unscale_multipliers(&b);
        ck_assert_double_ge(hm_pair_tree_bound(tree) * b.scaling.cost_unit,
                            gain_of(&b.problem, b.real, centre));
    }
    ck_assert_double_ge(hm_pair_tree_bound(tree) * b.scaling.cost_unit,
                        attack_gain(&b.problem, b.real, &b.random));
    hm_pair_tree_destroy(tree);
    tear_down(&b);
}
END_TEST

/* In real units. */
static double floor_of(const hm_batch *one, size_t segments, hm_cpu cpu)
{
    hm_problem problem = {.curves = hm_batch_view(one)};
    hm_scaling scaling;
    hm_budget budget = hm_budget_start(NULL, INFINITY, 1);
    double floor = 0;
    if (hm_scaling_init(&scaling, &problem, 1))
        ASSERT_OK(hm_curve_floor(&scaling, hm_line_at(&problem.curves, 0), segments, cpu, &budget,
                                 &floor, &err));
    return floor > 0 ? floor / scaling.scale : 0;
}

/* A centre, and a curve that wanders about it: the centre shows how low the floor must be. */
static size_t count_high_floors(size_t segments, size_t allowed_for)
{
    enum { MOST_STEPS = 60 };
    size_t too_high = 0;
    for (uint64_t seed = 0; seed < SEEDS / 3; seed++) {
        hm_random random = {seed};
        hm_batch centre = scattered_set(seed, 1, segments + 1), curve = {0};
        hm_point points[(MOST_ATTACK_SEGMENTS * MOST_STEPS) + 1];
        size_t steps = 1 + hm_random_below(&random, seed % 4 ? 6 : MOST_STEPS),
               count = (segments * steps) + 1;
        double noise = pow(10, (3 * hm_random_uniform(&random)) - 2);
        for (size_t i = 0; i < count; i++) {
            size_t edge = hm_min_size(i / steps, segments - 1);
            points[i] = hm_lerp(centre.vertices[edge], centre.vertices[edge + 1],
                                (double)(i - (edge * steps)) / (double)steps);
            points[i].y += i % 2 ? noise : -noise;
        }
        hm_line line = {points, count};
        ASSERT_OK(hm_batch_add_line(&curve, line, &err));
        double floor = floor_of(&curve, allowed_for, hm_cpu_level());
        ck_assert(seed > 3 || floor == floor_of(&curve, allowed_for, HM_CPU_PORTABLE));
        too_high += floor * floor > hm_hausdorff2(line, (hm_line){centre.vertices, segments + 1});
        hm_batch_free(&centre);
        hm_batch_free(&curve);
    }
    return too_high;
}

START_TEST(no_centre_is_nearer_than_the_floor)
{
    ck_assert_uint_eq(count_high_floors((size_t)_i, (size_t)_i), 0);
    /* With one point too few, the argument fails and so must the check. */
    ck_assert(_i == 1 || count_high_floors((size_t)_i, (size_t)_i - 1) > 0);
}
END_TEST

/* On an arc of 4 l edges, the best centre has its vertices half a sagitta outside. */
START_TEST(the_floor_of_an_arc_is_nearly_its_least_distance)
{
    size_t segments = (size_t)_i, edges = 4 * segments;
    hm_point arc[(4 * MOST_ATTACK_SEGMENTS) + 1], centre[MOST_ATTACK_SEGMENTS + 1];
    double radius = 2 / (1 + cos(0.5 / (double)segments));
    for (size_t i = 0; i <= edges; i++) {
        double angle = (double)i / (double)edges;
        arc[i] = (hm_point){cos(angle), sin(angle)};
        if (i % 4 == 0)
            centre[i / 4] = (hm_point){radius * cos(angle), radius * sin(angle)};
    }
    hm_batch curve = {0};
    ASSERT_OK(hm_batch_add_line(&curve, (hm_line){arc, edges + 1}, &err));
    double least = sqrt(hm_hausdorff2((hm_line){arc, edges + 1}, (hm_line){centre, segments + 1}));
    double floor = floor_of(&curve, segments, hm_cpu_level());
    ck_assert_double_le(floor, least);
    ck_assert_double_ge(floor, 0.9 * least);
    hm_batch_free(&curve);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, no_stored_distance_exceeds_the_true_one);
    tcase_add_test(tests, no_centre_in_a_box_gains_more_than_its_bound);
    tcase_add_loop_test(tests, the_check_catches_inequalities_broken_on_purpose, LONG_DISTANCES,
                        DIRECTION_IGNORED + 1);
    tcase_add_test(tests, every_instruction_set_gives_the_same_bits);
    tcase_add_loop_test(tests, the_tree_bounds_the_gain_however_it_stops, 0, 14);
    tcase_add_loop_test(tests, no_centre_is_nearer_than_the_floor, 1, MOST_ATTACK_SEGMENTS + 1);
    tcase_add_loop_test(tests, the_floor_of_an_arc_is_nearly_its_least_distance, 1,
                        MOST_ATTACK_SEGMENTS + 1);
}
