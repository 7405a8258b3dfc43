#include "tests/support/table_reading.h"

START_TEST(coordinates_go_by_their_usual_names)
{
    static const table_case CASES[] = {
        {"ID,Latitude,LONGITUDE\na,2,1\n", "deg a: 1 2", NULL, NULL},
        {"id,Lat (deg),Lng [°]\na,2,1\n", "deg a: 1 2", NULL, NULL},
        {"id,decimalLatitude,decimalLongitude\na,2,1\n", "deg a: 1 2", NULL, NULL},
        {"id,northing_m,easting_m\na,2,1\n", "a: 1 2", NULL, NULL},
        {"id,vx,vy,pos_x,pos_y,max,index\na,8,9,1,2,0,0\n", "a: 1 2", NULL, NULL},
        {"id,Lat (N),Lon (W)\na,2,1\n", "deg a: 1 2", "west", NULL},
        {"id,ship_lat,ship_lon\na,2,1\n", "deg a: 1 2", NULL, NULL},
        {"SID,USA_LAT,USA_LON,LAT,LON,CMA_LAT,CMA_LON\na,8,9,2,1,8,9\n", "deg a: 1 2", NULL, NULL},
        {"event-id,location-long,location-lat,tag-local-identifier,individual-local-identifier,utm-"
         "easting,utm-northing\n7,1,2,t,a,8,9\n",
         "deg a: 1 2", NULL, NULL},
        {"X,Y,id,lon,lat\n1,2,a,1,2\n", "deg a: 1 2", NULL, NULL},
        {"id,x,y,lon,lat\na,8,9,1,2\n", "a: 8 9", NULL, "planar"},
        {"id,lat,ns,lon,ew\na,2,S,1,W\na,2,N,1,E\n", "deg a: -1 -2, 1 2", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(segments_have_two_pairs)
{
    static const table_case CASES[] = {
        {"x1,y1,x2,y2\n1,2,3,4\n", ": 1 2, 3 4", NULL, NULL},
        {"x1,x0,y1,y0\n3,1,4,2\n", ": 1 2, 3 4", NULL, NULL},
        {"x,y,xend,yend,weight\n1,2,3,4,2.5\n", "*2.5: 1 2, 3 4", NULL, NULL},
        {"slat,slon,elat,elon\n2,1,4,3,0,0\n", NULL, "`decimal=", NULL},
        {"slat,slon,elat,elon\n2.5,1.5,4,3,0,0\n", "deg : 1.5 2.5, 3 4", NULL, NULL},
        {"ride_id,start_station_id,start_lat,start_lng,end_lat,end_lng\nr,7,2,1,4,3\n",
         "deg r: 1 2, 3 4", NULL, NULL},
        {"Pickup Centroid Latitude,Pickup Centroid Longitude,Dropoff Centroid Latitude,Dropoff "
         "Centroid Longitude\n2,1,4,3\n",
         "deg : 1 2, 3 4", NULL, NULL},
        {"x1,y1,x2,y2\n1,2,,\n", ": 1 2", "blank end", NULL},
        {"x1,y1,x2,y2\n1,2,3,4\n", ": 1 2, 3 4", NULL, "x=x1 y=y1"},
        {"x1,y1,x2,y2\n1,2,3,4\n5,6,7,8\n", "f: 1 2, 5 6", NULL, "x2=none"},
        {"slat,slon,elat,elat,elon\n2,1,9,4,3\n", "deg : 1 2, 3 4", NULL, "x2=elon y2=4"},
        {"a,b,c,d\n1,2,3,4\n", ": 1 2, 3 4", NULL, "x=a y=b x2=c y2=4"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_geometry_column_goes_by_its_name_or_its_value)
{
    static const table_case CASES[] = {
        {"link_id,geometry_id,geometry\n7,8,\"LINESTRING(1 2,3 4)\"\n", "7: 1 2, 3 4", NULL, NULL},
        {"TRIP_ID,TAXI_ID,p\n007,9,\"[[1,2],[3,4]]\"\n8,9,[]\n", "007: 1 2, 3 4", "skipped 1",
         NULL},
        {"id,g\na,\"{\"\"type\"\":\"\"LineString\"\",\"\"coordinates\"\":[[1,2],[3,4]]}\"\n",
         "deg a: 1 2, 3 4", NULL, NULL},
        {"WKT,id\n,a\n\"MULTILINESTRING((1 2,3 4),(5 6,7 8))\",b\n", "b: 1 2, 3 4 | b: 5 6, 7 8",
         "skipped 1", NULL},
        {"wkt\nLINESTRING (1 2, 3 4)\n", ": 1 2, 3 4", NULL, NULL},
        {"WKT,id,t\nPOINT (3 4),a,2\nPOINT (1.5 2),a,1\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,weight,time,wkt\n'=1+1,2,5,\"SRID=4326;POINT (1 2)\"\n,1,,\"SRID=4326;POINT (3 4)\"\n",
         "deg =1+1*2@5: 1 2 | : 3 4", NULL, NULL},
        {"id,wkt\na,SRID=32616;POINT(1 2)\na,SRID=32617;POINT(1 2)\n", NULL,
         ":3: EPSG:32617 follows EPSG:32616", NULL},
        {"id;wkt\na;SRID=4326;LINESTRING(1 2,3 4)\n", "deg a: 1 2, 3 4", NULL, NULL},
        {"id,geom\na,0102000000\n", NULL, "f:2: geom is \"0102000000\"", NULL},
        {"wkt,id\nLINESTRING(1 2,3 4),a\nLINESTRING(1 2, 3 4, 5 6),b\n",
         "a: 1 2, 3 4 | b: 1 2, 3 4, 5 6", NULL, NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(ids_are_text)
{
    static const table_case CASES[] = {
        {"id,x,y\n007,1,2\n7,3,4\n1372636858620000589,5,6\n1372636858620000588,7,8\n",
         "007: 1 2 | 7: 3 4 | 1372636858620000589: 5 6 | 1372636858620000588: 7 8", NULL, NULL},
        {"index,name,id,x,y\n0,n,a,1.5,2\n1,m,a,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,deviceId,x,y\n1,a,1.5,2\n2,a,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"id,track,x,y\n0,a,1,2\n1,a,3,4\n0,b,5,6\n", "a: 1 2, 3 4 | b: 5 6", NULL, NULL},
        {"id,speed,track,x,y\na,9,270,1,2\na,9,271,3,4\n", "a: 1 2, 3 4", NULL, NULL},
        {"point_id,wolf_id,x,y\n1,a,1.5,2\n2,a,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"taxi_id,trip_id,x,y\nt,a,1,2\nt,b,3,4\n", "a: 1 2 | b: 3 4", NULL, NULL},
        {"taxi_id,trip_id,x,y\nt,1,1,2\nu,1,3,4\n", NULL, "`id=taxi_id+trip_id`", NULL},
        {"taxi_id,trip_id,x,y\nt,1,1,2\nu,1,3,4\n", "t/1: 1 2 | u/1: 3 4", NULL,
         "id=taxi_id+trip_id"},
        {"X,Y,track_fid,track_seg_id,track_seg_point_id,time\n3,4,0,0,1,\n1,2,0,0,0,\n5,6,0,1,0,\n",
         "0/0: 1 2, 3 4 | 0/1: 5 6", NULL, NULL},
        {"wolf,x,y\na,1,2\nb,3,4\n", "f: 1 2, 3 4", "\"wolf\"", NULL},
        {"id,x,y\na,1,2\nb,3,4\n", "f: 1 2, 3 4", NULL, "id=none"},
        {"id,x,y\na,1,2\n,3,4\n", NULL, "f:3: id is empty", NULL},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(two_readings_stop_the_run)
{
    static const table_case CASES[] = {
        {"id,x,y,lon,lat\na,8,9,1,2\n", NULL, "`x` and `y`", NULL},
        {"id,x,y,x,y\na,8,9,1,2\n", NULL, "`x` and `y`", NULL},
        {"gps1_lat,gps1_lon,a_lat,a_lon,lat,lon\n1,2,3,4,5,6\n", NULL, "`x` and `y`", NULL},
        {"id,lat,lon,dest_lat,dest_lon\na,1,2,3,4\n", NULL, "`x2`", NULL},
        {"x1,y1,x2,y2,x3,y3\n1,2,3,4,5,6\n", NULL, "`x` and `y`", NULL},
        {"id,route,x,y\n1,A,2,3\n2,A,4,5\n1,A,3,3\n", NULL, "`id=route`, `id=id`", NULL},
        {"id,lat,latitude,lon\na,1,2,3\n", NULL, "either \"lat\"", NULL},
        {"track_id,trip_id,x,y\na,b,1,2\n", NULL, "`id`", NULL},
        {"x,y,wkt\n1,2,\"LINESTRING(1 2,3 4)\"\n", NULL, "`geometry`", NULL},
        {"p,q\n\"LINESTRING(1 2,3 4)\",\"LINESTRING(1 2,3 4)\"\n", NULL, "`geometry`", NULL},
        {"id,sent,got,x,y\na,2024-01-01 00:00,2024-01-01 00:01,1,2\n", NULL, "`time`", NULL},
        {"a,b,c\n1,2,3\n", NULL, "the columns are a, b, c", NULL},
        {"id,x,y\n1,2,3\n", NULL, "`weight` names \"w\"", "weight=w"},
        {"id,lat,lon\n1,2,3\n", NULL, "swap", "x=lat y=lon"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

START_TEST(a_table_may_have_no_header)
{
    static const table_case CASES[] = {
        {"1.5,2\n3,4", "f: 1.5 2, 3 4", NULL, NULL},
        {"3 4 1301806259.0\n1.5 2 1301806255.0\n", "f@1301806259: 1.5 2, 3 4", NULL, NULL},
        {"1.5 2 0\n3 4 1\n1 1 2\n", "f: 1.5 2, 3 4, 1 1", NULL, NULL},
        {"Run 12 of 2024\n1.5 2\n3 4\n", "f: 1.5 2, 3 4", "above line 2", NULL},
        {"1,5 2,5\n3,5 4,5\n", "f: 1.5 2.5, 3.5 4.5", NULL, NULL},
        {"a,1.5,2\na,3,4\n", "a: 1.5 2, 3 4", NULL, NULL},
        {"7,1.5,2\n8,5,6\n7,3,4\n", "7: 1.5 2, 3 4 | 8: 5 6", NULL, NULL},
        {"7,1.5,2.5,0\n8,5,6,0\n7,3,4,1\n", "7: 1.5 2.5, 3 4 | 8: 5 6", NULL, NULL},
        {"7,2024-01-02 00:00,3,4\n7,2024-01-01 00:00,1.5,2\n", "7: 1.5 2, 3 4", NULL, NULL},
        {"1.5,2,3.5,4\n0,1,2,3\n", ": 1.5 2, 3.5 4 | : 0 1, 2 3", NULL, NULL},
        {"7\tLINESTRING(1 2,3 4)\n", "7: 1 2, 3 4", NULL, NULL},
        {"59.25N 18.5W\n", "deg f: -18.5 59.25", NULL, NULL},
        {"1,0,0\n1,1,1\n2,5,5\n", NULL, "`x` and `y`", NULL},
        {"0.0,5.5,2.5\n0.5,4.5,1.5\n", NULL, "`x` and `y`", NULL},
        {"1,2,9\n1,3,4\n2,5,6\n", "1: 2 9, 3 4 | 2: 5 6", NULL, "id=1 x=2 y=3"},
        {"1,2,9\n", NULL, "1 to 3", "x=2 y=4"},
    };
    ASSERT_TABLE_CASES(CASES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, coordinates_go_by_their_usual_names);
    tcase_add_test(tests, segments_have_two_pairs);
    tcase_add_test(tests, a_geometry_column_goes_by_its_name_or_its_value);
    tcase_add_test(tests, ids_are_text);
    tcase_add_test(tests, two_readings_stop_the_run);
    tcase_add_test(tests, a_table_may_have_no_header);
}
