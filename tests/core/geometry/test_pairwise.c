#include "core/geometry/earth.h"
#include "core/geometry/hausdorff.h"
#include "tests/core/geometry/awkward_batch.h"
#include "tests/support/suite.h"

enum { MANY = 139, FEW = 11 };

static hm_batch walks(size_t count, hm_units units)
{
    hm_random random = {count};
    hm_batch batch = awkward_batch(&random, WALK, count);
    batch.units = units;
    for (size_t i = 0; units == HM_LONLAT && i < hm_batch_vertex_total(&batch); i++)
        batch.vertices[i] = (hm_point){180 + batch.vertices[i].x / 100, batch.vertices[i].y / 100};
    return batch;
}

static hm_batch segments(size_t count, awkward_kind kind)
{
    hm_random random = {count};
    hm_batch batch = {0};
    hm_point ends[2];
    for (size_t i = 0; i < count; i++)
        ASSERT_OK(
            hm_batch_add_line(&batch, awkward_curve(&random, kind, ends, i % 9 ? 2 : 1), &err));
    return batch;
}

static hm_distance_options options_of(bool directed, unsigned threads)
{
    hm_distance_options options;
    hm_distance_options_init(&options, sizeof options);
    options.directed = directed;
    options.threads = threads;
    return options;
}

START_TEST(each_entry_is_the_distance_of_its_pair)
{
    bool directed = _i % 2;
    hm_batch many = _i < 2 ? walks(MANY, HM_PLANAR) : segments(MANY, _i / 2 - 1),
             few = walks(FEW, HM_PLANAR);
    hm_curves a = hm_batch_view(&few), b = hm_batch_view(&many);
    hm_distance_options options = options_of(directed, 3);
    static double across[FEW][MANY], within[MANY][MANY], paired[MANY - 1];
    ASSERT_OK(hm_curves_pairwise(&a, &b, 0, FEW, &options, *across, &err));
    ASSERT_OK(hm_curves_pairwise(&b, NULL, 0, MANY, &options, *within, &err));
    hm_curves earlier = hm_curves_slice(&b, 0, MANY - 1), later = hm_curves_slice(&b, 1, MANY - 1);
    ASSERT_OK(hm_curves_distance_with(&earlier, &later, &options, paired, &err));
    for (size_t j = 0; j < MANY; j++) {
        bool right = j == 0 || paired[j - 1] == within[j - 1][j];
        for (size_t i = 0; i < FEW; i++)
            right &=
                across[i][j] == sqrt(hm_metric2(hm_line_at(&a, i), hm_line_at(&b, j), directed));
        for (size_t i = 0; i <= j; i++)
            right &=
                within[i][j] == within[j][i] &&
                within[i][j] == sqrt(hm_metric2(hm_line_at(&b, i), hm_line_at(&b, j), directed));
        ck_assert_msg(right, "column %zu", j);
    }
    hm_batch_free(&many);
    hm_batch_free(&few);
}
END_TEST

START_TEST(blocks_of_rows_give_the_bits_of_one_call)
{
    hm_batch many = walks(MANY, HM_LONLAT), few = walks(FEW, HM_LONLAT);
    hm_curves a = hm_batch_view(&many), other = hm_batch_view(&few);
    const hm_curves *b = _i ? &other : NULL;
    hm_distance_options options = options_of(false, 1);
    static double whole[MANY * MANY], pieced[MANY * MANY];
    ASSERT_OK(hm_curves_pairwise(&a, b, 0, MANY, NULL, whole, &err));
    for (size_t row = 0; row < MANY; row += 30)
        ASSERT_OK(
            hm_curves_pairwise(&a, b, row, hm_min_size(30, MANY - row), &options, pieced, &err));
    ck_assert_mem_eq(pieced, whole, sizeof(double) * MANY * (b ? FEW : MANY));
    hm_curves one = hm_curves_slice(&a, 7, 1), another = hm_curves_slice(b ? b : &a, 9, 1);
    double metres;
    ASSERT_OK(hm_curves_distance(&one, &another, &metres, &err));
    ck_assert_double_eq_tol(whole[7 * (b ? FEW : MANY) + 9] / metres, 1, 1e-3);
    hm_batch_free(&many);
    hm_batch_free(&few);
}
END_TEST

START_TEST(more_rows_than_a_band_are_all_measured)
{
    enum { ROWS = 4100 };
    hm_batch rows = {0};
    for (size_t i = 0; i < ROWS; i++)
        ASSERT_OK(hm_batch_add_line(&rows, (hm_line){&(hm_point){(double)i, 0}, 1}, &err));
    hm_curves a = hm_batch_view(&rows), b = hm_curves_slice(&a, 0, 1);
    static double matrix[ROWS];
    ASSERT_OK(hm_curves_pairwise(&a, &b, 0, ROWS, NULL, matrix, &err));
    for (size_t i = 0; i < ROWS; i++)
        ck_assert_double_eq(matrix[i], (double)i);
    hm_batch_free(&rows);
}
END_TEST

static hm_status measure_both_ways(void *context, hm_error *err)
{
    double matrix[FEW * FEW];
    HM_TRY(hm_curves_distance_with(context, context, NULL, matrix, err));
    return hm_curves_pairwise(context, NULL, 0, FEW, NULL, matrix, err);
}

START_TEST(bad_arguments_and_failed_allocations_end_cleanly)
{
    hm_batch few = walks(FEW, HM_LONLAT);
    hm_curves a = hm_batch_view(&few), planar = a;
    planar.units = HM_PLANAR;
    assert_survives_failed_allocations(measure_both_ways, &a);
    hm_distance_options options = options_of(false, 1), unset = {0};
    options.origin = &(hm_point){0, 91};
    ASSERT_FAILS(hm_curves_pairwise(&a, NULL, 0, 1, &options, NULL, &err), HM_ERR_DATA, "origin");
    ASSERT_FAILS(hm_curves_pairwise(&a, NULL, 0, 1, &unset, NULL, &err), HM_ERR_ARGUMENT, "_init");
    ASSERT_FAILS(hm_curves_pairwise(&a, NULL, 1, FEW, NULL, NULL, &err), HM_ERR_ARGUMENT, "past");
    ASSERT_FAILS(hm_curves_pairwise(&a, &planar, 0, 1, NULL, NULL, &err), HM_ERR_DATA, "mixed");
    ASSERT_OK(hm_curves_pairwise(&a, NULL, FEW, 0, NULL, NULL, &err));
    hm_batch_free(&few);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_entry_is_the_distance_of_its_pair, 0, 2 + 2 * AWKWARD_KINDS);
    tcase_add_loop_test(tests, blocks_of_rows_give_the_bits_of_one_call, 0, 2);
    tcase_add_test(tests, more_rows_than_a_band_are_all_measured);
    tcase_add_test(tests, bad_arguments_and_failed_allocations_end_cleanly);
}
