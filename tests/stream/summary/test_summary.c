/* Saving and loading summaries. tests/cli/test_summaries.py spoils their fields one by one. */
#include "hausmeans/summary.h"
#include "tests/support/clusterers.h"
#include "tests/support/planted_curves.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <string.h>

static hm_bytes saved(const hm_clusterer *clusterer)
{
    hm_bytes bytes = {0};
    hm_output output = output_to_bytes(&bytes);
    ASSERT_OK(hm_summary_write(clusterer, &output, &err));
    return bytes;
}

static hm_status keep_copy(void *context, const hm_clusterer *summary, hm_error *err)
{
    return hm_clusterer_copy(summary, 1, context, err);
}

static hm_status refuse_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context, (void)curves;
    return hm_fail(err, HM_ERR_DATA, "curves, and not a summary");
}

/* The caller destroys `*out`, after a failure too. */
static hm_status load(hm_text bytes, hm_clusterer **out, hm_error *err)
{
    *out = NULL;
    hm_reader_options options = transcript_options();
    hm_reader *reader;
    HM_TRY(hm_reader_create(&options, &(hm_sink){out, refuse_curves, keep_copy, NULL, NULL},
                            &reader, err));
    hm_status status = read_and_finish(reader, "in", bytes, SIZE_MAX, err);
    hm_reader_destroy(reader);
    return status;
}

static bool are_same(hm_bytes a, hm_bytes b)
{
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

/* With all that a curve can carry. */
static hm_batch laden_curves(size_t count, hm_units units)
{
    hm_batch routes = plant_routes(4, 3, 0), plain = noisy_copies(&routes, count, true, 0);
    hm_curves view = hm_batch_view(&plain);
    hm_batch curves = {.units = units};
    for (size_t i = 0; i < hm_batch_vertex_total(&plain); i++)
        plain.vertices[i] = (hm_point){plain.vertices[i].x / 10 + 130, plain.vertices[i].y / 30};
    for (size_t i = 0; i < count; i++) {
        hm_curve curve = {
            hm_line_at(&view, i), 1 + (double)(i % 3), i % 4 ? (double)i : NAN, {"track", i % 6}};
        ASSERT_OK(hm_batch_add(&curves, &curve, &err));
    }
    hm_batch_free(&routes);
    hm_batch_free(&plain);
    return curves;
}

START_TEST(stopping_and_resuming_changes_nothing)
{
    static const size_t STOPS[] = {0, 1, 700, 5000, 5001, 9000, 14000};
    hm_batch curves = laden_curves(14000, _i % 2 ? HM_LONLAT : HM_PLANAR);
    hm_options options = options_with(4, _i == 0 ? 700 : 60, 5);
    options.window = (hm_span){_i == 2 ? HM_SPAN_SECONDS : HM_SPAN_NONE, 6000};
    options.half_life = (hm_span){_i == 3 ? HM_SPAN_CURVES : HM_SPAN_NONE, 2000};
    hm_clusterer *whole = clusterer_of(options, hm_batch_view(&curves));
    hm_clusterer *resumed = clusterer_of(options, part_of(&curves, 0, 0));
    for (size_t i = 0; i + 1 < HM_COUNT_OF(STOPS); i++) {
        hm_bytes bytes = saved(resumed);
        hm_clusterer_destroy(resumed);
        ASSERT_OK(load(text_of_bytes(&bytes), &resumed, &err));
        add_curves(resumed, part_of(&curves, STOPS[i], STOPS[i + 1] - STOPS[i]));
        hm_bytes_free(&bytes);
    }
    hm_bytes expected = saved(whole), found = saved(resumed);
    ck_assert(clusterers_agree(whole, resumed));
    ck_assert(are_same(expected, found));
    hm_bytes_free(&expected);
    hm_bytes_free(&found);
    hm_clusterer_destroy(whole);
    hm_clusterer_destroy(resumed);
    hm_batch_free(&curves);
}
END_TEST

/* Small, yet with every kind of record and a leaf. */
static hm_bytes small_summary(void)
{
    hm_batch curves = laden_curves(2, HM_PLANAR);
    hm_clusterer *clusterer = clusterer_of(options_with(2, 2, 0), hm_batch_view(&curves));
    for (size_t i = 0; i < 140; i++)
        add_curves(clusterer, hm_batch_view(&curves));
    hm_clusterer_count_skipped(clusterer, 3);
    hm_last_centres last = {hm_batch_view(&curves), (uint32_t[]){5, 2}, (uint32_t[]){0, 7}};
    hm_clusterer_count_dropped(clusterer, (uint64_t[HM_DROP_SLOTS]){4, 0, 9});
    hm_clusterer_set_auto(clusterer, true, false);
    ASSERT_OK(hm_clusterer_set_last_centres(clusterer, &last, &err));
    hm_bytes bytes = saved(clusterer);
    hm_clusterer_destroy(clusterer);
    hm_batch_free(&curves);
    return bytes;
}

START_TEST(the_last_centres_and_the_counts_come_back)
{
    hm_bytes bytes = small_summary();
    hm_batch expected = laden_curves(2, HM_PLANAR);
    hm_clusterer *loaded;
    ASSERT_OK(load(text_of_bytes(&bytes), &loaded, &err));
    hm_last_centres last = hm_clusterer_last_centres(loaded);
    ck_assert(last.centres.count == 2 && last.numbers[0] == 5 && last.numbers[1] == 2);
    ck_assert_mem_eq(last.centres.vertices, expected.vertices, 6 * sizeof(hm_point));
    ck_assert(last.generations[0] == 0 && last.generations[1] == 7);
    const hm_clusterer_info *info = hm_clusterer_describe(loaded);
    ck_assert_uint_eq(info->skipped, 3);
    ck_assert(info->dropped[0] == 4 && info->dropped[1] == 0 && info->dropped[2] == 9);
    ck_assert(info->auto_k && !info->auto_segments && !info->directed);
    hm_clusterer_destroy(loaded);
    hm_batch_free(&expected);
    hm_bytes_free(&bytes);
}
END_TEST

START_TEST(a_cut_at_any_byte_is_refused)
{
    hm_bytes bytes = small_summary();
    for (size_t size = 1; size < bytes.size; size++) {
        hm_clusterer *loaded;
        ASSERT_FAILS(load((hm_text){bytes.data, size}, &loaded, &err), HM_ERR_DATA, "in");
        ck_assert_ptr_null(loaded);
    }
    hm_bytes_free(&bytes);
}
END_TEST

START_TEST(a_flipped_bit_is_refused_or_harmless)
{
    hm_bytes bytes = small_summary();
    for (size_t bit = 0; bit<8 * bytes.size; bit += SHRINK> 1 ? 11 : 1) {
        hm_clusterer *loaded;
        hm_error error;
        bytes.data[bit / 8] ^= (char)(1 << bit % 8);
        hm_status status = load(text_of_bytes(&bytes), &loaded, &error);
        bytes.data[bit / 8] ^= (char)(1 << bit % 8);
        hm_bytes again = loaded ? saved(loaded) : (hm_bytes){0};
        ck_assert_msg(loaded ? are_same(bytes, again) : status == HM_ERR_DATA, "bit %zu", bit);
        hm_bytes_free(&again);
        hm_clusterer_destroy(loaded);
    }
    hm_bytes_free(&bytes);
}
END_TEST

static hm_status load_and_save(void *context, hm_error *err)
{
    hm_clusterer *loaded;
    hm_bytes bytes = {0};
    hm_output output = output_to_bytes(&bytes);
    hm_status status = load(text_of_bytes(context), &loaded, err);
    if (status == HM_OK)
        status = hm_summary_write(loaded, &output, err);
    hm_clusterer_destroy(loaded);
    hm_bytes_free(&bytes);
    return status;
}

START_TEST(failed_allocations_end_cleanly)
{
    hm_bytes bytes = small_summary();
    assert_survives_failed_allocations(load_and_save, &bytes);
    hm_bytes_free(&bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, stopping_and_resuming_changes_nothing, 0, 4);
    tcase_add_test(tests, the_last_centres_and_the_counts_come_back);
    tcase_add_test(tests, a_cut_at_any_byte_is_refused);
    tcase_add_test(tests, a_flipped_bit_is_refused_or_harmless);
    tcase_add_test(tests, failed_allocations_end_cleanly);
}
