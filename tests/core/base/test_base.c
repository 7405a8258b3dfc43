#include "core/base/batch.h"
#include "core/base/pool.h"
#include "core/base/sized.h"
#include "tests/support/suite.h"

static const hm_point POINTS[] = {{0, 0}, {1, 2}, {3, 4}, {5, 6}, {7, 80}};
static const size_t STARTS[] = {0, 2, 3, 5}, ID_STARTS[] = {0, 3, 3, 4};
static const double WEIGHTS[] = {1, 2, 3};
static const hm_curves THREE = {3, POINTS, STARTS, WEIGHTS, NULL, "007b", ID_STARTS, HM_PLANAR};

START_TEST(a_batch_copies_a_slice_whole)
{
    hm_batch batch = {0};
    hm_curves tail = hm_curves_slice(&THREE, 1, 2);
    ASSERT_OK(hm_batch_add_all(&batch, &THREE, &err));
    ASSERT_OK(hm_batch_add_all(&batch, &tail, &err));
    hm_curves view = hm_batch_view(&batch);
    hm_curve last = hm_curve_at(&view, 4);
    ck_assert_uint_eq(view.count, 5);
    ck_assert_uint_eq(last.line.count, 2);
    ck_assert_double_eq(last.line.points[1].y, 80);
    ck_assert_double_eq(last.weight, 3);
    ck_assert_double_nan(last.time);
    ck_assert_uint_eq(last.id.size, 1);
    ck_assert_int_eq(last.id.data[0], 'b');
    hm_batch_free(&batch);
}
END_TEST

static hm_status fill_batch(void *context, hm_error *err)
{
    (void)context;
    hm_batch batch = {0};
    hm_status status = HM_OK;
    for (int i = 0; i < 20 && status == HM_OK; i++)
        status = hm_batch_add_all(&batch, &THREE, err);
    hm_batch_free(&batch);
    return status;
}

START_TEST(a_batch_survives_failed_allocations)
{
    assert_survives_failed_allocations(fill_batch, NULL);
}
END_TEST

START_TEST(a_bad_curve_is_named)
{
    ASSERT_OK(hm_curves_check(&THREE, 1, &err));
    hm_curves curves = THREE;
    curves.weights = (double[]){1, 0, 1};
    ASSERT_FAILS(hm_curves_check(&curves, 1, &err), HM_ERR_DATA, "curve 2: the weight is 0");
    curves = THREE;
    curves.starts = (size_t[]){0, 2, 2, 5};
    ASSERT_FAILS(hm_curves_check(&curves, 1, &err), HM_ERR_DATA, "curve 2: the curve has no");
    curves = THREE;
    hm_point points[5] = {[4] = {0, NAN}};
    curves.vertices = points;
    ASSERT_FAILS(hm_curves_check(&curves, 1, &err), HM_ERR_DATA, "curve 3: a coordinate is not");
    points[4].y = 91;
    curves.units = HM_LONLAT;
    ASSERT_FAILS(hm_curves_check(&curves, 1, &err), HM_ERR_DATA, "latitude 91");
}
END_TEST

static void count_visit(void *context, size_t index, unsigned worker)
{
    (void)worker;
    ((int *)context)[index]++;
}

START_TEST(a_pool_visits_each_index_once)
{
    hm_pool *pool;
    int visits[1000] = {0};
    ASSERT_OK(hm_pool_create((unsigned)_i, &pool, &err));
    for (size_t count = 0; count <= 1000; count++)
        hm_pool_for(pool, count, count_visit, visits);
    for (int i = 0; i < 1000; i++)
        ck_assert_int_eq(visits[i], 1000 - i);
    hm_pool_destroy(pool);
}
END_TEST

START_TEST(a_shorter_struct_takes_the_later_defaults)
{
    size_t full[3] = {0, 10, 20}, old[2];
    hm_sized_init(old, sizeof old, full, sizeof full);
    ck_assert_uint_eq(old[1], 10);
    old[1] = 11;
    ASSERT_OK(hm_sized_read(full, sizeof full, old, "init", &err));
    ck_assert_uint_eq(full[1], 11);
    ck_assert_uint_eq(full[2], 20);
    old[0] = 0;
    ASSERT_FAILS(hm_sized_read(full, sizeof full, old, "init", &err), HM_ERR_ARGUMENT, "init");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_batch_copies_a_slice_whole);
    tcase_add_test(tests, a_batch_survives_failed_allocations);
    tcase_add_test(tests, a_bad_curve_is_named);
    tcase_add_loop_test(tests, a_pool_visits_each_index_once, 0, 5);
    tcase_add_test(tests, a_shorter_struct_takes_the_later_defaults);
}
