/* Properties of long tables: the fast path and the threads change nothing, and under `skip_bad` a
 * damaged line costs only itself. */
#include "core/base/array.h"
#include "core/base/random.h"
#include "hausmeans/reader.h"
#include "stream/tracks/track.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    uint64_t curves, notes; /* digests */
    uint64_t vertices, skipped;
} reading;

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    reading *seen = context;
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        hm_text points = {(const char *)curve.line.points, curve.line.count * sizeof(hm_point)};
        hm_text time = {(const char *)&curve.time, isnan(curve.time) ? 0 : sizeof curve.time};
        seen->curves = hm_key_hash(time, hm_key_hash(points, hm_key_hash(curve.id, seen->curves)));
    }
    return HM_OK;
}

static void take_note(void *context, bool warning, const char *text)
{
    reading *seen = context;
    seen->notes = hm_key_hash((hm_text){text, strlen(text)}, seen->notes + warning);
}

static reading read_text(const hm_bytes *text, size_t chunk, unsigned threads, bool live)
{
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = threads;
    options.skip_bad = true;
    options.live = live;
    reading seen = {0};
    hm_sink sink = {.context = &seen, .curves = take_curves, .note = take_note};
    hm_reader *reader;
    ASSERT_OK(hm_reader_create(&options, &sink, &reader, &err));
    ASSERT_OK(read_and_finish(reader, "f", (hm_text){text->data, text->size}, chunk, &err));
    seen.vertices = hm_reader_describe(reader)->vertices;
    seen.skipped = hm_reader_describe(reader)->skipped;
    hm_reader_destroy(reader);
    return seen;
}

static void add(hm_bytes *text, const char *piece)
{
    if (hm_bytes_append(text, piece, strlen(piece), NULL) != HM_OK)
        ck_abort_msg("out of memory");
}

/* Each row takes an id, a minute, a second, and two numbers. */
static const struct {
    const char *header, *row;
} FORMS[] = {{"id,time,lon,lat,note\n", "v%d,2024-01-31T10:%02d:%02dZ,8.%03d,47.%03d,x\n"},
             {"\"id\",\"time\",\"lon\",\"lat\",\"note\"\r\n",
              "\"v%d\",\"31/01/2024 10:%02d:%02d\",8.%03d,47.%03d,\"x, y\"\r\n"},
             {"id,date,time,lon,lat\r", "%d,2024-01-31,10:%02d:%02d,8.%03d,47.%03d\r"},
             {"id,t,x,y,note\n", "%d,1%02d%02d,8%03d,47%03d,\n"}};

static void make_row(char row[100], int form, int i)
{
    snprintf(row, 100, FORMS[form].row, i % 37, i / 37 / 60 % 60, i / 37 % 60, i / 37 % 1000,
             i % 37 * 20);
}

START_TEST(the_fast_path_and_the_threads_change_nothing)
{
    static const char *const ODD[] = {"# v1,1,2,3,4\n",
                                      "\n",
                                      ",,,,\n",
                                      "v1,,,,\n",
                                      "v1,,8.5,47.5,x\n",
                                      "v1,1,2\n",
                                      "\"v1,2024\n",
                                      "None,,8.5,47.5,x\n",
                                      "Total,,8.5,47.5,\n",
                                      "v1,,1,91,x\n",
                                      "v1,,8.5,oops,x\n",
                                      "\"a\"\"\",,8,47,\"two\nlines\"\n"};
    hm_random random = {(uint64_t)_i};
    hm_bytes text = {0};
    add(&text, FORMS[_i].header);
    for (int i = 0; text.size < 1500000; i++) {
        char row[100];
        make_row(row, _i, i);
        add(&text, row);
        if (i > 200 && hm_random_below(&random, 200) == 0)
            add(&text, i % 50 ? ODD[hm_random_below(&random, HM_COUNT_OF(ODD))] : FORMS[_i].header);
    }
    reading plain = read_text(&text, 200, 1, false); /* too little at a time for the fast path */
    reading fast = read_text(&text, 1 << 30, 1, false),
            threaded = read_text(&text, 50001, 3, false);
    ck_assert_uint_gt(plain.vertices, 20000);
    ck_assert_uint_gt(plain.skipped, 20);
    ck_assert_mem_eq(&fast, &plain, sizeof plain);
    ck_assert_mem_eq(&threaded, &plain, sizeof plain);
    hm_bytes_free(&text);
}
END_TEST

/* With `damage` as a line of its own before line `place`, from 0. */
static hm_bytes make_feed(int form, const char *damage, int place)
{
    hm_bytes text = {0};
    for (int i = 0; i <= 150; i++) {
        char row[100];
        make_row(row, form, i - (i > 0));
        if (i == place) {
            add(&text, damage);
            add(&text, "\n");
        }
        add(&text, i == 0 ? FORMS[form].header : row);
    }
    if (place > 150)
        add(&text, damage);
    return text;
}

START_TEST(a_damaged_line_costs_only_itself)
{
    static const char *const DAMAGE[] = {
        "online",      "\"v1,2024",         "v1,\"2024-01",    "\"",  "v1,2024-01-31,8.5,4,\"x",
        "8.125,47.25", "1,2,3,4,5,6,7,8,9", "220 ready 1.0 x", "v1,", "v1,soon,soon,47.5,x",
        "\"\"\",\"",   "v1,zz,8.5,47.5,x"};
    static const int PLACES[] = {0, 1, 2, 3, 70, 140, 150, 151};
    int form = _i / 2;
    bool live = _i % 2;
    hm_bytes text = make_feed(form, "", -1);
    reading clean = read_text(&text, 1 << 30, 1, live);
    ck_assert_uint_eq(clean.vertices, 150);
    for (size_t i = 0; i < HM_COUNT_OF(DAMAGE) * HM_COUNT_OF(PLACES); i++) {
        const char *damage = DAMAGE[i / HM_COUNT_OF(PLACES)];
        int place = PLACES[i % HM_COUNT_OF(PLACES)];
        hm_bytes_free(&text);
        text = make_feed(form, damage, place);
        reading seen = read_text(&text, i % 3 ? 1 << 30 : 7, 1, live);
        ck_assert_msg(seen.curves == clean.curves && seen.skipped == (place > 0),
                      "%s before line %d: %d vertices, %d skipped", damage, place + 1,
                      (int)seen.vertices, (int)seen.skipped);
    }
    hm_bytes_free(&text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_fast_path_and_the_threads_change_nothing, 0, HM_COUNT_OF(FORMS));
    tcase_add_loop_test(tests, a_damaged_line_costs_only_itself, 0, 2 * HM_COUNT_OF(FORMS));
}
