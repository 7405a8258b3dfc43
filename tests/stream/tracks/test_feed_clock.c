/* No one record may harm the other tracks of a feed, and no one sender may move its clock. */
#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

enum { TRIPS = 24, POINTS = 8, ROWS = TRIPS * POINTS, LINE_SIZE = 128, YOUNG = 8 };

static const double START = 1717200000, HOUR = 3600, DAY = 86400, YEAR = 365 * 86400.0;

typedef struct {
    size_t trip;
    double time, x;
} row;

/* A trip starts each minute and reports twice a minute. */
static void fill_rows(row rows[ROWS])
{
    size_t count = 0;
    for (size_t tick = 0; count < ROWS; tick++)
        for (size_t trip = 0; trip < TRIPS && 2 * trip <= tick; trip++)
            if (tick - 2 * trip < POINTS)
                rows[count++] = (row){trip, START + 30 * (double)tick, (double)(tick - 2 * trip)};
}

static size_t print_row(row one, bool is_json, char line[LINE_SIZE])
{
    return (size_t)snprintf(line, LINE_SIZE,
                            is_json ? "{\"id\":\"v%zu\",\"time\":%.0f,\"x\":%.0f,\"y\":%zu}\n"
                                    : "v%zu,%.0f,%.0f,%zu\n",
                            one.trip, one.time, one.x, one.trip);
}

/* `extra` goes before row `at`. */
static transcript read_feed(const row *rows, bool is_json, size_t at, hm_text extra, bool is_live)
{
    hm_bytes feed = repeated(is_json ? "" : "id,time,x,y\n", "", 0, "");
    for (size_t i = 0; i <= ROWS; i++) {
        char line[LINE_SIZE];
        size_t size = i < ROWS ? print_row(rows[i], is_json, line) : 0;
        if ((i == at && hm_bytes_append(&feed, extra.data, extra.size, NULL) != HM_OK) ||
            hm_bytes_append(&feed, line, size, NULL) != HM_OK)
            ck_abort_msg("out of memory");
    }
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    options.live = is_live;
    options.time_scale = HOUR;
    transcript read = transcribe(text_of_bytes(&feed), &options, 211);
    hm_bytes_free(&feed);
    ck_assert_msg(read.error.status == HM_OK, "%.*s: %s", (int)extra.size, extra.data,
                  read.error.message);
    return read;
}

static double latest_time(const transcript *read)
{
    double latest = 0;
    for (size_t i = 0; i < read->curves.count; i++)
        latest = fmax(latest, read->curves.times[i]);
    return latest;
}

static size_t damage(char line[LINE_SIZE], size_t size, hm_random *random)
{
    static const char JUNK[] = "\"{}[],:x \\";
    size_t at = hm_random_below(random, size - 1), kind = hm_random_below(random, 4);
    if (kind == 0)
        line[at] = JUNK[hm_random_below(random, sizeof JUNK - 1)];
    if (kind == 1)
        line[(size = at + 1) - 1] = '\n';
    if (kind == 2)
        memmove(line, line + at, size -= at);
    return kind == 3 ? (size_t)snprintf(line, LINE_SIZE, "online\n") : size;
}

START_TEST(one_damaged_repeated_or_misdated_record_harms_only_its_track)
{
    const double shifts[] = {900, -900, 3 * HOUR, DAY, -DAY, 75 * YEAR, -START};
    bool is_json = _i % 2;
    row rows[ROWS];
    fill_rows(rows);
    transcript clean = read_feed(rows, is_json, 0, hm_text_of(""), true);
    ck_assert_uint_eq(clean.curves.count, TRIPS);
    hm_random random = {(uint64_t)_i};
    for (size_t round = 0; round < 300; round++) {
        size_t at = round % 5   ? hm_random_below(&random, ROWS + 1)
                    : round % 2 ? ROWS
                                : round / 10 % 3;
        row odd = rows[round % 3 == 1 ? hm_random_below(&random, at + 1) % ROWS
                                      : hm_min_size(at, ROWS - 1)];
        double shift = round % 3 == 2 ? shifts[hm_random_below(&random, HM_COUNT_OF(shifts))] : 0;
        if (at < YOUNG && shift > 0 && shift < HOUR)
            continue;
        odd.time += shift;
        odd.trip = shift != 0 && hm_random_below(&random, 2) ? TRIPS : odd.trip;
        char line[LINE_SIZE];
        size_t size = print_row(odd, is_json, line);
        size = round % 3 ? size : damage(line, size, &random);
        transcript read = read_feed(rows, is_json, at, (hm_text){line, size}, true);
        if (curves_missing(&read.curves, &clean.curves) > 1 || read.curves.count > TRIPS + 2 ||
            latest_time(&read) != latest_time(&clean) ||
            read.set_aside != (shift > HOUR && at != 1))
            ck_abort_msg("%zu curves, %zu lost, %d set aside, before row %zu: %.*s%s",
                         read.curves.count, curves_missing(&read.curves, &clean.curves),
                         (int)read.set_aside, at, (int)size, line, read.notes);
        transcript_free(&read);
    }
    transcript_free(&clean);
}

START_TEST(a_real_gap_of_months_loses_nothing)
{
    row rows[ROWS];
    fill_rows(rows);
    for (size_t i = ROWS / 2; i < ROWS; i++)
        rows[i] = (row){_i / 2 ? 0 : rows[i].trip + TRIPS, rows[i].time + 90 * DAY, rows[i].x};
    for (size_t i = 0; _i / 2 && i < ROWS / 2; i++)
        rows[i].trip = 0;
    transcript read = read_feed(rows, false, 0, hm_text_of(""), _i % 2);
    ck_assert_uint_eq(hm_batch_vertex_total(&read.curves), ROWS);
    ck_assert_double_eq(latest_time(&read), rows[ROWS - 1].time);
    ck_assert_ptr_null(strstr(read.notes, "ahead"));
    transcript_free(&read);
}

START_TEST(a_sender_whose_clock_stays_wrong_does_not_move_the_feeds)
{
    row rows[ROWS];
    fill_rows(rows);
    double end = rows[ROWS - 1].time;
    for (size_t i = 20; i < ROWS - 20; i++)
        if (i % 3 == 0 || (i > 60 && i < 100))
            rows[i] = (row){TRIPS, rows[i].time + (_i / 2 ? YEAR : 0.7 * HOUR), rows[i].x};
    transcript read = read_feed(rows, false, 0, hm_text_of(""), _i != 3);
    ck_assert_double_eq(latest_time(&read), end);
    ck_assert_uint_eq(hm_batch_vertex_total(&read.curves) + read.set_aside, ROWS);
    ck_assert_ptr_nonnull(strstr(read.notes, "by v24"));
    transcript_free(&read);
}

START_TEST(in_a_sorted_file_a_point_far_ahead_is_set_aside)
{
    row rows[ROWS];
    fill_rows(rows);
    const char *wrong = _i ? "v3,4070908800,1,1\n" : "bad,4070908800,1,1\nworse,3070908800,1,1\n";
    transcript clean = read_feed(rows, false, 0, hm_text_of(""), false);
    transcript read = read_feed(rows, false, 0, hm_text_of(wrong), false);
    ck_assert_uint_eq(read.curves.count, TRIPS);
    ck_assert_uint_eq(curves_missing(&read.curves, &clean.curves), 0);
    ck_assert_uint_eq(read.set_aside, _i ? 1 : 2);
    transcript_free(&clean);
    transcript_free(&read);
}

START_TEST(a_whole_curve_far_ahead_is_set_aside)
{
    hm_bytes table = repeated("time,x1,y1,x2,y2\n", "100,0,0,1,1\n", 20, "4070908800,0,0,1,1\n");
    ASSERT_OK(hm_bytes_append(&table, "101,0,0,1,1\n", _i ? 12 : 0, &err));
    hm_reader_options options = transcript_options();
    assert_is_noted(text_of_bytes(&table), &options, "", 0);
    options.time_scale = HOUR;
    assert_is_noted(text_of_bytes(&table), &options, "set aside 1 record", 1);
    hm_bytes_free(&table);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_damaged_repeated_or_misdated_record_harms_only_its_track, 0, 4);
    tcase_add_loop_test(tests, a_real_gap_of_months_loses_nothing, 0, 4);
    tcase_add_loop_test(tests, a_sender_whose_clock_stays_wrong_does_not_move_the_feeds, 1, 4);
    tcase_add_loop_test(tests, in_a_sorted_file_a_point_far_ahead_is_set_aside, 0, 2);
    tcase_add_loop_test(tests, a_whole_curve_far_ahead_is_set_aside, 0, 2);
}
