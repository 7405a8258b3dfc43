/* Points and curves from arrays must come out as those of a file do. */
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

typedef struct {
    hm_reader_options options;
    const hm_points *points;
    const hm_curves *curves;
    const double *vertex_times;
    transcript read;
} job;

static hm_status perform(void *context, hm_error *err)
{
    job *self = context;
    transcript_free(&self->read);
    hm_sink sink = transcript_sink(&self->read);
    hm_reader *reader;
    HM_TRY(hm_reader_create(&self->options, &sink, &reader, err));
    hm_status status = self->points
                           ? hm_reader_add_points(reader, self->points, err)
                           : hm_reader_add_curves(reader, self->curves, self->vertex_times, err);
    if (status == HM_OK)
        status = hm_reader_finish(reader, err);
    hm_reader_destroy(reader);
    return status;
}

static void assert_gives(job *self, const char *expected)
{
    ASSERT_OK(perform(self, &err));
    assert_curves_are(&self->read.curves, expected);
    transcript_free(&self->read);
}

static const double X[] = {1, 5, 0, NAN, 2}, Y[] = {1, 5, 0, 0, 2}, TIMES[] = {2, 1, 1, 3, 90};
static const int64_t IDS[] = {7, INT64_MIN, 7, 7, 7};
static const size_t EACH_BYTE[] = {0, 1, 2, 3, 4, 5};

static hm_points five_points(void)
{
    return (hm_points){.size = sizeof(hm_points), .count = 5, .x = X, .y = Y, .times = TIMES};
}

START_TEST(points_become_tracks)
{
    hm_points points = five_points();
    job run = {.options = transcript_options(), .points = &points};
    assert_gives(&run, "planar: input@90(5 5,0 0,1 1,2 2)");
    ck_assert_str_eq(run.read.notes,
                     "warning: input: skipped 1 row without coordinates, in row 4\n");
    points.ids = IDS;
    run.options.max_gap = 10;
    assert_gives(&run, "planar: 7@2(0 0,1 1) 7@90(2 2) -9223372036854775808@1(5 5)");
    assert_survives_failed_allocations(perform, &run);
    points.ids = NULL;
    points.id_text = "abaaa";
    points.id_starts = EACH_BYTE;
    points.weights = (double[]){3, 1, 1, 1, 1};
    points.times_are_ranks = true;
    points.units = HM_LONLAT;
    assert_gives(&run, "degrees: a*3(0 0,1 1,2 2) b(5 5)");
}

START_TEST(faults_in_points_are_named)
{
    hm_points points = five_points();
    job run = {.options = transcript_options(), .points = &points};
    points.id_text = "aa\xff..";
    points.id_starts = EACH_BYTE;
    ASSERT_FAILS(perform(&run, &err), HM_ERR_DATA, "input:3: the id is not UTF-8");
    points.id_starts = (size_t[]){0, 1, 0, 1, 1, 1};
    ASSERT_FAILS(perform(&run, &err), HM_ERR_ARGUMENT, "id_starts[2]");
    points = five_points();
    points.weights = (double[]){1, -1, 1, 1, 1};
    ASSERT_FAILS(perform(&run, &err), HM_ERR_DATA, "input:2: the weight");
    points.size = 0;
    ASSERT_FAILS(perform(&run, &err), HM_ERR_ARGUMENT, "size");
}

START_TEST(curves_are_checked_and_split)
{
    hm_point vertices[] = {{9, 9}, {0, 0}, {1, 1}, {2, 2}, {5, 5}};
    hm_curves curves = {
        .count = 2, .vertices = vertices, .starts = (size_t[]){1, 4, 5}, .units = HM_LONLAT};
    job run = {.options = transcript_options(), .curves = &curves};
    assert_gives(&run, "degrees: (0 0,1 1,2 2) (5 5)");
    run.vertex_times = (double[]){0, 1, 2, 50, NAN};
    run.options.max_gap = 10;
    assert_gives(&run, "degrees: @2(0 0,1 1) @50(2 2) (5 5)");
    run.vertex_times = NULL;
    curves.starts = (size_t[]){1, 1, 3};
    assert_gives(&run, "degrees: (0 0,1 1)");
    ck_assert_ptr_nonnull(strstr(run.read.notes, "skipped 1 empty track, in row 1"));
    vertices[2].x = INFINITY;
    ASSERT_FAILS(perform(&run, &err), HM_ERR_DATA, "input:2: ");
}

START_TEST(one_input_is_bytes_or_arrays)
{
    transcript read = {0};
    hm_sink sink = transcript_sink(&read);
    hm_points points = five_points();
    points.ids = IDS;
    hm_reader *reader;
    ASSERT_OK(hm_reader_create(NULL, &sink, &reader, &err));
    ASSERT_OK(hm_reader_begin(reader, "table", &err));
    ASSERT_OK(hm_reader_feed(reader, "id,time,x,y\n7,5,8,8\n", 20, &err));
    ASSERT_FAILS(hm_reader_add_points(reader, &points, &err), HM_ERR_ARGUMENT, "out of order");
    ASSERT_OK(hm_reader_end(reader, &err));
    ASSERT_OK(hm_reader_add_points(reader, &points, &err));
    ASSERT_FAILS(hm_reader_feed(reader, "x", 1, &err), HM_ERR_ARGUMENT, "out of order");
    ASSERT_OK(hm_reader_finish(reader, &err));
    assert_curves_are(&read.curves, "planar: 7@90(0 0,1 1,8 8,2 2) -9223372036854775808@1(5 5)");
    hm_reader_destroy(reader);
    transcript_free(&read);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, points_become_tracks);
    tcase_add_test(tests, faults_in_points_are_named);
    tcase_add_test(tests, curves_are_checked_and_split);
    tcase_add_test(tests, one_input_is_bytes_or_arrays);
}
