"""Zip archives, and the formats that ogr2ogr, gpsbabel and hausmeans-parquet convert."""
import gzip
import io
import json
import os
import shutil
import subprocess
import zipfile

import pytest

LINES = [[[8.0, 47.0], [8.5, 47.25]], [[9.0, 46.0], [9.5, 46.5], [9.75, 46.0]]]
TABLE = "id,lon,lat\n" + "".join(f"{i},{x},{y}\n" for i, line in enumerate(LINES) for x, y in line)
RIDE = '<gpx version="1.1"><trk><trkseg>' + "".join(
    f'<trkpt lon="{x}" lat="{y}"><time>2024-01-31T10:0{i}:00Z</time><fix>3d</fix></trkpt>'
    for i, (x, y) in enumerate(LINES[1])) + "</trkseg></trk></gpx>"
AWKWARD = "-a b;$(touch x),%s'{}:é"


def lines(hausmeans, *arguments, **options):
    found = hausmeans.json("decode", "--to", "geojson", *arguments, **options)["features"]
    return [[[round(v, 4) for v in point] for point in f["geometry"]["coordinates"]] for f in found]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def ogr2ogr(target, *options):
    source = json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"name": f"n{i}"},
         "geometry": {"type": "LineString", "coordinates": line}} for i, line in enumerate(LINES)]})
    subprocess.run(["ogr2ogr", *options, target, source], check=True)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_the_one_track_file_of_a_zip_is_read(hausmeans, method):
    files = {"README.txt": "About", "d/": "", "d/ships.csv": TABLE, "__MACOSX/d/._ships.csv": "?"}
    assert lines(hausmeans, stdin=zipped(files, method)) == LINES


def test_a_gtfs_feed_gives_its_shapes(hausmeans):
    rows = [f"{i},{y},{x},{n}\n" for i, line in enumerate(LINES)
            for n, (x, y) in reversed(list(enumerate(line)))]
    feed = {"feed/routes.txt": "route_id\n1\n", "feed/stops.txt": "stop_lat,stop_lon\n1,2\n"}
    assert "no shapes.txt" in hausmeans.error("decode", stdin=zipped(feed))
    header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    feed["feed/shapes.txt"] = header + "".join(rows)
    assert lines(hausmeans, stdin=zipped(feed)) == LINES


@pytest.mark.parametrize("archive, words", [
    (zipped({"a.csv": TABLE, "b.csv": TABLE}), '2 files that may be tracks, such as "a.csv"'),
    (zipped({"README": "About"}), "no file of tracks"),
    (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "xlsx"),
    (zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2), "another method"),
    (zipped({"a.csv": TABLE})[:-30], "cut short"),
    (zipped({"a.csv": TABLE}, zipfile.ZIP_STORED).replace(b"47.25", b"47.26"), "fails its check"),
    (zipped({"a.zip": zipped({"b.zip": zipped({"c.csv": TABLE})})}), "limit of 2"),
], ids=range(7))
def test_other_archives_are_refused(hausmeans, archive, words):
    assert words in hausmeans.error("decode", "--to", "wkt", stdin=archive)


@pytest.mark.recipe
@pytest.mark.parametrize("ending", ["shp", "gpkg", "fgb", "kml", "kmz", "shp.zip"])
def test_gis_files_are_read_under_any_name(hausmeans, tmp_path, ending):
    ogr2ogr(tmp_path / f"in.{ending}", *(["-lco", "SPATIAL_INDEX=NO"] if ending == "fgb" else []))
    for path in list(tmp_path.iterdir()):
        path.rename(tmp_path / (AWKWARD + path.name[2:]))
    before = set(tmp_path.iterdir())
    assert lines(hausmeans, "--", f"{AWKWARD}.{ending}", cwd=tmp_path,
                 env={**os.environ, "TMPDIR": str(tmp_path)}) == LINES
    assert set(tmp_path.iterdir()) == before


@pytest.mark.recipe
def test_every_layer_of_a_package_is_read_in_its_own_system(hausmeans, tmp_path):
    package = tmp_path / "in.gpkg"
    ogr2ogr(package, "-t_srs", "EPSG:32632", "-nln", 'one "1"')
    ogr2ogr(package, "-t_srs", "EPSG:32632", "-nln", "two", "-update")
    done = hausmeans.run("decode", "--to", "geojson", "--id", "name", package)
    result = json.loads(done.stdout)
    assert [f["properties"]["id"] for f in result["features"]] == ["n0", "n1"] * 2
    assert result["hausmeans"]["units"] == "planar" and b"2 layers" in done.stderr


@pytest.mark.recipe
def test_a_cut_shapefile_is_an_error(hausmeans, tmp_path):
    path = tmp_path / "in.shp"
    ogr2ogr(path)
    path.write_bytes(path.read_bytes()[:-20])
    assert "ogr2ogr could not convert it" in hausmeans.error("info", "--skip-bad", path)


def gpsbabel(writer):
    return subprocess.run(["gpsbabel", "-t", "-i", "gpx", "-f", "-", "-o", writer, "-F", "-"],
                          input=RIDE.encode(), stdout=subprocess.PIPE, check=True).stdout


def igc(altitudes):
    fixes = ["4600000N00900000E", "4630000N00930000E", "4600000N00945000E"]
    return ("AXXX001\r\nHFDTE310124\r\n" + "".join(
        f"B100{i}00{fix}A{altitudes}\r\n" for i, fix in enumerate(fixes))).encode()


def fit(folder):
    subprocess.run(["gpsbabel", "-t", "-i", "gpx", "-f", "-", "-o", "garmin_fit", "-F",
                    folder / "ride.fit"], input=RIDE.encode(), check=True)
    return (folder / "ride.fit").read_bytes()


LOGS = {
    "fit": fit,
    "zipped fit": lambda folder: zipped({"ride.fit": fit(folder)}),
    "tcx as Strava exports it": lambda _: gzip.compress(b"   " + gpsbabel("gtrnctr")),
    "nmea": lambda _: gpsbabel("nmea"),
    "nmea with no date": lambda _: b"0.0,M,,*5C\n" + b"".join(
        line for line in gpsbabel("nmea").splitlines(True) if b"GGA" in line),
    "igc": lambda _: igc("0040000450"),
    "igc with one altitude": lambda _: igc("0040000000"),
}


@pytest.mark.recipe
@pytest.mark.parametrize("kind", LOGS)
def test_a_log_is_one_track(hausmeans, tmp_path, kind):
    (tmp_path / AWKWARD).write_bytes(LOGS[kind](tmp_path))
    assert lines(hausmeans, "--", AWKWARD, cwd=tmp_path) == LINES[1:]


@pytest.mark.recipe
def test_a_warning_of_a_converter_is_passed_on_once(hausmeans, tmp_path):
    (tmp_path / "log").write_bytes(gpsbabel("nmea").replace(b"4630", b"4631", 1))
    done = hausmeans.run("cluster", "-k", 1, "--no-certify", "--labels", tmp_path / "labels.csv",
                         tmp_path / "log")
    assert done.stderr.count(b"gpsbabel says: Invalid NMEA checksum") == 1


@pytest.mark.recipe
def test_a_cut_log_is_an_error(hausmeans, tmp_path):
    (tmp_path / "cut.fit").write_bytes(fit(tmp_path)[:-9])
    assert "gpsbabel could not convert it" in hausmeans.error("info", tmp_path / "cut.fit")


@pytest.fixture
def alone(hausmeans, tmp_path):
    """The command with no converter beside it."""
    command = type(hausmeans)()
    command.path = shutil.copy(hausmeans.path, tmp_path)
    return command


@pytest.mark.parametrize("content, words", [
    (b"\0\0\x27\x0a\0\0\0\0", "apt install gdal-bin"), (igc("0" * 10), "apt install gpsbabel"),
    (b"PAR1\x15\x04", "pip install '.[geo]'")], ids=range(3))
def test_a_missing_converter_is_named(alone, tmp_path, content, words):
    (tmp_path / "in").write_bytes(content)
    assert words in alone.error("info", tmp_path / "in", env={**os.environ, "PATH": ""})


def test_parquet_comes_through_its_converter(alone, tmp_path):
    (tmp_path / "set" / "day=1").mkdir(parents=True)
    (tmp_path / "set" / "day=1" / "part-0").write_bytes(b"PAR1\x15\x04")
    (tmp_path / "table").write_text(TABLE)
    mock = tmp_path / "hausmeans-parquet"
    mock.write_text('#!/bin/sh\necho "$@" >arguments; cat table\n[ -e fails ] || exit 0\n'
                    'echo Traceback >&2; echo bad page >&2; exit 3\n')
    mock.chmod(0o755)
    assert lines(alone, "set/day=1/part-0", cwd=tmp_path) == LINES
    assert lines(alone, "set", "--id", "id", cwd=tmp_path) == LINES
    assert (tmp_path / "arguments").read_text() == "./set --id id\n"
    (tmp_path / "fails").touch()
    assert "could not convert it: bad page" in alone.error("info", "set", cwd=tmp_path)
