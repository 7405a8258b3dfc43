/* All that is written about a result: in any locale, with failing memory, and to a failing output.
 */
#include "core/base/array.h"
#include "tests/support/suite.h"

#include <hausmeans.h>
#include <locale.h>
#include <math.h>
#include <string.h>

static const hm_point VERTICES[] = {{179.5, 10.5}, {-179.5, 10.5}, {179.5, 10.6}, {-179.5, 10.6},
                                    {179.5, 12.5}, {-179.5, 12.5}, {179.5, 12.7}, {-179.5, 12.7},
                                    {170.5, 40.5}, {171.5, 40.5}};
static const size_t STARTS[] = {0, 2, 4, 6, 8, 10};
static const hm_curves CURVES = {
    .count = 5, .vertices = VERTICES, .starts = STARTS, .units = HM_LONLAT};

static hm_result *solve(hm_units units)
{
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 2;
    options.threads = 1;
    hm_solve_options how;
    hm_solve_options_init(&how, sizeof how);
    how.trim = 0.2;
    how.certify = false;
    hm_curves curves = CURVES;
    curves.units = units;
    hm_clusterer *clusterer;
    hm_result *result;
    ASSERT_OK(hm_clusterer_create(&options, &clusterer, &err));
    ASSERT_OK(hm_clusterer_add(clusterer, &curves, &err));
    ASSERT_OK(hm_clusterer_solve(clusterer, &how, &result, &err));
    hm_clusterer_destroy(clusterer);
    return result;
}

static hm_status append(void *context, const void *bytes, size_t size, hm_error *err)
{
    return hm_bytes_append(context, bytes, size, err);
}

static hm_status write_everything(const hm_result *result, const hm_output *output, hm_error *err)
{
    hm_write_options how;
    hm_write_options_init(&how, sizeof how);
    how.format = HM_FORMAT_CSV;
    hm_plot_options page;
    hm_plot_options_init(&page, sizeof page);
    page.format = HM_PLOT_HTML;
    HM_TRY(hm_result_write(result, NULL, output, err));
    HM_TRY(hm_result_write(result, &how, output, err));
    HM_TRY(hm_result_write_typical(result, NULL, output, err));
    HM_TRY(hm_result_write_certificate(result, output, err));
    HM_TRY(hm_result_write_table(result, HM_TABLE_CLUSTERS, output, err));
    HM_TRY(hm_plot_write(result, NULL, output, err));
    return hm_plot_check(&page, NULL) == HM_OK ? hm_plot_write(result, &page, output, err) : HM_OK;
}

START_TEST(a_decimal_comma_changes_no_byte)
{
    hm_result *result = solve(HM_LONLAT);
    hm_bytes plain = {0}, german = {0};
    ASSERT_OK(write_everything(result, &(hm_output){&plain, append}, &err));
    (void)setlocale(LC_ALL, "de_DE"); /* built for the tests, where its source is installed */
    ASSERT_OK(write_everything(result, &(hm_output){&german, append}, &err));
    (void)setlocale(LC_ALL, "C");
    ck_assert(plain.size == german.size && memcmp(plain.data, german.data, plain.size) == 0);
    hm_bytes_free(&plain);
    hm_bytes_free(&german);
    hm_result_destroy(result);
}
END_TEST

static hm_status refuse(void *context, const void *bytes, size_t size, hm_error *err)
{
    (void)bytes, (void)size;
    return --*(int *)context < 0 ? hm_fail(err, HM_ERR_IO, "the disk is full") : HM_OK;
}

START_TEST(a_failed_write_is_passed_on)
{
    hm_result *result = solve(HM_LONLAT);
    int writes = _i;
    ASSERT_FAILS(write_everything(result, &(hm_output){&writes, refuse}, &err), HM_ERR_IO,
                 "disk is full");
    ck_assert_int_eq(writes, -1);
    hm_result_destroy(result);
}
END_TEST

static hm_status write_labels(void *context, const hm_labels *labels, hm_error *err)
{
    return hm_labels_write(labels, NULL, &(hm_output){context, append}, err);
}

static hm_status label_exactly(hm_result *result, hm_bytes *table, hm_error *err)
{
    hm_label_options how;
    hm_label_options_init(&how, sizeof how);
    how.keep_curves = how.details = true;
    how.threads = 1;
    hm_exact_pass *pass;
    HM_TRY(hm_exact_pass_create(&how, &pass, err));
    bool needs_curves;
    hm_status status = hm_exact_pass_count(pass, &CURVES, NULL, err);
    if (status == HM_OK)
        status = hm_exact_pass_begin(pass, result, &needs_curves, err);
    if (status == HM_OK)
        status = hm_exact_pass_finish(pass, &(hm_label_sink){table, write_labels}, err);
    hm_exact_pass_destroy(pass);
    return status;
}

static hm_status assign_to_written(const hm_result *result, hm_bytes *table, hm_error *err)
{
    hm_write_options how;
    hm_write_options_init(&how, sizeof how);
    how.cut_antimeridian = true;
    hm_bytes file = {0};
    hm_centres *centres = NULL;
    hm_assigner *assigner = NULL;
    hm_status status = hm_result_write(result, &how, &(hm_output){&file, append}, err);
    if (status == HM_OK)
        status = hm_centres_read("routes", file.data, file.size, NULL, &centres, err);
    if (status == HM_OK)
        status = hm_assigner_create(centres, NULL, &(hm_label_sink){table, write_labels}, &assigner,
                                    err);
    if (status == HM_OK)
        status = hm_assigner_add(assigner, &CURVES, NULL, err);
    hm_assigner_destroy(assigner);
    hm_centres_destroy(centres);
    hm_bytes_free(&file);
    return status;
}

/* The labels of the exact pass must be those that the written result gives. */
static hm_status use_result(void *result, hm_error *err)
{
    hm_bytes exact = {0}, assigned = {0}, written = {0};
    hm_status status = label_exactly(result, &exact, err);
    if (status == HM_OK)
        status = assign_to_written(result, &assigned, err);
    if (status == HM_OK)
        status = write_everything(result, &(hm_output){&written, append}, err);
    /* Check's assertions allocate, so they cannot be used while allocations fail. */
    if (status == HM_OK &&
        (exact.size != assigned.size || memcmp(exact.data, assigned.data, exact.size) != 0 ||
         !memmem(exact.data, exact.size, "\n4,-1,", 6)))
        status = hm_fail(err, HM_ERR_DATA, "the labels are wrong");
    hm_bytes_free(&exact);
    hm_bytes_free(&assigned);
    hm_bytes_free(&written);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    hm_result *result = solve(HM_LONLAT);
    assert_survives_failed_allocations(use_result, result);
    hm_result_destroy(result);
}
END_TEST

static hm_status move_to_the_equator(void *context, hm_point *points, size_t count, hm_error *err)
{
    (void)err;
    for (size_t i = 0; i < count; i++)
        points[i].y = *(double *)context;
    return HM_OK;
}

START_TEST(a_caller_can_place_planar_curves_on_the_map)
{
    hm_plot_options page;
    hm_plot_options_init(&page, sizeof page);
    page.format = HM_PLOT_HTML;
    page.to_degrees = move_to_the_equator;
    page.context = &(double){_i ? INFINITY : 0};
    hm_result *result = solve(HM_PLANAR);
    hm_bytes text = {0};
    ASSERT_OK(hm_plot_write(result, &page, &(hm_output){&text, append}, &err));
    const char *view = _i ? "{\"view\": \"plane\"" : "{\"view\": \"map\"";
    ck_assert_ptr_nonnull(memmem(text.data, text.size, view, strlen(view)));
    hm_bytes_free(&text);
    hm_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_decimal_comma_changes_no_byte);
    tcase_add_loop_test(tests, a_failed_write_is_passed_on, 0, 6);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_loop_test(tests, a_caller_can_place_planar_curves_on_the_map, 0, 2);
}
