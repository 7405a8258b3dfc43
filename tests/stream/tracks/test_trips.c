/* Trips from raw positions: each rule by itself, and all ways of reading against each other. */
#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "stream/tracks/trips/extent.h"
#include "stream/tracks/trips/trip_builder.h"
#include "tests/support/raw_positions.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#define TIMED "id,time,x,y\n"

static const example SPIKES[] = {
    {"LINESTRING(0 0,1 0,2 90,3 0,4 0)", "planar: (0 0,1 0,3 0,4 0)"},
    {"LINESTRING(0 0,1 90,2 0,3 0)", "planar: (0 0,2 0,3 0)"},
    {"LINESTRING(0 0,1 0,2 90,3 0)", "planar: (0 0,1 0,3 0)"},
    {"LINESTRING(0 0,1 0,2 90,3 91,4 0,5 0)", "planar: (0 0,1 0,4 0,5 0)"},
    {"LINESTRING(0 0,1 0,2 90,3 0,4 -70,5 0,6 0)", "planar: (0 0,1 0,3 0,5 0,6 0)"},
    {"SRID=4326;LINESTRING(179.98 0,179.99 0,-179.99 3,-179.99 0,-179.98 0)",
     "degrees: (179.98 0,179.99 0,-179.99 0,-179.98 0)"},
    /* A corner, a U-turn, a dead end, a bare return, a jump, and a loop that begins a stroke. */
    {"LINESTRING(0 0,1 0,90 0,90 90,90 91)", "planar: (0 0,1 0,90 0,90 90,90 91)"},
    {"LINESTRING(0 0,9 0,18 0,18 1,9 1,0 1)", "planar: (0 0,9 0,18 0,18 1,9 1,0 1)"},
    {"LINESTRING(0 0,5 0,5 9,5 0,9 0)", "planar: (0 0,5 0,5 9,5 0,9 0)"},
    {"LINESTRING(0 0,90 0,0 0)", "planar: (0 0,90 0,0 0)"},
    {"LINESTRING(0 0,1 0,90 0,91 0,92 0)", "planar: (0 0,1 0,90 0,91 0,92 0)"},
    {"LINESTRING(8 9,4 10,1 7,8 8,8 7.8,10 3,7 0)", "planar: (8 9,4 10,1 7,8 8,8 7.8,10 3,7 0)"},
    /* A far place that the times allow, and one that they don't. */
    {TIMED "a,0,0,0\na,1,1,0\na,99,2,90\na,199,3,0\na,200,4,0\n",
     "planar: a@200(0 0,1 0,2 90,3 0,4 0)"},
    {TIMED "a,0,0,0\na,1,1,0\na,99,2,90\na,100,3,0\na,101,4,0\n",
     "planar: a@101(0 0,1 0,3 0,4 0)"}};

START_TEST(spikes_go_and_real_turns_stay)
{
    hm_reader_options options = transcript_options();
    options.despike = true;
    assert_reads_as(hm_text_of(SPIKES[_i].input), &options, SPIKES[_i].outcome);
}

static const example SPEEDS[] = {
    {TIMED "a,0,0,0\na,1,9,0\na,2,50,0\na,3,20,0\n", "planar: a@3(0 0,9 0,20 0)"},
    {TIMED "a,0,0,0\na,1,9,0\na,2,500,0\n", "planar: a@1(0 0,9 0)"},
    /* A wild first point, or one after a pause, must not take the rest with it. */
    {TIMED "a,0,900,0\na,1,1,0\na,2,2,0\na,3,3,0\n", "planar: a@3(1 0,2 0,3 0)"},
    {TIMED "a,0,0,0\na,100,900,0\na,101,1,0\na,102,2,0\n", "planar: a@102(0 0,1 0,2 0)"},
    {TIMED "a,0,900,0\na,1,901,0\na,2,2,0\na,3,3,0\na,4,4,0\na,5,5,0\na,6,6,0\na,7,7,0\na,8,8,0\n"
           "a,9,9,0\n",
     "planar: a@1(900 0,901 0) a@9(2 0,3 0,4 0,5 0,6 0,7 0,8 0,9 0)"}};

START_TEST(points_that_are_too_fast_go)
{
    hm_reader_options options = transcript_options();
    options.max_speed = 10;
    assert_reads_as(hm_text_of(SPEEDS[_i].input), &options, SPEEDS[_i].outcome);
}

static const example STAYS[] = {
    /* A trip runs up to the berth, though the stay's first point is short of it. */
    {TIMED "a,0,0,0\na,1,50,0\na,2,92,0\na,3,100,0\na,8,100,1\na,13,100,0\na,20,100,0\na,21,100,8\n"
           "a,22,100,50\n",
     "planar: a@3(0 0,50 0,92 0,100 0) a@22(100 0,100 8,100 50)"},
    {TIMED "a,0,0,0\na,1,50,0\na,10,50,0\na,11,99,0\n", "planar: a@11(0 0,50 0,50 0,99 0)"},
    {TIMED "a,0,0,0\na,5,1,1\na,10,0,1\na,15,1,0\nb,0,0,0\nb,1,50,0\n", "planar: b@1(0 0,50 0)"},
    /* A lap that is back in time is no stay, and a slow drift is one however far it gets. */
    {TIMED "a,0,0,0\na,5,50,0\na,10,0,0\n", "planar: a@10(0 0,50 0,0 0)"},
    {TIMED "a,0,0,0\na,10,4,0\na,20,8,0\na,30,12,0\na,40,16,0\na,50,20,0\na,60,24,0\n", "nothing"}};

START_TEST(a_stay_ends_a_trip_and_makes_no_curve)
{
    hm_reader_options options = transcript_options();
    options.stop = 10;
    transcript read = transcribe(hm_text_of(STAYS[_i].input), &options, SIZE_MAX);
    ck_assert(read.error.status == HM_ERR_ARGUMENT && strstr(read.error.message, "`stop_radius`"));
    options.stop_radius = 10;
    assert_reads_as(hm_text_of(STAYS[_i].input), &options, STAYS[_i].outcome);
}

START_TEST(distances_in_metres_suit_a_system_in_feet)
{
    hm_text feet = hm_text_of("SRID=2263;LINESTRING(985000 200000,987000 200000)");
    hm_reader_options options = transcript_options();
    options.max_jump = 1000;
    assert_reads_as(feet, &options, "planar: (985000 200000) (987000 200000)");
    options.max_jump_in_metres = true;
    assert_reads_as(feet, &options, "planar: (985000 200000,987000 200000)");
    options.trips = true; /* 2,000 feet are 610 m */
    assert_reads_as(feet, &options, "planar: (985000 200000,987000 200000)");
    options.min_extent = 620;
    options.min_extent_in_metres = true;
    assert_reads_as(feet, &options, "nothing");
}

/* The plain way: try the centre of every pair and triple. */
static double least_diameter(const hm_point *points, size_t count)
{
    double best2 = INFINITY;
    for (size_t n = 0; n < count * count * count; n++) {
        hm_point a = points[n % count], u = hm_minus(points[n / count % count], a);
        hm_point v = hm_minus(points[n / count / count], a), centre = {u.x / 2, u.y / 2};
        double cross = 2 * (u.x * v.y - u.y * v.x), most2 = 0;
        if (cross != 0)
            centre = (hm_point){(v.y * hm_dot(u, u) - u.y * hm_dot(v, v)) / cross,
                                (u.x * hm_dot(v, v) - v.x * hm_dot(u, u)) / cross};
        for (size_t i = 0; i < count; i++)
            most2 = hm_max(most2, hm_distance2(centre, hm_minus(points[i], a)));
        best2 = hm_min(best2, most2);
    }
    return 2 * sqrt(best2);
}

START_TEST(the_extent_is_that_of_the_smallest_circle)
{
    hm_random random = {1};
    for (size_t round = 0; round < 300; round++) {
        hm_point metres[9], degrees[9];
        hm_line line = {metres, 2 + round % 8};
        for (size_t i = 0; i < line.count; i++)
            metres[i] = (hm_point){(double)hm_random_below(&random, 5) * 100 + (double)i,
                                   (double)hm_random_below(&random, 5) * 100};
        double diameter = least_diameter(metres, line.count);
        ck_assert(hm_fits_in_circle(line, HM_PLANAR, diameter * 1.000001));
        ck_assert(!hm_fits_in_circle(line, HM_PLANAR, diameter * 0.999999));
        hm_plane_unproject((hm_point){179.998, (double)(round % 90)}, metres, line.count, degrees);
        line.points = degrees;
        ck_assert(hm_fits_in_circle(line, HM_LONLAT, diameter * 1.002));
        ck_assert(!hm_fits_in_circle(line, HM_LONLAT, diameter * 0.998));
    }
}

START_TEST(a_step_is_nearly_the_geodesic)
{
    hm_random random = {2};
    for (size_t round = 0; round < 3000; round++) {
        double reach = 6 * pow(0.1, (double)(round % 5));
        hm_point from = {0, 168 * (hm_random_uniform(&random) - 0.5)};
        hm_point to = {reach * hm_random_uniform(&random),
                       from.y + reach * (hm_random_uniform(&random) - 0.5)};
        double error = sqrt(hm_step2(HM_LONLAT, from, to)) / hm_earth_distance(from, to) - 1;
        if (!(fabs(error) < 1e-3))
            ck_abort_msg("%g at latitude %g", error, from.y);
    }
}

static hm_status ignore_trip(void *context, const hm_trip *trip, hm_error *err)
{
    (void)context, (void)trip, (void)err;
    return HM_OK;
}

START_TEST(the_screen_passes_no_spike)
{
    enum { COUNT = 9 };
    hm_track_rules rules = {.despike = true, .units = _i ? HM_LONLAT : HM_PLANAR};
    hm_trip_builder builder = {.rules = &rules, .sink.take = ignore_trip};
    hm_random random = {3};
    size_t spiked = 0, passed = 0;
    for (size_t round = 0; round < 20000; round++) {
        hm_point points[COUNT], at = {0, 85 * hm_random_uniform(&random)};
        hm_timed_point samples[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            double noise = hm_random_below(&random, 4) ? 0 : 0.03;
            at.x += 0.002 * (double)hm_random_below(&random, 3);
            points[i] = (hm_point){at.x + noise * hm_random_uniform(&random),
                                   at.y + noise * hm_random_uniform(&random)};
            samples[i] = (hm_timed_point){.point = points[i], .time = NAN};
        }
        hm_trip_builder_begin(&builder, hm_text_of(""), 1, NULL);
        bool is_built = hm_trip_builder_add(&builder, samples, COUNT, NULL) == HM_OK &&
                        hm_trip_builder_end(&builder, NULL) == HM_OK;
        bool may = hm_may_have_spike((hm_line){points, COUNT}, rules.units);
        if (!is_built || (builder.dropped[HM_DROP_SPIKES] > 0 && !may))
            ck_abort_msg("round %zu", round);
        spiked += builder.dropped[HM_DROP_SPIKES] > 0;
        passed += !may;
    }
    ck_assert(spiked > 2000 && passed > 2000);
    hm_trip_builder_free(&builder);
}

START_TEST(a_feed_gives_the_trips_of_a_file_and_every_point_is_counted)
{
    hm_bytes table = raw_positions((uint64_t)_i, 3, _i == 63 ? 3000 : 300);
    hm_reader_options options = raw_options((unsigned)_i);
    transcript file = transcribe(text_of_bytes(&table), &options, SIZE_MAX);
    options.live = true;
    transcript feed = transcribe(text_of_bytes(&table), &options, 97);
    ck_assert_msg(file.error.status == HM_OK && feed.error.status == HM_OK, "%s",
                  file.error.message);
    ck_assert_uint_eq(feed.curves.count, file.curves.count);
    ck_assert_uint_eq(curves_missing(&file.curves, &feed.curves), 0);
    ck_assert_mem_eq(feed.dropped, file.dropped, sizeof file.dropped);
    size_t rows = 0;
    for (size_t i = strlen(RAW_HEADER); i < table.size; i++)
        rows += table.data[i] == '\n';
    const uint64_t *dropped = file.dropped;
    ck_assert_int_eq(dropped[HM_DROP_STOPPED] > 0, options.stop > 0);
    ck_assert_int_eq(dropped[HM_DROP_SPIKES] > 0, options.despike);
    if (options.min_extent == 0)
        ck_assert_uint_eq(hm_batch_vertex_total(&file.curves) + dropped[HM_DROP_SPIKES] +
                              dropped[HM_DROP_TOO_FAST] + dropped[HM_DROP_STOPPED],
                          rows);
    transcript_free(&file);
    transcript_free(&feed);
    hm_bytes_free(&table);
}

typedef struct {
    hm_bytes table;
    hm_reader_options options;
} job;

static hm_status read_trips(void *context, hm_error *err)
{
    const job *work = context;
    transcript read = transcribe(text_of_bytes(&work->table), &work->options, SIZE_MAX);
    transcript_free(&read);
    *err = read.error;
    return err->status;
}

START_TEST(trips_survive_failed_allocations)
{
    job work = {raw_positions(1, 2, 80), raw_options(63)};
    work.options.live = _i;
    work.options.point_rows = true;
    assert_survives_failed_allocations(read_trips, &work);
    hm_bytes_free(&work.table);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, spikes_go_and_real_turns_stay, 0, HM_COUNT_OF(SPIKES));
    tcase_add_loop_test(tests, points_that_are_too_fast_go, 0, HM_COUNT_OF(SPEEDS));
    tcase_add_loop_test(tests, a_stay_ends_a_trip_and_makes_no_curve, 0, HM_COUNT_OF(STAYS));
    tcase_add_test(tests, distances_in_metres_suit_a_system_in_feet);
    tcase_add_test(tests, the_extent_is_that_of_the_smallest_circle);
    tcase_add_test(tests, a_step_is_nearly_the_geodesic);
    tcase_add_loop_test(tests, the_screen_passes_no_spike, 0, 2);
    tcase_add_loop_test(tests, a_feed_gives_the_trips_of_a_file_and_every_point_is_counted, 0, 64);
    tcase_add_loop_test(tests, trips_survive_failed_allocations, 0, 2);
}
