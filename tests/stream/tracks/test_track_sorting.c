/* The external sort and the collator, with so little memory that every path to disk is taken. */
#include "core/base/batch.h"
#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "stream/tracks/collator.h"
#include "stream/tracks/timeline.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

static const size_t MEMORIES[] = {1 << 9, 1 << 14, HM_COLLATOR_MEMORY};

START_TEST(the_sorter_is_stable_through_any_number_of_merges)
{
    enum { COUNT = 20000 };
    hm_sorter *sorter;
    ASSERT_OK(hm_sorter_create(MEMORIES[_i], &sorter, &err));
    for (int use = 0; use < 2; use++) {
        hm_random random = {(uint64_t)use};
        for (uint32_t i = 0; i < COUNT; i++)
            ASSERT_OK(hm_sorter_add(sorter, hm_mix(1, hm_random_below(&random, 300)), &i, sizeof i,
                                    &err));
        uint64_t last_key = 0, sum = 0;
        uint32_t last = 0, number;
        hm_sorted record;
        for (size_t i = 0; i < COUNT; i++, last_key = record.key, last = number) {
            ASSERT_OK(hm_sorter_next(sorter, &record, &err));
            memcpy(&number, record.payload.data, sizeof number);
            sum += number;
            if (record.key < last_key || (record.key == last_key && number <= last))
                ck_abort_msg("record %zu is out of order", i);
        }
        ck_assert_uint_eq(sum, (uint64_t)COUNT * (COUNT - 1) / 2);
        ASSERT_OK(hm_sorter_next(sorter, &record, &err));
        ck_assert_ptr_null(record.payload.data);
    }
    hm_sorter_destroy(sorter);
}

enum { MOST_ROWS = 12000 };

typedef struct {
    size_t track;
    hm_timed_point sample; /* x is the row's number */
} row;

typedef struct {
    size_t rows, tracks, longest_stretch, memory;
    bool timed;
    hm_pool *pool;
    row table[MOST_ROWS];
    hm_batch found;
    hm_timeline timeline;
    hm_curve curve;
} trial;

static trial *make_trial(size_t rows, size_t tracks, size_t longest_stretch, bool timed)
{
    trial *made = HM_NEW(trial, 1);
    *made = (trial){.rows = rows, .tracks = tracks, .timed = timed};
    hm_random random = {rows + tracks};
    for (size_t i = 0, left = 0, track = 0; i < rows; i++, left--) {
        if (left == 0) {
            left = 1 + hm_random_below(&random, longest_stretch);
            track = hm_random_below(&random, tracks);
        }
        double time = timed ? (double)hm_random_below(&random, 1000) - 500 : NAN;
        made->table[i] = (row){track, {{(double)i, 0}, time, i % 5 ? 0 : i, i % 7 ? 0 : i}};
    }
    return made;
}

static hm_status begin_track(void *context, hm_text key, double weight, hm_error *err)
{
    (void)err;
    ((trial *)context)->curve = (hm_curve){.weight = weight, .id = key};
    return HM_OK;
}

static hm_status take_points(void *context, const hm_timed_point *points, size_t count,
                             hm_error *err)
{
    return hm_timeline_add(&((trial *)context)->timeline, points, count, err);
}

static hm_status end_track(void *context, hm_error *err)
{
    static hm_point points[MOST_ROWS];
    trial *run = context;
    run->curve.line.points = points;
    for (size_t count = 1; count > 0;) {
        const hm_timed_point *sorted;
        HM_TRY(hm_timeline_next(&run->timeline, &sorted, &count, err));
        for (size_t i = 0; i < count; i++) {
            const hm_timed_point *given = &run->table[(size_t)sorted[i].point.x].sample;
            if (sorted[i].position != given->position || sorted[i].split != given->split)
                ck_abort_msg("row %g has lost its position or split", given->point.x);
            points[run->curve.line.count++] = sorted[i].point;
            run->curve.time = sorted[i].time;
        }
    }
    return hm_batch_add(&run->found, &run->curve, err);
}

static hm_text id_of(size_t track, char id[32])
{
    return (hm_text){id, (size_t)snprintf(id, 32, "%0*zu", (int)(track % 9 * 3) + 3, track / 9)};
}

static hm_status collate(void *context, hm_error *err)
{
    trial *run = context;
    hm_batch_free(&run->found);
    run->timeline.memory = run->memory / 4;
    hm_collator *collator;
    hm_status status = hm_collator_create(run->memory, &collator, err);
    if (status == HM_OK)
        hm_collator_use_pool(collator, run->pool);
    char id[32];
    for (size_t i = 0; status == HM_OK && i < run->rows; i++)
        status = hm_collator_add(collator, id_of(run->table[i].track, id), (double)i + 1,
                                 &run->table[i].sample, err);
    if (status == HM_OK)
        status = hm_collator_finish(
            collator, &(hm_group_sink){run, begin_track, take_points, end_track}, err);
    hm_timeline_free(&run->timeline);
    hm_collator_destroy(collator);
    return status;
}

/* The plain way: for each new track, look through all rows. */
static void collate_plainly(const trial *run, hm_batch *expected)
{
    static hm_point points[MOST_ROWS];
    static double times[MOST_ROWS];
    bool *seen = HM_NEW(bool, run->tracks);
    for (size_t first = 0; first < run->rows; first++) {
        size_t track = run->table[first].track, count = 0;
        if (seen[track])
            continue;
        seen[track] = true;
        for (size_t i = first; i < run->rows; i++) {
            if (run->table[i].track != track)
                continue;
            size_t at = count++;
            for (; at > 0 && times[at - 1] > run->table[i].sample.time; at--)
                points[at] = points[at - 1], times[at] = times[at - 1];
            points[at] = run->table[i].sample.point, times[at] = run->table[i].sample.time;
        }
        char id[32];
        hm_curve curve = {{points, count}, (double)first + 1, times[count - 1], id_of(track, id)};
        ASSERT_OK(hm_batch_add(expected, &curve, &err));
    }
    free(seen);
}

START_TEST(collating_agrees_with_the_plain_way_in_any_memory)
{
    static const size_t SHAPES[][2] = {{2, 3000}, {50, 1}, {1500, 1}, {1500, 9}}; /* ids, stretch */
    trial *run = make_trial(MOST_ROWS, SHAPES[_i / 2][0], SHAPES[_i / 2][1], _i % 2);
    hm_batch expected = {0};
    collate_plainly(run, &expected);
    ASSERT_OK(hm_pool_create(1 + (unsigned)_i % 3, &run->pool, &err));
    for (size_t i = 0; i < HM_COUNT_OF(MEMORIES); i++) {
        run->memory = 4 * MEMORIES[i];
        ASSERT_OK(collate(run, &err));
        ck_assert_uint_eq(run->found.count, expected.count);
        ck_assert(curves_begin(&run->found, &expected));
    }
    hm_pool_destroy(run->pool);
    hm_batch_free(&expected);
    hm_batch_free(&run->found);
    free(run);
}

START_TEST(collating_survives_failed_allocations)
{
    trial *run = make_trial(400, 60, 3, true);
    run->memory = 2048;
    assert_survives_failed_allocations(collate, run);
    hm_batch_free(&run->found);
    free(run);
}

START_TEST(a_missing_temporary_folder_is_named)
{
    trial *run = make_trial(400, 60, 3, true);
    run->memory = 2048;
    ASSERT_OK(hm_pool_create(1 + (unsigned)_i, &run->pool, &err));
    setenv("TMPDIR", "/no/such/folder", 1);
    ASSERT_FAILS(collate(run, &err), HM_ERR_IO, "temporary file in /no/such/folder");
    unsetenv("TMPDIR");
    hm_pool_destroy(run->pool);
    free(run);
}

START_TEST(ids_are_text_and_tracks_keep_their_first_appearance)
{
    assert_reads_as(hm_text_of("id,time,x,y\n007,2,1,1\n7,1,5,5\n007,1,0,0\n7,1,6,6\n"
                               "1372636858620000589,1,2,2\n1372636858620000588,1,3,3\n"),
                    NULL,
                    "planar: 007@2(0 0,1 1) 7@1(5 5,6 6) 1372636858620000589@1(2 2) "
                    "1372636858620000588@1(3 3)");
}

START_TEST(a_pause_or_a_jump_splits_a_track)
{
    hm_reader_options options = transcript_options();
    options.max_gap = 10;
    assert_reads_as(hm_text_of("id,time,x,y\na,21,2,0\na,0,0,0\na,10,1,0\na,22,3,0\n"), &options,
                    "planar: a@10(0 0,1 0) a@22(2 0,3 0)");
    options.max_jump = 5;
    assert_reads_as(hm_text_of("id,x,y\na,0,0\na,3,4\na,90,90\na,4,4\n"), &options,
                    "planar: a(0 0,3 4) a(90 90) a(4 4)");
    assert_reads_as(hm_text_of("LINESTRING(0 0,3 4,9 4,9 5)"), &options,
                    "planar: (0 0,3 4) (9 4,9 5)");
    options.max_jump = 3000; /* metres: 0.02 degrees are 2226 here, across the antimeridian too */
    assert_reads_as(hm_text_of("id,lon,lat\na,179.99,0\na,-179.99,0\na,-179.96,0\n"), &options,
                    "degrees: a(179.99 0,-179.99 0) a(-179.96 0)");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_sorter_is_stable_through_any_number_of_merges, 0, 3);
    tcase_add_loop_test(tests, collating_agrees_with_the_plain_way_in_any_memory, 0, 8);
    tcase_add_test(tests, collating_survives_failed_allocations);
    tcase_add_loop_test(tests, a_missing_temporary_folder_is_named, 0, 2);
    tcase_add_test(tests, ids_are_text_and_tracks_keep_their_first_appearance);
    tcase_add_test(tests, a_pause_or_a_jump_splits_a_track);
}
