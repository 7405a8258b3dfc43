/* Files made with stock protobuf and zstd. They never change. */
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>
#include <zstd.h>

static const example GOOD[] = {
    {"good_example", "planar: a(1.5 2,3 -0.25)"},
    {"good_uncompressed", "planar: a(1.5 2,3 -0.25)"},
    {"good_one_frame", "planar: a(1.5 2,3 -0.25)"},
    {"good_columns", "degrees: é7*2.5@1700000000.5(-73.5 40.25,200 -90) (0.1 0.2)"},
    {"good_wide_steps", "planar: (-100000000000 0,100000000000 -0)"},
    {"good_long_curve", "planar: (0 0,1 1,2 2,3 3) (9 9)"},
    {"good_unknown_fields", "planar: (5 6)"},
    {"good_concatenated", "planar: (0 0,1 1) a(1.5 2,3 -0.25)"},
    {"good_empty", "nothing"},
    {"good_id_not_utf8", "planar: a?(1 2)"},
};

static const example BAD[] = {
    {"bad_version_2", "format version 2"},
    {"bad_coordinates_kind", "unknown kind of coordinates"},
    {"bad_no_end", "cut short after 1 curve"},
    {"bad_cut_then_whole", "cut short after 1 curve"},
    {"bad_count", "end record counts 2"},
    {"bad_checksum", "fails its checksum"},
    {"bad_trailing_text", "other data follows its end"},
    {"bad_plain_among_frames", "no zstd frame starts"},
    {"bad_record_size", "16777217 bytes"},
    {"bad_not_protobuf", "not a valid Record"},
    {"bad_window", "limit of 128 MiB"},
    {"bad_vertex_counts", "add up to 3"},
    {"bad_odd_coordinates", "odd number"},
    {"bad_leading_vertices", "belong to no curve"},
    {"bad_weights_count", "2 weights"},
    {"bad_id_sizes", "id sizes"},
    {"bad_both_encodings", "both plain and scaled"},
    {"bad_step_width", "width 8"},
    {"bad_decimals", "16 decimals"},
    {"bad_scaled_range", "2^50"},
    {"bad_negative_zero", "negative zero"},
    {"bad_message_in_stream", "out of place"},
    {"bad_nan", "curve 1: a coordinate is not finite"},
    {"bad_weight", "the weight is 0"},
    {"bad_latitude", "latitude -90.5"},
    {"bad_no_vertices", "curve 1: the curve has no vertices"},
    {"bad_mixed_units", "degrees"},
    {"bad_version_3", "format version 3"},
    {"bad_unknown_feature", "features that hausmeans"},
    {"bad_batch_in_pieces", "its batch in two pieces"},
    {"bad_scaled_in_pieces", "its scaled in two pieces"},
    {"bad_header_in_pieces", "its header in two pieces"},
    {"bad_end_in_pieces", "its end in two pieces"},
    {"bad_two_kinds", "its end beside another kind"},
};

enum { LARGEST_FILE = 1024 };

static hm_text load(const char *name, char bytes[LARGEST_FILE])
{
    char path[4096];
    snprintf(path, sizeof path, "%s/stream/binary/golden/%s.hms", TEST_SOURCE_DIR, name);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot open %s", path);
    size_t size = fread(bytes, 1, LARGEST_FILE, file);
    fclose(file);
    return (hm_text){bytes, size};
}

START_TEST(good_files_are_read)
{
    char bytes[LARGEST_FILE];
    assert_reads_as(load(GOOD[_i].input, bytes), NULL, GOOD[_i].outcome);
}
END_TEST

START_TEST(bad_files_are_refused)
{
    char bytes[LARGEST_FILE];
    assert_is_refused(load(BAD[_i].input, bytes), NULL, BAD[_i].outcome);
}
END_TEST

START_TEST(a_bad_curve_can_be_skipped_but_damage_cannot)
{
    char bytes[LARGEST_FILE];
    hm_reader_options options = transcript_options();
    options.skip_bad = true;
    assert_reads_as(load("bad_nan", bytes), &options, "planar: (7 8)");
    assert_is_refused(load("bad_checksum", bytes), &options, "checksum");
}
END_TEST

START_TEST(the_options_overrule_the_header)
{
    char bytes[LARGEST_FILE];
    hm_reader_options options = transcript_options();
    options.force_units = true;
    options.units = HM_PLANAR;
    assert_reads_as(load("bad_latitude", bytes), &options, "planar: (0 -90.5)");
    options.units = HM_LONLAT;
    assert_is_refused(load("good_wide_steps", bytes), &options, "longitude");
}
END_TEST

START_TEST(the_writer_gives_the_golden_records)
{
    char golden[LARGEST_FILE], written[LARGEST_FILE];
    hm_text records = load("good_uncompressed", golden);
    transcript read = transcribe(records, NULL, SIZE_MAX);
    hm_curves curves = hm_batch_view(&read.curves);
    hm_bytes stream = {0};
    ASSERT_OK(write_curves(HM_FORMAT_STREAM, &curves, 1, 1, &stream, &err));
    ck_assert_uint_eq(ZSTD_decompress(written, sizeof written, stream.data, stream.size),
                      records.size);
    ck_assert_mem_eq(written, golden, records.size);
    hm_bytes_free(&stream);
    transcript_free(&read);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, good_files_are_read, 0, HM_COUNT_OF(GOOD));
    tcase_add_loop_test(tests, bad_files_are_refused, 0, HM_COUNT_OF(BAD));
    tcase_add_test(tests, a_bad_curve_can_be_skipped_but_damage_cannot);
    tcase_add_test(tests, the_options_overrule_the_header);
    tcase_add_test(tests, the_writer_gives_the_golden_records);
}
