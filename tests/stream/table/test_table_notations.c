/* Geometries in a cell, and the public calls for data frames. GEOS wrote the WKB. */
#include "hausmeans/table.h"
#include "tests/support/table_reading.h"

#include <string.h>

#define ONE_TWO "000000000000F03F0000000000000040"
#define THREE_FOUR "00000000000008400000000000001040"
#define NINE "0000000000002240"
#define LINE "010200000002000000" ONE_TWO THREE_FOUR
#define COLLECTION_OF_ONE "010700000001000000"
#define EIGHT_TIMES(text) text text text text text text text text

START_TEST(hexadecimal_wkb_in_its_dialects)
{
    static const char READ[] = "a: 1 2, 3 4";
    static const table_case CASES[] = {
        {"id,g\na," LINE "\n", READ, NULL, NULL},
        {"id;g\na;\\x010200000002000000000000000000f03f0000000000000040" THREE_FOUR "\n", READ,
         NULL, NULL},
        {"a\t0x0000000002000000023FF0000000000000400000000000000040080000000000004010000000000000"
         "\n",
         READ, NULL, NULL},
        {"id,g\na,01EA03000002000000" ONE_TWO NINE THREE_FOUR NINE "\n", READ, NULL, NULL},
        {"id,g\na,01020000A0E610000002000000" ONE_TWO NINE THREE_FOUR NINE "\n", "deg a: 1 2, 3 4",
         NULL, NULL},
        {"id,g\na,0101000000" ONE_TWO "\na,0101000000" THREE_FOUR "\n", READ, NULL, NULL},
        {"id,g\na,010500000002000000" LINE LINE "\n", "a: 1 2, 3 4 | a: 1 2, 3 4", NULL, NULL},
        {"id,g\na,01030000000100000003000000" ONE_TWO THREE_FOUR ONE_TWO "\n", "a: 1 2, 3 4, 1 2",
         NULL, NULL},
        {"id,g\na," LINE "\nb,010200000000000000\nc,0101000000000000000000F87F000000000000F87F\n",
         READ, "2 empty", NULL},
        {LINE "\n" LINE "\n", ": 1 2, 3 4 | : 1 2, 3 4", NULL, NULL},
        {"id,x,y,g\na,7,8," LINE "\n", "a: 7 8", "`geometry=g`", NULL},
        {"id,g\na,0102000000FFFFFFFF" ONE_TWO "\n", NULL, "cut short", NULL},
        {"id,g\na," LINE "00\n", NULL, "more bytes", NULL},
        {"id,g\na," LINE "0\n", NULL, "hexadecimal", NULL},
        {"id,g\na,010800000002000000" ONE_TWO THREE_FOUR "\n", NULL, "type 8", NULL},
        {"id,g\na," EIGHT_TIMES(EIGHT_TIMES(COLLECTION_OF_ONE)) LINE "\n", NULL, "limit of 32",
         NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

/* _ibE is a step of 100,000 units, _seK of 200,000, ~hbE of -100,000 and _gjaR of 10,000,000. */
START_TEST(encoded_polylines)
{
    static const char READ[] = "deg a: 1 2, 0 4";
    static const table_case CASES[] = {
        {"id,map.summary_polyline\nb,\na,_seK_ibE_seK~hbE\n", READ, "skipped 1", NULL},
        {"id;Strecke\na;_seK_ibE_seK~hbE\n", READ, NULL, NULL},
        {"id,start_lat,start_lng,polyline\na,2,1,_seK_ibE_seK~hbE\n", READ, NULL, NULL},
        {"{\"id\":\"a\",\"polyline\":\"_seK_ibE_seK~hbE\"}", READ, NULL, NULL},
        {"polyline\n_seK_ibE\n", "deg : 1 2", NULL, NULL},
        {"_seK_ibE_seK~hbE\n", "deg : 1 2, 0 4", NULL, NULL},
        {"id,route\na,_seK_ibEgEgEgEgE\n", "deg a: 1 2, 1.001 2.001, 1.002 2.002", NULL, NULL},
        {"id,polyline6\na,_seK_ibE\n", "deg a: 0.1 0.2", NULL, NULL},
        {"id,polyline\na,_gjaR_ibE\n", "deg a: 0.1 10", NULL, NULL},
        {"id,polyline\na,_seK_ibE\nb,_seK_ibE_se\n", NULL, "f:3: polyline", NULL},
        {"id,note,x,y\na,helloWorldX,1,2\n", "a: 1 2", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_pair_in_a_cell_has_its_latitude_first)
{
    static const char READ[] = "deg a: 8.5 47.5, 9 48";
    static const table_case CASES[] = {
        {"id,Position\na,\"47.5,8.5\"\na,\"48,9\"\n", READ, NULL, NULL},
        {"id;wo\na;(47.5, 8.5)\na;(48.0, 9.0)\n", READ, NULL, NULL},
        {"id\tloc\na\t47,5; 8,5\na\t48,0; 9,0\n", READ, NULL, NULL},
        {"position\n\"47.5,8.5\"\n\"48.0,9.0\"\n", "deg f: 8.5 47.5, 9 48", NULL, NULL},
        {"id,lonlat\na,8.5 47.5\na,9.0 48.0\n", READ, NULL, NULL},
        {"id,p\na,8.5E 47.5N\na,9.0E 48.0N\n", READ, NULL, NULL},
        {"id,p\na,\"-118.5,34.5\"\n", "deg a: -118.5 34.5", NULL, NULL},
        {"id,p\na,\"500000.5,4000000.5\"\n", "a: 500000.5 4000000.5", NULL, NULL},
        {"id,p\na,\"47.5,8.5\"\n", "a: 47.5 8.5", NULL, "planar"},
        {"id,p,x,y\na,\"47.5,8.5\",1,2\n", "a: 1 2", NULL, NULL},
        {"id,p\na,\"47.5,8.5\"\na,47.5\n", NULL, "f:3: p is \"47.5\"", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(loggers_and_database_shells)
{
    static const char READ[] = "a: 1.5 2, 3 4";
    static const table_case CASES[] = {
        {"DATE,TIME,LATITUDE N/S,LONGITUDE E/W\n700102,000001,2.5S,1.5W\n700101,235959,2.0S,1.0W\n",
         "deg f@86401: -1 -2, -1.5 -2.5", NULL, NULL},
        {"date,time,x,y\n010170,235959,1,2\n020170,000001,3,4\n", "f@86401: 1 2, 3 4", NULL,
         "dates=dmy"},
        {"date,time,x,y\n010124,235959,1,2\n020124,000001,3,4\n", NULL, "`dates=dmy`", NULL},
        {"lat,ns,lon,ew\n4830.000,N,01115.000,W\n", "deg f: -11.25 48.5", NULL, NULL},
        {"id,latitudeE7,longitudeE7\na,471234567,-80000000\na,10000000,4284967296\n",
         "deg a: -8 47.1234567, -1 1", NULL, NULL},
        {"id,latE7,lngE7\na,,5\na,20000000,10000000\n", "deg a: 1 2", "skipped 1 row", NULL},
        {"id,lat,lon\na,,01115.000W\na,4830.000N,01115.000W\n", "deg a: -11.25 48.5",
         "skipped 1 row", NULL},
        {"id,lat (semicircles),lon (semicircles)\na,536870912,-1073741824\n", "deg a: -90 45", NULL,
         NULL},
        {" id | x | y\n----+---+---\n a | 1.5 | 2\n a | 3 | 4\n(2 Zeilen)\n\n", READ, NULL, NULL},
        {"+--+---+---+\n|id| x | y |\n+--+---+---+\n|a|1.5|2|\n|a|3|4|\n+--+---+---+\n"
         "2 rows in set (0.00 sec)\n",
         READ, NULL, NULL},
        {"id  x   y\n--- --- ---\na   1.5 2\na   3   4\n\n(2 rows affected)\n", READ, NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

static hm_status guess_frame(void *out, hm_error *err)
{
    static const char *const NAMES[] = {"id", "name", "when", "lat", "lon"};
    static const char *const CELLS[] = {
        "0", "a", "2024-01-31 09:59", NULL, NULL,   "1", "a", "2024-01-31 10:00", "1", "0",
        "2", "b", "2024-01-31 10:00", "9",  "0.01", "3", "a", "2024-01-31 10:01", "1", "1",
        "4", "b", "2024-01-31 10:01", "9",  "1"};
    hm_table_sample sample = {sizeof sample, "frame", 5, 5, NAMES, CELLS, .is_whole = true};
    return hm_table_guess(&sample, NULL, out, err);
}

START_TEST(a_frame_gets_the_guess_of_a_file)
{
    hm_table_columns found = {.size = sizeof found};
    ASSERT_OK(guess_frame(&found, &err));
    static const size_t EXPECTED[] = {1, 4, 3, 2, HM_COLUMN_ABSENT};
    ck_assert_mem_eq(found.columns, EXPECTED, sizeof EXPECTED);
    ck_assert(found.has_points && found.units == HM_LONLAT && !found.needs_reader);
    assert_survives_failed_allocations(guess_frame, &found);

    hm_table_sample odd = {sizeof odd, "frame", 2, 0, (const char *[]){"a", "b"}, .cells = NULL};
    ASSERT_FAILS(hm_table_guess(&odd, NULL, &found, &err), HM_ERR_DATA, "frame: found no coord");
}
END_TEST

static hm_status decode_column(void *checks, hm_error *err)
{
    static const unsigned char BYTES[] = {
        0, 0, 0, 0, 4, 0,    0,    0, 2,                                           /* two points */
        0, 0, 0, 0, 1, 0x3f, 0xf0, 0, 0, 0, 0, 0, 0, 0x40, 0,    0, 0, 0, 0, 0, 0, /* 1 2 */
        0, 0, 0, 0, 1, 0x40, 0x08, 0, 0, 0, 0, 0, 0, 0x40, 0x10, 0, 0, 0, 0, 0, 0};
    static const int64_t OFFSETS[] = {0, 0, sizeof BYTES}, CUT[] = {9, 30, 40};
    hm_wkb_decoder *decoder;
    HM_TRY(hm_wkb_decoder_create(&decoder, err));
    const hm_wkb_curves *found;
    hm_status status = hm_wkb_decode(decoder, BYTES, OFFSETS, 2, 0, &found, err);
    if (status == HM_OK && checks) {
        ck_assert(found->curves.count == 2 && found->rows[0] == 1 && found->rows[1] == 1);
        ck_assert(found->curves.vertices[1].x == 3 && found->curves.vertices[1].y == 4);
        ck_assert(!found->all_points);
        ck_assert_int_eq(hm_wkb_decode(decoder, BYTES, CUT, 2, 100, &found, err), HM_ERR_DATA);
        ck_assert_str_eq(err->message, "row 101: the WKB is cut short");
    }
    hm_wkb_decoder_destroy(decoder);
    return status;
}

START_TEST(a_column_of_wkb_gives_curves_with_their_rows)
{
    ASSERT_OK(decode_column("all", &err));
    assert_survives_failed_allocations(decode_column, NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hexadecimal_wkb_in_its_dialects);
    tcase_add_test(tests, encoded_polylines);
    tcase_add_test(tests, a_pair_in_a_cell_has_its_latitude_first);
    tcase_add_test(tests, loggers_and_database_shells);
    tcase_add_test(tests, a_frame_gets_the_guess_of_a_file);
    tcase_add_test(tests, a_column_of_wkb_gives_curves_with_their_rows);
}
