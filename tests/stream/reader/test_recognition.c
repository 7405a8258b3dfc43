/* Compression, encodings and formats that are not read. Each input is fed whole and bytewise. */
#include "stream/reader/detector.h"
#include "stream/text/ascii.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <iconv.h>
#include <zlib.h>
#include <zstd.h>

static const char TABLE[] = "id,x,y\nZürich €,1,2\nZürich €,3,4\n";
static const char CURVE[] = "planar: Zürich €(1 2,3 4)";

enum { ROOM = 1024 };

static void append_gzip(hm_bytes *to, hm_text text)
{
    unsigned char packed[ROOM];
    z_stream zlib = {.next_in = (Bytef *)text.data,
                     .avail_in = (uInt)text.size,
                     .next_out = packed,
                     .avail_out = ROOM};
    deflateInit2(&zlib, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    ck_assert_int_eq(deflate(&zlib, Z_FINISH), Z_STREAM_END);
    ASSERT_OK(hm_bytes_append(to, packed, zlib.total_out, &err));
    deflateEnd(&zlib);
}

static void append_zstd(hm_bytes *to, hm_text text)
{
    char packed[ROOM];
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    size_t size = ZSTD_compress2(zstd, packed, ROOM, text.data, text.size);
    ck_assert(!ZSTD_isError(size));
    ASSERT_OK(hm_bytes_append(to, packed, size, &err));
    ZSTD_freeCCtx(zstd);
}

static void (*const COMPRESS[])(hm_bytes *, hm_text) = {append_gzip, append_zstd};

START_TEST(members_and_frames_join_even_inside_a_character)
{
    hm_bytes file = {0};
    COMPRESS[_i](&file, (hm_text){"", 0});
    COMPRESS[_i](&file, (hm_text){TABLE, 9});
    COMPRESS[_i](&file, hm_text_of(TABLE + 9));
    assert_reads_as(text_of_bytes(&file), NULL, CURVE);
    assert_survives_failed_allocations(read_in_pieces, &(hm_text){file.data, file.size});
    hm_bytes_free(&file);
}

START_TEST(compressed_text_that_is_cut_or_damaged_is_refused)
{
    hm_bytes file = {0};
    COMPRESS[_i](&file, hm_text_of(TABLE));
    for (size_t size = 1; size < file.size; size++)
        assert_is_refused((hm_text){file.data, size}, NULL, "cut short");
    file.data[file.size - (_i ? 1 : 5)] ^= 1; /* in the checksum */
    assert_is_refused(text_of_bytes(&file), NULL, "corrupt");
    hm_bytes_free(&file);
}

START_TEST(layers_of_compression_are_limited)
{
    hm_bytes layers[3] = {0};
    hm_text content = hm_text_of(TABLE);
    for (size_t i = 0; i < 3; content = text_of_bytes(&layers[i++]))
        COMPRESS[i % 2](&layers[i], content);
    assert_reads_as(text_of_bytes(&layers[1]), NULL, CURVE);
    assert_is_refused(content, NULL, "limit of 2");
    for (size_t i = 0; i < 3; i++)
        hm_bytes_free(&layers[i]);
}

START_TEST(a_large_zstd_window_is_refused)
{
    assert_is_refused((hm_text)HM_BYTES_OF("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00x"), NULL,
                      "limit of 128 MiB");
}

static hm_text encoded(const char *encoding, const char *mark, const char *text, char out[ROOM])
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    size_t room = ROOM;
    char *end = out;
    for (size_t i = 0; i < 2; i++) {
        char *in = (char *)(i ? text : mark);
        size_t left = strlen(in);
        ck_assert_uint_eq(iconv(converter, &in, &left, &end, &room), 0);
    }
    iconv_close(converter);
    return hm_text_between(out, end);
}

START_TEST(unicode_is_recognised_with_or_without_a_mark)
{
    static const char *const FORMS[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    char bytes[ROOM];
    const char *mark = _i % 2 ? "\xef\xbb\xbf" : "";
    assert_reads_as(encoded(FORMS[_i / 2], mark, TABLE, bytes), NULL, CURVE);
    assert_reads_as(encoded(FORMS[_i / 2], mark, "id,x,y\n🚢,1,2", bytes), NULL, "planar: 🚢(1 2)");
    assert_reads_as(encoded(FORMS[_i / 2], mark, "POINT(1 2)", bytes), NULL, "planar: (1 2)");
}

START_TEST(a_code_page_is_assumed_with_a_note_unless_it_is_named)
{
    char bytes[ROOM];
    hm_text western = encoded("WINDOWS-1252", "", TABLE, bytes);
    assert_reads_as(western, NULL, CURVE);
    assert_is_noted(western, NULL, "read as Windows-1252; `encoding`", 0);
    assert_reads_as(hm_text_of("x,y,id\n1,2,caf\xe9"), NULL, "planar: café(1 2)");
    assert_reads_as(hm_text_of("x,y,id\n1,2,\x81\n"), NULL, "planar: \xc2\x81(1 2)");

    hm_reader_options options = transcript_options();
    options.encoding = "UTF-8";
    assert_is_refused(western, &options, "byte 9 is not valid UTF-8");
    options.encoding = "SHIFT_JIS";
    assert_reads_as(encoded("SHIFT_JIS", "", "id,x,y\n表,1,2\n", bytes), &options,
                    "planar: 表(1 2)");
    assert_reads_as(encoded("UTF-16LE", "\xef\xbb\xbf", TABLE, bytes), &options, CURVE);
}

START_TEST(stray_bytes_in_utf8_get_a_warning)
{
    hm_text mixed = hm_text_of("id,x,y\né,1,2\n\xe9,3,4\n");
    assert_reads_as(mixed, NULL, "planar: é(1 2,3 4)");
    assert_is_noted(mixed, NULL, "warning: in: the text is UTF-8 with stray bytes", 0);
    hm_text stray_first = hm_text_of("id,x,y\n\xe9,1,2\né,3,4\nŁ表,5,6\n");
    assert_reads_as(stray_first, NULL, "planar: é(1 2,3 4) Ł表(5 6)");
    assert_is_noted(stray_first, NULL, "stray bytes (the first is byte 8)", 0);
    /* The last three bytes happen to be UTF-8. */
    assert_reads_as(hm_text_of("x,y,id\n1,2,\xab\xe9\xa0\xbb\n"), NULL, "planar: «é\xc2\xa0»(1 2)");
}

START_TEST(a_cut_character_is_refused)
{
    char bytes[ROOM];
    hm_text text = encoded("UTF-16LE", "", TABLE, bytes);
    assert_is_refused((hm_text){text.data, text.size - 1}, NULL, "cut short in UTF-16LE");
}

START_TEST(xml_is_read_in_the_encoding_that_it_declares)
{
    char bytes[ROOM];
    assert_reads_as(encoded("WINDOWS-1251", "",
                            "<?xml version='1.0' encoding = 'windows-1251'?><gpx><rte>"
                            "<name>Нева</name><rtept lat='60' lon='30'/></rte></gpx>",
                            bytes),
                    NULL, "degrees: Нева(30 60)");
    assert_is_refused(hm_text_of("<?xml version=\"1.0\" encoding=\"runes\"?><gpx/>"), NULL,
                      "\"runes\" is unknown");
}

static const struct {
    hm_text start;
    const char *words;
} UNSUPPORTED[] = {{HM_BYTES_OF("\0\0\x27\x0a\0\0\0\0"),
                    "a Shapefile, which hausmeans does not read; convert it "
                    "with: ogr2ogr -f GeoJSON out.geojson FILE"},
                   {HM_BYTES_OF("SQLite format 3\0\x10"), "GeoPackage"},
                   {HM_BYTES_OF("PAR1\x15\x04"), "Parquet"},
                   {HM_BYTES_OF("1.1,M,,*5C\n$GPRMC,100000,A,4710.0,N*66\n"), "NMEA 0183"},
                   {HM_BYTES_OF("!AIVDM,1,1,,A,100000,0*26\n"), "gpsdecode"},
                   {HM_BYTES_OF("AXXX001\r\nHFDTE310124\r\n"), "gpsbabel -t -i igc"},
                   {HM_BYTES_OF("\xfd\x37zXZ\0\0"), "xz -dc"},
                   {HM_BYTES_OF("BZh61AY&SY\x9c"), "bzip2 -dc"},
                   {HM_BYTES_OF("<?xml version=\"1.0\"?>\n<kml xmlns=\"x\"></kml>"), "KML"},
                   {HM_BYTES_OF("<!DOCTYPE html><html>Not found</html>"), "web page"},
                   {HM_BYTES_OF("GIF89a\x10\0\x10\0"), "binary data of no known format"}};

START_TEST(an_unsupported_format_is_named)
{
    assert_is_refused(UNSUPPORTED[_i].start, NULL, UNSUPPORTED[_i].words);
}

START_TEST(text_that_starts_like_another_format_is_a_table)
{
    assert_reads_as(hm_text_of("PAR1,x,y\nq,1,2\n"), NULL, "planar: in(1 2)");
    assert_reads_as(hm_text_of("[export]\nid,x,y\na,1,2\n"), NULL, "planar: a(1 2)");
    assert_reads_as(hm_text_of("point,x,y\n1,1,2\n"), NULL, "planar: in(1 2)");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, members_and_frames_join_even_inside_a_character, 0, 2);
    tcase_add_loop_test(tests, compressed_text_that_is_cut_or_damaged_is_refused, 0, 2);
    tcase_add_test(tests, layers_of_compression_are_limited);
    tcase_add_test(tests, a_large_zstd_window_is_refused);
    tcase_add_loop_test(tests, unicode_is_recognised_with_or_without_a_mark, 0, 10);
    tcase_add_test(tests, a_code_page_is_assumed_with_a_note_unless_it_is_named);
    tcase_add_test(tests, stray_bytes_in_utf8_get_a_warning);
    tcase_add_test(tests, a_cut_character_is_refused);
    tcase_add_test(tests, xml_is_read_in_the_encoding_that_it_declares);
    tcase_add_loop_test(tests, an_unsupported_format_is_named, 0, HM_COUNT_OF(UNSUPPORTED));
    tcase_add_test(tests, text_that_starts_like_another_format_is_a_table);
}
