"""Tables and JSON points, as their publishers and other programs write them."""
import csv
import io
import json
import select
import shlex
import shutil
import subprocess

import pytest

DEGREES = "add --lonlat"

# The file, its options, its curves, and a part of each warning.
PUBLIC_FILES = [
    ("atlantic_storms.csv", [], 1813, []),
    ("ibtracs.ACTIVE.list.v04r00.csv", [], 3, []),
    ("2005-2014_torn.csv", [], 12329, ["--missing 0"]),
    ("2005-2014_torn.csv", ["--missing", 0], 12305, ["skipped 24 rows"]),
    ("2011_february_aa_flight_paths.csv", [], 178, []),
    ("NYHarbor_2020_06_30_first_hour.csv", [], 295, []),
    ("porto_taxi.csv", [], 999, ["skipped 1 empty track", DEGREES]),
    ("arlington_link.csv", [], 27, []),
    ("cambridge_multimodal_link.csv", [], 2963, [DEGREES]),
    ("cambridge_multimodal_link.csv", ["--lonlat"], 2963, []),
    ("central_am_caribbean_faults.geojson", [], 259, []),
    ("gpx/cerknicko-jezero.gpx", [], 7, ["empty track"]),
    ("gpx/korita-zbevnica.gpx", [], 3, ["empty track"]),
    ("gpx/route.gpx", [], 1, []),
    ("gpx/track-with-empty-segment.gpx", [], 1, ["empty track"]),
]

TRACKS = ("id,time,lon,lat\n"
          "007,2024-01-31T10:01:00Z,18.25,59.5\n"
          "=1+1,2024-01-31T10:00:00Z,17.5,58.25\n"
          "007,2024-01-31T10:00:00Z,18.125,59.25\n"
          "\"a,\nb\",2024-01-31T10:00:00Z,16.5,57.25\n"
          "=1+1,2024-01-31T10:01:00Z,17.75,58.5\n")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def decode(hausmeans, *arguments, **options):
    return rows_of(hausmeans.text("decode", "--to", "csv", *arguments, **options))


@pytest.mark.parametrize("name, options, count, warnings", PUBLIC_FILES)
def test_a_public_file_gives_its_count_from_a_path_and_a_pipe(hausmeans, shared, name, options,
                                                              count, warnings):
    path = shared / "data" / name
    from_path = hausmeans.run("decode", path, *options)
    assert from_path.stdout.count(b"\n") == count
    assert hausmeans.run("decode", *options, stdin=path.read_bytes()).stdout == from_path.stdout
    given = [line for line in from_path.stderr.decode().splitlines() if "warning" in line]
    assert len(given) == len(warnings)
    assert all(part in line for part, line in zip(warnings, given))


def test_public_files_keep_their_ids_weights_and_points(hausmeans, shared):
    data = shared / "data"
    storms = decode(hausmeans, data / "atlantic_storms.csv")
    assert storms[0]["id"] == "AL011851"
    assert storms[0]["wkt"].startswith("SRID=4326;LINESTRING (-94.8 28, -95.4 28,")
    assert sum("POINT" in row["wkt"] for row in storms) == 31
    tornadoes = decode(hausmeans, data / "2005-2014_torn.csv", "--missing", 0)
    assert sum("POINT" in row["wkt"] for row in tornadoes) == 280
    flights = decode(hausmeans, data / "2011_february_aa_flight_paths.csv", "--weight", "cnt")
    assert sum(float(row["weight"]) for row in flights) == 41813
    assert decode(hausmeans, data / "porto_taxi.csv")[0]["id"] == "1372636858620000589"


def test_files_without_a_header_are_a_track_each(hausmeans, shared):
    paths = sorted((shared / "data" / "chicago").glob("*.txt"))
    trips = decode(hausmeans, *paths)
    assert [row["id"] for row in trips] == list(map(str, paths)) and len(trips) == 10
    assert trips[0]["wkt"].startswith("LINESTRING (446097.654469 4636565.411864,")


def test_what_decode_writes_reads_back(hausmeans):
    written = hausmeans.text("decode", "--to", "csv", stdin=TRACKS)
    assert [row["id"] for row in rows_of(written)] == ["007", "'=1+1", "a,\nb"]
    assert hausmeans.run("encode", stdin=written).stdout == hausmeans.run(
        "encode", stdin=TRACKS).stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheet_export_equals_the_clean_file(hausmeans, encoding):
    export = ("sep=;\r\nFähren;;;\r\n;;;\r\nID;Time;Latitude (°);Longitude (°)\r\n"
              "Åsa;31.01.2024 10:01;59,5N;18,25E\r\nÅsa;31.01.2024 10:00;59,25N;18,125E\r\n;;;\r\n")
    clean = "id,time,lon,lat\nÅsa,1706695200,18.125,59.25\nÅsa,1706695260,18.25,59.5\n"
    assert decode(hausmeans, stdin=export.encode(encoding)) == decode(hausmeans, stdin=clean)


@pytest.mark.parametrize("table, option", [
    ("id,time,x,y\na,01/02/2024,1,2\n", ["--dates", "dmy"]),
    ("id\tx\ty\na\t1,234\t2\n", ["--decimal", "comma"]),
    ("track_id,trip_id,x,y\na,b,1,2\n", ["--id", "trip_id"]),
    ("id,x,y,lon,lat\na,1,2,3,4\n", ["--x", "lon"]),
])
def test_the_option_that_a_message_names_decides(hausmeans, table, option):
    assert option[0] in hausmeans.error("decode", stdin=table)
    assert len(decode(hausmeans, *option, stdin=table)) == 1


def rows_by(header, row, count=12):
    return header + "".join(row(i) + "\n" for i in range(count))


@pytest.mark.parametrize("table, count", [
    (rows_by("Wolf No.,site,t,x,y\n", lambda i: f"w{i % 2},s,{i // 2},{i},{i % 2 * 500}"), 2),
    (rows_by("n,n,t,x,y\n", lambda i: f"0,{i % 3},{i // 3},{i // 3},{i % 3 * 500}"), 3),
    (rows_by("id,x,y\n", lambda i: f"{i},{i * 300},0"), 1),
    (rows_by("", lambda i: f"{34.01 + i / 100:.2f} -118.21"), 1),
], ids=["a name with spaces", "a name that repeats", "a row counter", "latitude first"])
def test_following_a_warning_to_the_letter_ends_it(hausmeans, table, count):
    warning = hausmeans.run("decode", stdin=table).stderr.decode().splitlines()[0]
    options = shlex.split(warning.split(" give ")[1].split(", and if not")[0])
    followed = hausmeans.run("decode", *options, stdin=table)
    assert followed.stdout.count(b"LINESTRING") == count
    assert b"warning" not in followed.stderr


def test_files_that_number_their_rows_are_a_track_each(hausmeans, tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for north, path in enumerate(paths):
        path.write_text(rows_by("id,t,lon,lat\n", lambda i: f"{i},{i},{i / 10},{north}"))
    assert [row["id"] for row in decode(hausmeans, *paths)] == list(map(str, paths))


def test_a_utm_zone_may_not_change_between_files(hausmeans, tmp_path):
    paths = [tmp_path / "32.csv", tmp_path / "33.csv"]
    for path in paths:
        path.write_text(f"id,utm_zone,x,y\na,{path.stem},500000,4000000\n")
    assert '33.csv:2: utm_zone is "33" after 32' in hausmeans.error("decode", *paths)


def test_details_number_the_rows_as_a_data_frame_does(hausmeans, tmp_path):
    centres = tmp_path / "centres.wkt"
    centres.write_text("LINESTRING (0 0, 900 0)\n")
    table = ('A title\n\nid,x1,y1,x2,y2\n"two\nlines",0,0,9,0\n# a comment\na,,,,\n\n'
             "a,0,0\na,0,1,9,1\n")
    labels = hausmeans.text("assign", "--centers", centres, "--details", "--skip-bad", stdin=table)
    assert [row["row"] for row in rows_of(labels)] == ["1", "4"]


@pytest.mark.parametrize("start", ["x1,y1,x2,y2\n1,2,3,4\n", '{"x1":1,"y1":2,"x2":3,"y2":4}'])
def test_one_row_gets_through_a_pipe_that_stays_open(hausmeans, start):
    with subprocess.Popen([hausmeans.path, "decode"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        process.stdin.write(start.encode())
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.stdout.readline() == b"LINESTRING (1 2, 3 4)\n"


@pytest.mark.recipe
@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="needs GDAL's ogr2ogr")
@pytest.mark.parametrize("arguments", [
    ["-lco", "GEOMETRY=AS_WKT", "tracks"],
    ["-lco", "GEOMETRY=AS_WKT", "-lco", "SEPARATOR=SEMICOLON", "track_points"],
    ["-lco", "GEOMETRY=AS_XY", "track_points"],
])
def test_a_gpx_file_converted_by_gdal_gives_the_same_curves(hausmeans, tmp_path, arguments):
    segments = "".join(
        "<trkseg>" + "".join(f'<trkpt lon="{18 + s}.5" lat="59.{p}"><time>2024-01-31T10:0{p}:00Z'
                             "</time></trkpt>" for p in range(3)) + "</trkseg>" for s in range(2))
    source, table = tmp_path / "walk.gpx", tmp_path / "walk.csv"
    source.write_text(f'<gpx version="1.1" creator="test"><trk>{segments}</trk></gpx>')
    subprocess.run(["ogr2ogr", "-f", "CSV", table, source, *arguments], check=True)
    assert hausmeans.text("decode", table, "--lonlat") == hausmeans.text("decode", source)


@pytest.mark.parametrize("places, is_path", [([0, 9, 2, 7, 1, 8, 3], False),
                                             ([0, 1, 2, 3, 2, 1, 0], True)])
def test_a_named_list_in_no_order_is_warned_of(hausmeans, places, is_path):
    points = [{"hex": f"a{i}", "lon": 8 + at / 100, "lat": 47} for i, at in enumerate(places)]
    done = hausmeans.run("decode", stdin=json.dumps({"id": "receiver", "aircraft": points}))
    assert (b"follow no one path" in done.stderr) != is_path


@pytest.mark.parametrize("date, clock", [("date", "time"), ("fecha", "hora")])
def test_a_clock_beside_its_date_is_not_offered_as_the_id(hausmeans, date, clock):
    rows = [f"c{mover},2024-06-01,10:0{step}:00,{47 + mover / 20 + step / 500},{8 + mover / 10}\n"
            for step in range(10) for mover in range(3)]
    done = hausmeans.run("info", stdin=f"vehiculo,{date},{clock},lat,lon\n" + "".join(rows))
    assert done.stderr.endswith(b"give --id vehiculo\n")


def test_an_encoded_polyline_is_found_under_its_points(hausmeans):
    route = {"routes": [{"overview_polyline": {"points": "_seK_ibE_seK~hbE"}}]}
    assert "LINESTRING (1 2, 0 4)" in hausmeans.text("decode", stdin=json.dumps(route))


@pytest.mark.parametrize("steps, is_in_order", [([3, 9, 0, 6, 1, 8, 4, 7, 2, 5], False),
                                                (range(10), True)])
def test_rows_out_of_order_are_offered_the_column_that_orders_them(hausmeans, steps, is_in_order):
    table = "id,depth,wann,x,y\n" + "".join(f"a,{step * 7 % 10},{45444 + step / 100},{step},0\n"
                                            for step in steps)
    assert hausmeans.run("info", stdin=table).stderr.endswith(b"--time wann\n") != is_in_order
    assert "(0 0, 1 0, 2 0, 3 0," in hausmeans.text("decode", "--time", "wann", stdin=table)


def test_minutes_named_mn_order_the_rows_of_an_hour(hausmeans):
    table = "yr,mo,dy,hr,mn,x,y\n2024,6,1,0,30,2,0\n2024,6,1,0,10,1,0\n"
    assert "(1 0, 2 0)" in hausmeans.text("decode", stdin=table)
