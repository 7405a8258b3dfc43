/* Guesses that the values of a table decide, whatever its names suggest. */
#include "tests/support/table_reading.h"

#include <stdio.h>

START_TEST(a_heading_is_no_id)
{
    static const table_case CASES[] = {
        {"t,x,y,TRK\n0,0,0,51.5\n1,1,1,51.5\n2,2,2,52.5\n", "f: 0 0, 1 1, 2 2", NULL, NULL},
        {"t,x,y,GndSpd,Trk\n0,0,0,9,51\n1,1,1,9,51\n2,2,2,9,52\n3,3,3,9,52\n",
         "f: 0 0, 1 1, 2 2, 3 3", NULL, NULL},
        {"t,x,y,track\n0,0,0,90\n1,1,1,91\n2,2,2,90\n3,3,3,92\n", "f: 0 0, 1 1, 2 2, 3 3", NULL,
         NULL},
        {"t,lon,lat,TRK\n0,0,0,50\n1,1,1,50\n2,2,2,51\n3,3,3,51\n", "deg f: 0 0, 1 1, 2 2, 3 3",
         NULL, NULL},
        {"t,icao24,x,y,track\n0,a,0,0,50\n0,b,0,9,50\n1,a,1,0,51\n1,b,1,9,50\n2,a,2,0,50\n",
         "a: 0 0, 1 0, 2 0 | b: 0 9, 1 9", NULL, NULL},
        {"t,x,y,curve\n0,0,0,0.5\n1,1,1,0.5\n2,2,2,0.7\n3,3,3,0.7\n", "f: 0 0, 1 1, 2 2, 3 3", NULL,
         NULL},
        {"t,x,y,trk\n0,0,0,1\n1,1,0,1\n2,0,50,2\n3,1,50,2\n", "1: 0 0, 1 0 | 2: 0 50, 1 50", NULL,
         NULL},
        {"t,x,y,trk\n0,0,0,1.0\n0,0,9,2.0\n1,1,0,1.0\n1,1,9,2.0\n", "1.0: 0 0, 1 0 | 2.0: 0 9, 1 9",
         NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_flag_a_frame_or_a_constant_gives_way_to_the_id)
{
    static const char TWO[] = "a: 0 0, 1 0 | b: 0 9, 1 9";
    static const table_case CASES[] = {
        {"trip,name,x,y\ntrue,a,0,0\ntrue,b,0,9\nfalse,a,1,0\ntrue,b,1,9\n", TWO, NULL, NULL},
        {"run,id,x,y\n0,a,0,0\n1,b,0,9\n1,a,1,0\n1,b,1,9\n", TWO, NULL, NULL},
        {"route_id,vehicle_id,x,y\n7,a,0,0\n7,b,0,9\n7,a,1,0\n7,b,1,9\n", TWO, NULL, NULL},
        {"image_id,object_id,x,y\n1,a,0,0\n1,b,0,9\n2,a,1,0\n2,b,1,9\n", TWO, NULL, NULL},
        {"id,name,x,y\n1,a,0,0\n2,b,0,9\n3,a,1,0\n4,b,1,9\n", TWO, NULL, NULL},
        {"tag,x,y\nT,0,0\nC,1,0\n", "f: 0 0, 1 0", "`id=tag`", NULL},
        {"run,t,x,y\n0,0,0,0\n1,1,1,0\n1,2,2,0\n0,3,3,0\n", "f: 0 0, 1 0, 2 0, 3 0", NULL, NULL},
        {"1,1,0,0,5\n1,2,0,9,5\n2,1,1,0,5\n2,2,1,9,5\n", "1: 0 0, 1 0 | 2: 0 9, 1 9", NULL,
         "x=3 y=4"},
        {"1,1,0,0,5\n1,2,1,0,5\n2,1,0,9,5\n2,2,1,9,5\n", "1: 0 0, 1 0 | 2: 0 9, 1 9", NULL,
         "x=3 y=4"},
        {"10.0 1.0 0.5 0.5\n10.0 2.0 0.5 9.5\n20.0 1.0 1.5 0.5\n20.0 2.0 1.5 9.5\n",
         "1.0: 0.5 0.5, 1.5 0.5 | 2.0: 0.5 9.5, 1.5 9.5", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_row_counter_is_no_id)
{
    static const table_case CASES[] = {
        {"id,t,x,y\n1,0,0,0\n2,1,1,0\n3,2,2,0\n4,3,3,0\n5,4,4,0\n", "f: 0 0, 1 0, 2 0, 3 0, 4 0",
         NULL, NULL},
        {"id,x,y\n1,0,0\n2,1,0\n3,2,0\n4,3,0\n", "1: 0 0 | 2: 1 0 | 3: 2 0 | 4: 3 0", "`id=none`",
         NULL},
        {"id,t,x,y\n1,0,0,0\n2,1,1,0\n3,2,2,0\n4,3,3,0\n1,4,0,1\n",
         "1: 0 0, 0 1 | 2: 1 0 | 3: 2 0 | 4: 3 0", NULL, NULL},
        {"id,t,x,y\n1,0,0,0\n2,1,1,0\n3,2,2,0\n4,3,3,0\n", "1: 0 0 | 2: 1 0 | 3: 2 0 | 4: 3 0",
         NULL, "id=id"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(only_a_column_that_parts_the_tracks_is_offered)
{
    static const table_case CASES[] = {
        {"site,kind,n,x,y\ns,p,7,0,0\ns,q,7,1,0\ns,p,8,0,50\ns,q,8,1,50\n",
         "f: 0 0, 1 0, 0 50, 1 50", "`id=n`", NULL},
        {"site,fix,x,y\ns,T,0,0\ns,G,1,0\ns,G,2,0\ns,T,3,0\ns,T,4,0\n",
         "f: 0 0, 1 0, 2 0, 3 0, 4 0", NULL, NULL},
        {"n,x,y,n\n0,0,0,7\n0,1,0,7\n0,0,50,8\n0,1,50,8\n", "f: 0 0, 1 0, 0 50, 1 50", "`id=4`",
         NULL},
        {"id,wolf,t,x,y\n1,a,0,0,0\n1,b,0,0,9\n1,a,1,1,0\n1,b,1,1,9\n", "1: 0 0, 0 9, 1 0, 1 9",
         "`id=wolf`", NULL},
        {"id,ped,x,y\n0,0,0,0\n0,1,0,9\n1,0,1,0\n1,1,1,9\n2,0,2,0\n2,1,2,9\n",
         "0: 0 0, 0 9 | 1: 1 0, 1 9 | 2: 2 0, 2 9", "`id=ped`", NULL},
        {"wolf,x,y\na,0,0\nb,0,9\n", "f: 0 0, 0 9", "`id=wolf`", "live"},
        {"date,at,x,y\n1970-01-02 12:00,1970-01-02 12:00,0,0\n1970-01-02 12:00,1970-01-02 "
         "11:00,9,0\n"
         "1970-01-03 12:00,1970-01-03 12:00,0,30\n1970-01-03 12:00,1970-01-03 11:00,9,30\n",
         "f: 0 0, 9 0, 0 30, 9 30", "`id=date`", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(an_id_that_changes_after_the_held_rows_is_still_offered)
{
    static char text[4000] = "wolf,x,y\n", curve[4000] = "f: ";
    for (int i = 0; i < 202; i++) {
        sprintf(text + strlen(text), "%c,%d,0\n", i < 200 ? 'a' : 'b', i % 200);
        sprintf(curve + strlen(curve), "%s%d 0", i ? ", " : "", i % 200);
    }
    table_case late = {text, curve, "changes on line 202, tells tracks apart, give `id=wolf`",
                       NULL};
    assert_table_cases(&late, 1);
}
END_TEST

START_TEST(a_clock_is_found_by_its_content)
{
    static const char SORTED[] = "a@86420: 1 0, 2 0, 3 0", BY_HOURS[] = "a@151200: 1 0, 2 0, 3 0";
    static const table_case CASES[] = {
        {"id;date;heure;x;y\na;02.01.1970;00:00:20;3;0\na;02.01.1970;00:00:00;1;0\n"
         "a;02.01.1970;00:00:10;2;0\n",
         SORTED, NULL, NULL},
        {"id,日付,時刻,offset,x,y\na,1970-01-02,00:00:20,-05:00,3,0\n"
         "a,1970-01-01,23:59:50,-05:00,1,0\na,1970-01-02,00:00:10,-05:00,2,0\n",
         SORTED, NULL, NULL},
        {"id,fecha,time,x,y\na,1970-01-01,23:59:50,1,0\na,1970-01-02,00:00:20,3,0\n"
         "a,1970-01-02,00:00:10,2,0\n",
         SORTED, NULL, NULL},
        {"id,date,seen,x,y\na,1970-01-02,1970-01-02 00:00:20,3,0\n"
         "a,1970-01-02,1970-01-02 00:00:00,1,0\na,1970-01-02,1970-01-02 00:00:10,2,0\n",
         SORTED, NULL, NULL},
        {"id;pvm;klo;x;y\na;2.1.1970;0.00.20;3;0\na;1.1.1970;23.59.50;1;0\na;2.1.1970;00.00.10;2;"
         "0\n",
         SORTED, NULL, NULL},
        {"id,Zeitstempel,x,y\na,1700000020,3,0\na,1700000000,1,0\na,1700000010,2,0\n",
         "a@1700000020: 1 0, 2 0, 3 0", NULL, NULL},
        {"id,date,heure,x,y\na,1970-01-02 00:00,18h00,3,0\na,1970-01-02 "
         "00:00,6h00,1,0\na,1970-01-02 00:00,12h00,2,0\n",
         BY_HOURS, NULL, NULL},
        {"id,Uhrzeit,x,y\na,00:00:20,3,0\na,00:00:00,1,0\na,00:00:10,2,0\n", "a@20: 1 0, 2 0, 3 0",
         NULL, NULL},
        {"id,date,hour,x,y\na,1970-01-02,18,3,0\na,1970-01-02,6,1,0\na,1970-01-02,12,2,0\n",
         BY_HOURS, NULL, NULL},
        {"id,date,kello,x,y\na,1970-01-02,18,3,0\na,1970-01-02,6,1,0\na,1970-01-02,12,2,0\n",
         BY_HOURS, NULL, NULL},
        {"id,date,hora,x,y\na,1970-01-02,600,1,0\na,1970-01-02,1800,3,0\na,1970-01-02,1200,2,0\n",
         BY_HOURS, NULL, NULL},
        {"id,date,time,x,y\na,1970-01-02,0,1,0\na,1970-01-02,1800,3,0\na,1970-01-02,600,2,0\n",
         BY_HOURS, NULL, NULL},
        {"id,date,hour,min,x,y\na,1970-01-02,0,2,3,0\na,1970-01-02,0,1,2,0\n", "a@86520: 2 0, 3 0",
         NULL, NULL},
        {"id,jour,heure,x,y\na,01/02/1970,10:00,1,0\na,02/02/1970,09:00,2,0\na,03/02/"
         "1970,08:00,3,0\n",
         "a: 1 0, 2 0, 3 0", "`dates=dmy`", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(what_would_shuffle_a_track_is_no_clock)
{
    static const char IN_ORDER[] = "a: 0 0, 1 0, 2 0, 3 0, 4 0";
    static const table_case CASES[] = {
        {"id,pace,x,y\na,5:30,0,0\na,5:10,1,0\na,5:50,2,0\na,5:00,3,0\na,5:40,4,0\n", IN_ORDER,
         NULL, NULL},
        {"id,heure,x,y\na,23:58,0,0\na,23:59,1,0\na,00:00,2,0\na,00:01,3,0\na,00:02,4,0\n",
         IN_ORDER, NULL, NULL},
        {"id,t,seen,x,y\na,21,1970-01-01 00:00,0,0\na,19,1970-01-01 00:01,1,0\n"
         "a,23,1970-01-01 00:02,2,0\na,18,1970-01-01 00:03,3,0\na,22,1970-01-01 00:04,4,0\n",
         IN_ORDER, NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_latitude_that_comes_first_is_noticed)
{
    static const char CAB[] = "34.125 -118.25\n34.375 -118.5\n";
    static const table_case CASES[] = {
        {CAB, "f: 34.125 -118.25, 34.375 -118.5", "`x=2` `y=1` `lonlat`", NULL},
        {CAB, "deg f: -118.25 34.125, -118.5 34.375", NULL, "lonlat"},
        {CAB, "deg f: -118.25 34.125, -118.5 34.375", NULL, "x=2 y=1 lonlat"},
        {CAB, "f: 34.125 -118.25, 34.375 -118.5", NULL, "planar"},
        {"34.05,-118.2,35.05,-118.3\n", ": 34.05 -118.2, 35.05 -118.3", "`x=2` `y=1` `x2=4` `y2=3`",
         NULL},
        {"id,path\na,\"[[34.125,-118.25],[34.1,-118.2]]\"\n", "a: 34.125 -118.25, 34.1 -118.2",
         "latitude first", NULL},
        {"id,path\na,\"[[34.125,-118.25]]\"\n", "deg a: -118.25 34.125", "latitude first",
         "lonlat"},
        {"id,x,y\na,34.125,135.5\n", "a: 34.125 135.5", "`x=y` `y=x`", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_zone_may_not_change)
{
    static const table_case CASES[] = {
        {"id,UTM Zone,x,y\na,32,1,2\na,33,3,4\n", NULL, "f:3: UTM Zone is \"33\" after 32",
         "skip-bad"},
        {"id,zone,easting,northing\na,36N,500000,9\na,36S,500000,9999999\n", NULL, "UTM zones",
         NULL},
        {"id,epsg,x,y\na,32632,1,2\na,32633,3,4\n", NULL, "reference systems", NULL},
        {"id,utm_zone,x,y\na,32T,1,2\na,32U,3,4\na,,5,6\n", "a: 1 2, 3 4, 5 6", NULL, NULL},
        {"id,utm_zone,x,y\na,32,1,2\na,33,3,4\n", "a: 1 2, 3 4", "UTM zones", "planar"},
        {"id,zone,x,y\na,1,1,2\na,2,3,4\n", "a: 1 2, 3 4", NULL, NULL},
        {"id,utm_zone,lon,lat\na,32,1,2\na,33,3,4\n", "deg a: 1 2, 3 4", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(rows_that_say_they_are_no_part_of_a_track_are_counted)
{
    static const char KEPT[] = "a: 1 2, 5 6";
    static const table_case CASES[] = {
        {"id,visible,x,y\na,true,1,2\na,FALSE,3,4\na,true,5,6\n", KEPT,
         "skipped 1 row marked as wrong, first on line 3: visible", NULL},
        {"id,visible,x,y\na,true,1,2\na,false,3,4\n", "a: 1 2, 3 4", NULL, "valid=none"},
        {"id,visible,manually-marked-outlier,x,y\na,true,,1,2\na,true,true,5,6\n", KEPT, NULL,
         NULL},
        {"id,manually-marked-outlier,algorithm_marked_outlier,x,y\na,,,1,2\na,true,,3,4\n"
         "a,,true,3,4\na,,,5,6\n",
         KEPT, "skipped 2 rows", NULL},
        {"id,ok,x,y\na,1,1,2\na,0,3,4\na,1,5,6\n", KEPT, "ok is \"0\"", "valid=ok"},
        {"id,visible,x,y\na,0.5,1,2\na,0,5,6\n", KEPT, NULL, NULL},
        {"track_id,x,y\na,1,2\nNone,3,4\nNA,3,4\na,5,6\n", KEPT, "2 rows of no track", NULL},
        {"track_id,x,y\na,1,2\n,3,4\na,5,6\n", KEPT, "1 row of no track", NULL},
        {"track_id,x,y\n0,1,2\n-1,3,4\n0,5,6\n", "0: 1 2, 5 6", "1 row of no track", NULL},
        {"track_id,x,y\n-1,1,2\n-2,3,4\n", "-1: 1 2 | -2: 3 4", NULL, NULL},
        {"mmsi,lon,lat\na,1,2\na,0,91.000\na,181,7\na,5,6\n", "deg a: 1 2, 5 6",
         "2 rows with no position", NULL},
        {"mmsi,lon,lat\na,1,2\na,181,91\na,5,6\n", "deg a: 1 2, 5 6", "not available", "live"},
        {"id,lon,lat\na,179,2\na,181,6\n", "deg a: 179 2, 181 6", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_track_ends_where_a_column_changes)
{
    static const table_case CASES[] = {
        {"id,way,t,x,y\na,in,2,3,0\na,out,0,1,0\na,out,1,2,0\na,out,3,4,0\na,,4,5,0\n",
         "a: 1 0, 2 0 | a: 3 0 | a: 4 0 | a: 5 0", NULL, "split=way"},
        {"bus,trip,x,y\na,1,1,0\na,2,2,0\nb,1,3,0\n", "a: 1 0 | a: 2 0 | b: 3 0", NULL,
         "split=trip"},
        {"id,date,x,y\na,1970-01-02,2,0\na,1970-01-01,1,0\n", "a@0: 1 0 | a@86400: 2 0", NULL,
         "split=date"},
        {"id,x,y\na,1,2\n", NULL, "`split_on` names \"way\"", "split=way"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_heading_is_no_id);
    tcase_add_test(tests, a_flag_a_frame_or_a_constant_gives_way_to_the_id);
    tcase_add_test(tests, a_row_counter_is_no_id);
    tcase_add_test(tests, only_a_column_that_parts_the_tracks_is_offered);
    tcase_add_test(tests, an_id_that_changes_after_the_held_rows_is_still_offered);
    tcase_add_test(tests, a_clock_is_found_by_its_content);
    tcase_add_test(tests, what_would_shuffle_a_track_is_no_clock);
    tcase_add_test(tests, a_latitude_that_comes_first_is_noticed);
    tcase_add_test(tests, a_zone_may_not_change);
    tcase_add_test(tests, rows_that_say_they_are_no_part_of_a_track_are_counted);
    tcase_add_test(tests, a_track_ends_where_a_column_changes);
}
