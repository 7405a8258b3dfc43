#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "stream/tracks/live/assembler.h"
#include "stream/tracks/live/delta_coding.h"
#include "tests/support/normal.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

#define HEADER "id,time,x,y\n"

static hm_reader_options live_options(void)
{
    hm_reader_options options = transcript_options();
    options.live = true;
    return options;
}

static double awkward_value(hm_random *random)
{
    static const double SPECIAL[] = {0, -0.0, NAN, 1e15, -1e15, 5e-324, 1e300, 0.1 + 0.2};
    double whole = floor(random_normal(random) * pow(10, (double)hm_random_below(random, 16)));
    size_t kind = hm_random_below(random, 12);
    return kind == 0 ? SPECIAL[hm_random_below(random, HM_COUNT_OF(SPECIAL))]
                     : whole / pow(10, (double)kind - 1);
}

START_TEST(packed_points_come_back_bit_for_bit)
{
    hm_random random = {1};
    hm_delta_base packing = HM_DELTA_START, unpacking = HM_DELTA_START;
    for (size_t i = 0; i < 50000; i++) {
        hm_timed_point given = {.point = {awkward_value(&random), awkward_value(&random)},
                                .time = awkward_value(&random)};
        hm_timed_point back = {0};
        unsigned char packed[HM_MAX_ENCODED_POINT];
        if (i % 8 == 0)
            packing = unpacking = HM_DELTA_START;
        size_t size = hm_delta_encode(&packing, &given, packed);
        if (hm_delta_decode(&unpacking, packed, &back) != size ||
            memcmp((const void *)&given, (const void *)&back, sizeof back) != 0)
            ck_abort_msg("sample %zu has changed", i);
    }
    unsigned char packed[HM_MAX_ENCODED_POINT];
    packing = (hm_delta_base){{-74.01234, 40.61234}, 1593475200};
    hm_timed_point next = {.point = {-74.01201, 40.61302}, .time = 1593475210};
    ck_assert_uint_le(hm_delta_encode(&packing, &next, packed), 7);
}

static const example FEEDS[] = {
    /* Ten minutes of silence end a track, as another's point or its own shows. */
    {HEADER "a,0,0,0\nb,1,5,5\na,2,1,1\nb,601,6,6\nb,603,7,7\na,604,2,2\n",
     "planar: a@2(0 0,1 1) b@603(5 5,6 6,7 7) a@604(2 2)"},
    {HEADER "a,0,0,0\na,600,1,1\na,1201,2,2\n", "planar: a@600(0 0,1 1) a@1201(2 2)"},
    /* A late point joins its open track, or else starts a new one. */
    {HEADER "a,10,1,1\na,30,3,3\na,20,2,2\na,0,0,0\n", "planar: a@30(0 0,1 1,2 2,3 3)"},
    {HEADER "a,10,1,1\nb,700,5,5\na,20,2,2\na,30,3,3\n",
     "planar: a@10(1 1) b@700(5 5) a@30(2 2,3 3)"},
    {HEADER "a,1000,1,1\na,5,0,0\na,1001,2,2\n", "planar: a@5(0 0) a@1001(1 1,2 2)"},
    /* A file whose tracks follow each other, each from time 0, is not shattered. */
    {HEADER "a,0,0,0\na,500,1,1\na,1000,2,2\nb,0,5,5\nb,100,6,6\n",
     "planar: a@1000(0 0,1 1,2 2) b@100(5 5,6 6)"},
    {"id,x,y\na,0,0\nb,5,5\na,1,1\n", "planar: b(5 5) a(0 0,1 1)"}};

START_TEST(tracks_end_as_the_points_come)
{
    hm_reader_options options = live_options();
    assert_reads_as(hm_text_of(FEEDS[_i].input), &options, FEEDS[_i].outcome);
}

START_TEST(late_points_and_bounds_are_counted)
{
    hm_reader_options options = live_options();
    assert_is_noted(hm_text_of(FEEDS[3].input), &options, "1 late point", 0);
    assert_is_noted(hm_text_of(FEEDS[4].input), &options, "1 late point", 0);
    hm_text three = hm_text_of(HEADER "a,0,0,0\nb,0,5,5\na,1,1,1\nc,1,7,7\na,2,2,2\nb,2,6,6\n");
    options.max_open_tracks = 2;
    assert_reads_as(three, &options, "planar: b@0(5 5) c@1(7 7) a@2(0 0,1 1,2 2) b@2(6 6)");
    assert_is_noted(three, &options, "2 of the oldest open tracks", 0);
    options = live_options();
    options.max_track_points = 2;
    assert_reads_as(three, &options, "planar: a@1(0 0,1 1) b@2(5 5,6 6) c@1(7 7) a@2(2 2)");
    assert_is_noted(three, &options, "2 tracks ended at the length of 2 points", 0);
}

START_TEST(the_speed_of_the_pipe_does_not_choose_which_track_gives_way)
{
    hm_reader_options options = live_options();
    options.max_open_tracks = 2;
    assert_reads_as(hm_text_of(HEADER "a,5,0,0\nb,,1,1\nc,5,2,2\n"), &options,
                    "planar: a@5(0 0) c@5(2 2) b(1 1)");
    assert_reads_as(hm_text_of(HEADER "a,5,0,0\nb,,1,1\nc,,2,2\n"), &options,
                    "planar: b(1 1) a@5(0 0) c(2 2)");
}

START_TEST(silence_ends_tracks_on_a_quiet_feed)
{
    const char *feed = _i ? HEADER "a,0,0,0\na,1,1,1\n" : "id,x,y\na,0,0\na,1,1\n";
    transcript read = {0};
    hm_sink sink = transcript_sink(&read);
    hm_reader_options options = live_options();
    hm_reader *reader;
    ASSERT_OK(hm_reader_create(&options, &sink, &reader, &err));
    ASSERT_OK(hm_reader_begin(reader, "in", &err));
    ASSERT_OK(hm_reader_feed(reader, feed, strlen(feed), &err));
    ASSERT_OK(hm_reader_idle(reader, 599, &err));
    ck_assert_uint_eq(hm_reader_describe(reader)->open_tracks, 1);
    ck_assert_uint_eq(read.curves.count, 0);
    ASSERT_OK(hm_reader_idle(reader, 601, &err));
    ck_assert_uint_eq(hm_batch_vertex_total(&read.curves), 2);
    hm_reader_destroy(reader);
    transcript_free(&read);
}

static hm_status count_points(void *context, const hm_trip *trip, hm_error *err)
{
    (void)err;
    *(size_t *)context += trip->curve.line.count;
    return HM_OK;
}

static void add_point(hm_assembler *live, size_t id, hm_delta_base sample)
{
    char name[32];
    hm_text key = {name, (size_t)snprintf(name, sizeof name, "%zu", id)};
    hm_arrival point = {
        .key = key, .weight = 1, .sample = {.point = sample.point, .time = sample.time}};
    ASSERT_OK(hm_assembler_prepare(live, &point, &err));
    ASSERT_OK(hm_assembler_add(live, &point, &err));
}

START_TEST(the_bound_in_bytes_holds_and_drops_no_point)
{
    size_t delivered = 0;
    hm_track_rules rules = {.max_gap = 600};
    hm_assembler live;
    hm_assembler_init(&live, &rules, (hm_trip_sink){&delivered, count_points}, 0, 0);
    live.max_bytes = 50000;
    hm_random random = {2};
    for (size_t i = 0; i < 30000; i++) {
        add_point(&live, hm_random_below(&random, 200),
                  (hm_delta_base){{hm_random_uniform(&random), 0}, (double)i / 100});
        if (live.table.bytes > live.max_bytes)
            ck_abort_msg("%zu bytes are open", live.table.bytes);
    }
    ck_assert_uint_gt(live.evicted, 0);
    ASSERT_OK(hm_assembler_close_all(&live, &err));
    ck_assert_uint_eq(delivered, 30000);
    ck_assert_uint_eq(live.table.bytes, 0);
    hm_assembler_free(&live);
}

START_TEST(one_clock_far_ahead_does_not_stop_tracks_from_ending)
{
    size_t delivered = 0;
    hm_track_rules rules = {.max_gap = 10};
    hm_assembler live;
    hm_assembler_init(&live, &rules, (hm_trip_sink){&delivered, count_points}, 0, 0);
    add_point(&live, SIZE_MAX, (hm_delta_base){{0, 0}, 4e9});
    for (size_t second = 0; second < 11000; second++)
        add_point(&live, second / 5, (hm_delta_base){{0, 0}, (double)second});
    ck_assert_uint_le(live.table.count, 4);
    hm_assembler_free(&live);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, packed_points_come_back_bit_for_bit);
    tcase_add_loop_test(tests, tracks_end_as_the_points_come, 0, HM_COUNT_OF(FEEDS));
    tcase_add_test(tests, late_points_and_bounds_are_counted);
    tcase_add_test(tests, the_speed_of_the_pipe_does_not_choose_which_track_gives_way);
    tcase_add_loop_test(tests, silence_ends_tracks_on_a_quiet_feed, 0, 2);
    tcase_add_test(tests, the_bound_in_bytes_holds_and_drops_no_point);
    tcase_add_test(tests, one_clock_far_ahead_does_not_stop_tracks_from_ending);
}
