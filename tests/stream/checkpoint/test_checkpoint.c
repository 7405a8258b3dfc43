#include "core/base/random.h"
#include "stream/text/ascii.h"
#include "tests/support/raw_positions.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

/* One run over a file, from a state if there is one. It saves a state after `stop` curves. */
typedef struct {
    hm_text file, state;
    size_t stop;
    hm_reader_options options;
    hm_reader *reader;
    hm_batch curves;
    hm_bytes saved;
    bool was_counted;
    size_t count_saved;
    uint64_t left_out_saved, left_out; /* dropped or set aside */
} run;

static uint64_t left_out_by(const hm_reader *reader)
{
    const hm_reader_info *info = hm_reader_describe(reader);
    uint64_t sum = info->skipped;
    for (size_t cause = 0; cause < HM_DROP_SLOTS; cause++)
        sum = sum + (info->dropped[cause] << 12 * (cause % 4 + 1));
    return sum;
}

static hm_status save(run *self, size_t untaken, hm_error *err)
{
    self->count_saved = self->curves.count - untaken;
    self->left_out_saved = left_out_by(self->reader);
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.threads = 1;
    hm_clusterer *empty;
    HM_TRY(hm_clusterer_create(&options, &empty, err));
    hm_checkpoint *checkpoint;
    hm_output output = output_to_bytes(&self->saved);
    hm_status status = hm_checkpoint_create(self->reader, untaken, &checkpoint, err);
    if (status == HM_OK)
        status = hm_checkpoint_write(checkpoint, empty, &output, err);
    hm_checkpoint_destroy(checkpoint);
    hm_clusterer_destroy(empty);
    return status;
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    run *self = context;
    size_t before = self->curves.count;
    HM_TRY(hm_batch_add_all(&self->curves, curves, err));
    bool is_due = before < self->stop && self->stop <= self->curves.count;
    return is_due ? save(self, self->curves.count - self->stop, err) : HM_OK;
}

static hm_status read_file(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    (void)err;
    memcpy(bytes, ((const hm_text *)context)->data + offset, size);
    return HM_OK;
}

static hm_status read_inputs(run *self, hm_error *err)
{
    enum { PIECE = 301 };
    if (self->state.size > 0) {
        HM_TRY(hm_reader_resume(self->reader, err));
        HM_TRY(read_input(self->reader, "in", self->state, PIECE, err));
    }
    hm_file file = {"in", self->file.size, &self->file, read_file};
    HM_TRY(hm_reader_recall(self->reader, &file, &self->was_counted, err));
    if (!self->was_counted)
        HM_TRY(read_input(self->reader, "in", self->file, PIECE, err));
    if (!self->options.live)
        HM_TRY(hm_reader_flush(self->reader, err));
    if (self->stop == SIZE_MAX)
        HM_TRY(save(self, 0, err));
    return hm_reader_finish(self->reader, err);
}

static void release(run *self)
{
    hm_batch_free(&self->curves);
    hm_bytes_free(&self->saved);
}

static hm_status perform(void *context, hm_error *err)
{
    run *self = context;
    release(self);
    HM_TRY(hm_reader_create(&self->options, &(hm_sink){self, take_curves, NULL, NULL, NULL},
                            &self->reader, err));
    hm_status status = read_inputs(self, err);
    self->left_out = left_out_by(self->reader);
    hm_reader_destroy(self->reader);
    return status;
}

/* A `stop` of SIZE_MAX saves at the end of the file, and one of 0 never. */
static run run_on(hm_text file, hm_text state, size_t stop)
{
    run self = {.file = file, .state = state, .stop = stop, .options = transcript_options()};
    self.options.live = true;
    self.options.max_gap = 12;
    self.options.max_jump = 900;
    self.options.max_track_points = 9;
    self.options.max_open_tracks = 5;
    ASSERT_OK(perform(&self, &err));
    return self;
}

static const hm_text NO_STATE = {"", 0};

/* Points of a few ids, some of them late, so that tracks end in every way that there is. */
static hm_bytes make_points(void)
{
    hm_bytes table = repeated("id,time,x,y\n", "", 0, "");
    hm_random random = {5};
    for (int i = 0; i < 300; i++) {
        char line[64];
        int delay = i % 17 ? (int)hm_random_below(&random, 3) : 40;
        int size = snprintf(line, sizeof line, "t%zu,%d,%d,%d\n", hm_random_below(&random, 6),
                            100 + i - delay, i, i % 41 ? 1 : 5000);
        ASSERT_OK(hm_bytes_append(&table, line, (size_t)size, &err));
    }
    return table;
}

static hm_bytes make_file(int kind)
{
    hm_bytes points = make_points(), written = {0};
    if (kind == 0)
        return points;
    transcript read = transcribe(text_of_bytes(&points), NULL, SIZE_MAX);
    hm_curves curves = hm_batch_view(&read.curves);
    ASSERT_OK(write_curves(kind == 1 ? HM_FORMAT_WKT : HM_FORMAT_STREAM, &curves, 1, SIZE_MAX,
                           &written, &err));
    transcript_free(&read);
    hm_bytes_free(&points);
    return written;
}

static void assert_is_the_rest(const run *rest, const run *whole, size_t first)
{
    hm_curves all = hm_batch_view(&whole->curves);
    hm_curves tail = hm_curves_slice(&all, first, all.count - first);
    hm_batch expected = {0};
    ASSERT_OK(hm_batch_assign(&expected, &tail, &err));
    ck_assert_uint_eq(rest->curves.count, expected.count);
    ck_assert_msg(curves_begin(&rest->curves, &expected), "after curve %zu", first);
    hm_batch_free(&expected);
}

START_TEST(resuming_after_any_curve_gives_the_rest_of_one_run)
{
    hm_bytes file = make_file(_i);
    run whole = run_on(text_of_bytes(&file), NO_STATE, SIZE_MAX);
    ck_assert_uint_gt(whole.curves.count, 15);
    for (size_t stop = 1; stop + 10 < whole.curves.count; stop++) {
        run first = run_on(text_of_bytes(&file), NO_STATE, stop);
        run rest = run_on(text_of_bytes(&file), text_of_bytes(&first.saved), 0);
        assert_is_the_rest(&rest, &whole, stop);
        release(&first);
        release(&rest);
    }
    release(&whole);
    hm_bytes_free(&file);
}

START_TEST(a_batch_can_be_left_in_the_middle)
{
    hm_bytes file = make_file(2);
    run first = {.file = text_of_bytes(&file), .stop = 4, .options = transcript_options()};
    first.options.live = true;
    run rest = first;
    ASSERT_OK(perform(&first, &err));
    rest.state = text_of_bytes(&first.saved);
    ASSERT_OK(perform(&rest, &err));
    ck_assert_uint_eq(rest.curves.count, 2);
    assert_is_the_rest(&rest, &first, 4);
    release(&first);
    release(&rest);
    hm_bytes_free(&file);
}

#define FEATURE(x)                                                                               \
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[" x ",1],[" x \
    ",1]]}}"
#define COLLECTION(features) "{\"type\":\"FeatureCollection\",\"features\":[" features "]}"

static const struct {
    const char *before, *after;
    size_t new_curves;
} CHANGES[] = {{"POINT(1 1)\nPOINT(2 2)\n", "POINT(1 1)\nPOINT(2 2)\n", 0},
               {"POINT(1 1)\nPOINT(2 2)\n", "POINT(1 1)\nPOINT(2 2)\nPOINT(3 3)\n", 1},
               {"POINT(1 1)\nPOINT(2 2)\n", "POINT (1 1)\r\nPOINT (2 2)\r\n", 0},
               {"POINT(1 1)\nPOINT(2 2)\n", "POINT(1 1)\nPOINT(2 3)\n", 2},
               {"x1,y1,x2,y2\n1,1,2,2", "x1,y1,x2,y2\n1,1,2,25\n3,3,4,4\n", 2},
               {COLLECTION(FEATURE("1")), COLLECTION(FEATURE("1") "," FEATURE("2")), 1}};

START_TEST(only_what_is_new_in_a_file_is_counted)
{
    run first = run_on(hm_text_of(CHANGES[_i].before), NO_STATE, SIZE_MAX);
    run second = run_on(hm_text_of(CHANGES[_i].after), text_of_bytes(&first.saved), SIZE_MAX);
    ck_assert_uint_eq(second.curves.count, CHANGES[_i].new_curves);
    for (int again = 0; again < 2; again++) {
        const char *file = again ? CHANGES[_i].after : CHANGES[_i].before;
        run third = run_on(hm_text_of(file), text_of_bytes(&second.saved), 0);
        ck_assert(third.was_counted);
        release(&third);
    }
    release(&first);
    release(&second);
}

START_TEST(read_as_a_summary_a_checkpoint_gives_its_open_tracks)
{
    run first =
        run_on(hm_text_of("id,time,lon,lat\na,2,1.001,1\nb,2,5,5\na,1,1,1\n"), NO_STATE, SIZE_MAX);
    assert_reads_as(text_of_bytes(&first.saved), NULL, "degrees: b@2(5 5) a@2(1 1,1.001 1)");
    for (size_t size = 1; size < first.saved.size; size++) {
        transcript cut = transcribe((hm_text){first.saved.data, size}, NULL, SIZE_MAX);
        ck_assert(cut.error.status == HM_ERR_DATA && cut.curves.count == 0);
    }
    release(&first);
}

START_TEST(only_a_summary_can_be_resumed)
{
    hm_bytes stream = make_file(2);
    run self = {.state = text_of_bytes(&stream), .options = transcript_options()};
    ASSERT_FAILS(perform(&self, &err), HM_ERR_DATA, "not a state or summary");
    self.state = hm_text_of("POINT(1 1)\n");
    ASSERT_FAILS(perform(&self, &err), HM_ERR_DATA, "not a state or summary");
    hm_bytes_free(&stream);
}

START_TEST(checkpoints_survive_failed_allocations)
{
    hm_bytes file = make_points();
    file.size /= 4;
    while (file.data[file.size - 1] != '\n')
        file.size--;
    run first = run_on(text_of_bytes(&file), NO_STATE, 5);
    run rest = run_on(text_of_bytes(&file), text_of_bytes(&first.saved), 3);
    assert_survives_failed_allocations(perform, &rest);
    release(&first);
    release(&rest);
    hm_bytes_free(&file);
}

static run run_with(hm_reader_options options, hm_text file, const hm_bytes *state, size_t stop)
{
    run self = {.file = file,
                .state = state ? text_of_bytes(state) : NO_STATE,
                .stop = stop,
                .options = options};
    ASSERT_OK(perform(&self, &err));
    return self;
}

/* Some rows are misdated, so that the clock guard holds others at many of the checkpoints. */
START_TEST(resuming_is_exact_with_trips_and_wrong_clocks)
{
    hm_bytes file = raw_positions(3, 4, 200), wrong = {0};
    size_t row = 0;
    for (size_t i = 0; i < file.size; i++) {
        ASSERT_OK(hm_bytes_append(&wrong, &file.data[i], 1, &err));
        const char *extra = row % 80 == 39 ? "bad,4000,1,1,l0\n" : "bad,4000000000,1,1,l0\n";
        if (file.data[i] == '\n' && ++row % 40 == 0)
            ASSERT_OK(hm_bytes_append(&wrong, extra, strlen(extra), &err));
    }
    hm_reader_options options = raw_options(_i ? 63 : 3);
    options.live = options.origins = true;
    options.time_scale = 1000;
    hm_text text = text_of_bytes(&wrong);
    run whole = run_with(options, text, NULL, SIZE_MAX);
    ck_assert_uint_gt(whole.count_saved, 10);
    for (size_t stop = 1; stop <= whole.count_saved; stop++) {
        run first = run_with(options, text, NULL, stop);
        run rest = run_with(options, text, &first.saved, 0);
        assert_is_the_rest(&rest, &whole, stop);
        ck_assert_uint_eq(first.left_out_saved + rest.left_out, whole.left_out);
        if (stop == 9)
            assert_survives_failed_allocations(perform, &rest);
        release(&first);
        release(&rest);
    }
    release(&whole);
    hm_bytes_free(&file);
    hm_bytes_free(&wrong);
}

/* The file is read when it has grown to each of many sizes, most of them within a line. */
START_TEST(carried_tracks_and_half_lines_give_the_curves_of_one_run)
{
    hm_bytes file = raw_positions(10 + (uint64_t)_i, 3, 120), state = {0};
    hm_reader_options options = raw_options((unsigned)_i * 9 % 64);
    run whole = run_with(options, text_of_bytes(&file), NULL, 0);
    *(_i % 2 ? &options.carry : &options.live) = true;
    hm_batch found = {0};
    uint64_t left_out = 0;
    for (size_t size = 300; size < file.size + 331; size += 331) {
        bool is_last = size >= file.size;
        run part =
            run_with(options, (hm_text){file.data, hm_min_size(size, file.size)}, &state, SIZE_MAX);
        part.curves.count = is_last ? part.curves.count : part.count_saved;
        left_out += is_last ? part.left_out : part.left_out_saved;
        hm_curves ended = hm_batch_view(&part.curves);
        ASSERT_OK(hm_batch_add_all(&found, &ended, &err));
        hm_bytes_free(&state);
        state = part.saved;
        hm_batch_free(&part.curves);
    }
    ck_assert_uint_eq(found.count, whole.curves.count);
    ck_assert_uint_eq(curves_missing(&found, &whole.curves), 0);
    ck_assert_uint_eq(left_out, whole.left_out);
    hm_batch_free(&found);
    release(&whole);
    hm_bytes_free(&state);
    hm_bytes_free(&file);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, resuming_is_exact_with_trips_and_wrong_clocks, 0, 2);
    tcase_add_loop_test(tests, carried_tracks_and_half_lines_give_the_curves_of_one_run, 0, 16);
    tcase_add_loop_test(tests, resuming_after_any_curve_gives_the_rest_of_one_run, 0, 3);
    tcase_add_test(tests, a_batch_can_be_left_in_the_middle);
    tcase_add_loop_test(tests, only_what_is_new_in_a_file_is_counted, 0, HM_COUNT_OF(CHANGES));
    tcase_add_test(tests, read_as_a_summary_a_checkpoint_gives_its_open_tracks);
    tcase_add_test(tests, only_a_summary_can_be_resumed);
    tcase_add_test(tests, checkpoints_survive_failed_allocations);
}
