/* The search's single-precision distance and gradient, against the exact distance. */
#include "core/base/cpu.h"
#include "core/geometry/hausdorff.h"
#include "core/search/distance/kernel.h"
#include "tests/support/awkward_curves.h"
#include "tests/support/normal.h"
#include "tests/support/suite.h"

#include <stdlib.h>

enum { MOST_VERTICES = 10, ROUNDS = 200 };

typedef struct {
    hm_point centre[MOST_VERTICES], curves[HM_BLOCK][MOST_VERTICES];
    hm_block block;
} sample;

static void draw(sample *s, hm_random *random, awkward_kind kind)
{
    s->block = (hm_block){.longest = MOST_VERTICES, .scale = 1, .wants_contacts = true};
    s->block.directed = hm_random_below(random, 3) == 0;
    s->block.centre =
        awkward_curve(random, kind, s->centre, 2 + hm_random_below(random, MOST_VERTICES - 1));
    for (size_t lane = 0; lane < HM_BLOCK; lane++) {
        size_t count = 1 + hm_random_below(random, MOST_VERTICES);
        s->block.curves[lane] = awkward_curve(random, kind, s->curves[lane], count);
        s->block.limits2[lane] = INFINITY;
    }
}

static hm_block_answer answer_of(hm_cpu level, const hm_block *block)
{
    void *scratch = aligned_alloc(HM_KERNEL_ALIGNMENT,
                                  hm_kernel_scratch_bytes(block->longest + block->centre.count));
    ck_assert_ptr_nonnull(scratch);
    hm_block_answer answer = {0};
    HM_FOR_CPU(level, hm_kernel)(block, scratch, &answer);
    free(scratch);
    return answer;
}

static double exact_distance2(const sample *s, size_t lane)
{
    return hm_metric2(s->block.curves[lane], s->block.centre, s->block.directed);
}

START_TEST(distances_are_within_the_tolerance_below_the_exact_ones)
{
    const double rounding = 1e-3;
    hm_random random = {1};
    for (int round = 0; round < ROUNDS; round++) {
        sample s;
        draw(&s, &random, (awkward_kind)_i);
        s.block.tolerance = round % 2 ? 0.02F : 1e-4F;
        hm_block_answer answer = answer_of(hm_cpu_level(), &s.block);
        for (size_t lane = 0; lane < HM_BLOCK; lane++) {
            double found = sqrtf(answer.distances2[lane]), exact = sqrt(exact_distance2(&s, lane));
            ck_assert_double_le(found, exact + rounding);
            ck_assert_double_ge(found * (1 + s.block.tolerance), exact - rounding);
        }
    }
}
END_TEST

START_TEST(a_farthest_point_inside_an_edge_is_found)
{
    const hm_point corner[] = {{130, 0}, {0, 0}, {0, 150}};
    const hm_point hook[] = {{10, 10}, {10, 150}, {130, 10}};
    hm_block block = {.centre = {corner, 3}, .longest = 3, .scale = 1};
    for (size_t lane = 0; lane < HM_BLOCK; lane++) {
        block.curves[lane] = (hm_line){hook, 3};
        block.limits2[lane] = INFINITY;
    }
    ck_assert_double_eq_tol(sqrtf(answer_of(hm_cpu_level(), &block).distances2[0]), 970.0 / 13,
                            1e-3);
}
END_TEST

/* A folded centre along noisy tracks has a local farthest point next to most of their vertices. The
 * longer tracks also have too many vertex pairs for the kernel to keep. */
START_TEST(long_edges_along_many_short_ones_are_measured_in_full)
{
    enum { MOST = 400 };
    static hm_point tracks[HM_BLOCK][MOST];
    const size_t count = _i ? MOST : 24;
    hm_random random = {5};
    for (int round = 0; round < 4; round++) {
        hm_point centre[5];
        for (size_t v = 0; v < 5; v++)
            centre[v] = (hm_point){(double)(v % 2) * 1000, 2 * random_normal(&random)};
        hm_block block = {.centre = {centre, 5}, .longest = count, .scale = 1, .tolerance = 1e-4F};
        for (size_t lane = 0; lane < HM_BLOCK; lane++) {
            for (size_t v = 0; v < count; v++)
                tracks[lane][v] =
                    (hm_point){1000.0 * (double)v / (double)(count - 1), random_normal(&random)};
            block.curves[lane] = (hm_line){tracks[lane], count};
            block.limits2[lane] = INFINITY;
        }
        hm_block_answer answer = answer_of(hm_cpu_level(), &block),
                        plain = answer_of(HM_CPU_PORTABLE, &block);
        for (size_t lane = 0; lane < HM_BLOCK; lane++) {
            ck_assert_float_eq(answer.distances2[lane], plain.distances2[lane]);
            ck_assert_double_eq_tol(sqrtf(answer.distances2[lane]),
                                    sqrt(hm_hausdorff2(block.curves[lane], block.centre)), 2e-3);
        }
    }
}
END_TEST

/* The rate at which the contacts say that the squared distance grows as the vertices move. */
static double predicted_slope(const hm_block_answer *answer, size_t lane, const hm_point *moves)
{
    double slope = 0;
    for (const hm_contacts *c = answer->contacts; c < answer->contacts + HM_CONTACTS; c++) {
        const hm_point *ends = moves + (size_t)c->position[lane];
        double t = c->position[lane] - floorf(c->position[lane]);
        slope += 2 * c->x[lane] * ((1 - t) * ends[0].x + t * ends[1].x) +
                 2 * c->y[lane] * ((1 - t) * ends[0].y + t * ends[1].y);
    }
    return slope;
}

START_TEST(contacts_give_the_gradient)
{
    const double step = 1e-5;
    hm_random random = {2};
    size_t wrong = 0;
    for (int round = 0; round < ROUNDS; round++) {
        sample s;
        draw(&s, &random, SCATTERED);
        hm_block_answer answer = answer_of(hm_cpu_level(), &s.block);
        hm_point moves[MOST_VERTICES + 1] = {{0}}, moved[MOST_VERTICES];
        for (size_t i = 0; i < s.block.centre.count; i++) {
            moves[i] = (hm_point){random_normal(&random), random_normal(&random)};
            moved[i] =
                (hm_point){s.centre[i].x + step * moves[i].x, s.centre[i].y + step * moves[i].y};
        }
        for (size_t lane = 0; lane < HM_BLOCK; lane++) {
            double before = exact_distance2(&s, lane);
            double after = hm_metric2(s.block.curves[lane], (hm_line){moved, s.block.centre.count},
                                      s.block.directed);
            wrong += fabs((after - before) / step - predicted_slope(&answer, lane, moves)) >
                     0.01 * sqrt(before);
        }
    }
    /* The distance has kinks, and a few pairs lie next to one. */
    ck_assert_uint_le(wrong, ROUNDS * HM_BLOCK / 200);
}
END_TEST

static void assert_same_lane(const hm_block_answer *a, const hm_block_answer *b, size_t lane,
                             float limit2)
{
    ck_assert_float_eq(a->distances2[lane], b->distances2[lane]);
    for (size_t c = 0; c < HM_CONTACTS && a->distances2[lane] < limit2; c++) {
        ck_assert_float_eq(a->contacts[c].position[lane], b->contacts[c].position[lane]);
        ck_assert_float_eq(a->contacts[c].x[lane], b->contacts[c].x[lane]);
        ck_assert_float_eq(a->contacts[c].y[lane], b->contacts[c].y[lane]);
    }
}

START_TEST(every_cpu_path_gives_the_same_bits_and_keeps_to_the_limits)
{
    hm_random random = {3};
    for (int round = 0; round < ROUNDS; round++) {
        sample s;
        draw(&s, &random, (awkward_kind)_i);
        hm_block_answer unlimited = answer_of(HM_CPU_PORTABLE, &s.block);
        double reach = 3 * hm_random_uniform(&random);
        for (size_t lane = 0; lane < HM_BLOCK; lane++)
            s.block.limits2[lane] =
                (float)(unlimited.distances2[lane] * reach * hm_random_uniform(&random));
        hm_block_answer plain = answer_of(HM_CPU_PORTABLE, &s.block);
        for (size_t lane = 0; lane < HM_BLOCK; lane++)
            ck_assert_float_eq(fminf(plain.distances2[lane], s.block.limits2[lane]),
                               fminf(unlimited.distances2[lane], s.block.limits2[lane]));
        for (hm_cpu level = HM_CPU_AVX2; level <= hm_cpu_level(); level++) {
            hm_block_answer fast = answer_of(level, &s.block);
            for (size_t lane = 0; lane < HM_BLOCK; lane++)
                assert_same_lane(&plain, &fast, lane, s.block.limits2[lane]);
            ck_assert_uint_eq(plain.curve_splits, fast.curve_splits);
            ck_assert_uint_eq(plain.centre_splits, fast.centre_splits);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, distances_are_within_the_tolerance_below_the_exact_ones, 0,
                        AWKWARD_KINDS);
    tcase_add_test(tests, a_farthest_point_inside_an_edge_is_found);
    tcase_add_loop_test(tests, long_edges_along_many_short_ones_are_measured_in_full, 0, 2);
    tcase_add_test(tests, contacts_give_the_gradient);
    tcase_add_loop_test(tests, every_cpu_path_gives_the_same_bits_and_keeps_to_the_limits, 0,
                        AWKWARD_KINDS);
}
