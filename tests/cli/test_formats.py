"""Streams, GeoJSON and GPX against other programs: stock protobuf, zstd and GDAL."""
import csv
import io
import json
import struct
import subprocess
import sys

import pytest
import zstandard
from conftest import ROOT

EXAMPLE = ROOT / "examples" / "stream.py"
TRACKS = {"007": [[4.5, 52.25], [4.75, 52.5], [5, 52]], "=1+1": [[-0.125, 51.5], [2.35, 48.85]],
          '<b>&"é': [[179.5, -16], [179.9, -17.5]]}
COLLECTION = json.dumps({"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"name": name},
     "geometry": {"type": "LineString", "coordinates": line}} for name, line in TRACKS.items()]})
HEADER = b"\x0f\0\0\0\x0a\x0d\x0a\x09hausmeans\x10\x01"


def run(*command, stdin=b""):
    return subprocess.run(list(map(str, command)), input=stdin, stdout=subprocess.PIPE,
                          check=True).stdout


def features(hausmeans, *arguments, **options):
    return hausmeans.json("decode", "--to", "geojson", *arguments, **options)["features"]


def test_the_python_example_writes_what_we_cluster(hausmeans):
    stream = run(sys.executable, EXAMPLE, "write")
    result = hausmeans.json("cluster", "-k", 3, "-l", 1, "--no-certify", stdin=stream)
    assert result["hausmeans"]["curves"] == 3000
    heights = sorted(centre["geometry"]["coordinates"][0][1] for centre in result["features"])
    assert heights == pytest.approx([0, 100, 200], abs=3)
    assert features(hausmeans, stdin=stream)[-1]["properties"]["id"] == "track 2999"


def test_the_python_example_reads_what_we_write(hausmeans):
    curves = [{"vertices": [[1.25, -0.0], [-4640000.3, 7]], "id": "é", "weight": 2.5, "time": 60},
              {"vertices": [[i / 100, i % 7] for i in range(20000)], "id": "", "weight": 1,
               "time": None},
              {"vertices": [[1 / 3, 2 / 3]], "id": "thirds", "weight": 1, "time": None}]
    text = "".join(json.dumps({"properties": {**curve, "vertices": None}, "geometry": {
        "type": "LineString", "coordinates": curve["vertices"]}}) for curve in curves)
    stream = hausmeans.run("encode", "--planar", stdin=text).stdout
    lines = run(sys.executable, EXAMPLE, "read", stdin=stream + stream).splitlines()
    assert [json.loads(line) for line in lines] == curves + curves
    assert b"[1.25, -0.0]" in lines[0]


def test_the_zstd_command_may_decompress_or_recompress_a_stream(hausmeans):
    stream = hausmeans.run("encode", "--id", "name", stdin=COLLECTION).stdout
    plain = run("zstd", "-dc", stdin=stream)
    for variant in plain, run("zstd", "-19", stdin=plain), run("zstd", "--long=27", stdin=plain):
        assert features(hausmeans, stdin=variant) == features(hausmeans, stdin=stream)


def test_ids_stay_text_in_csv(hausmeans):
    text = hausmeans.text("decode", "--to", "csv", "--id", "name", stdin=COLLECTION)
    assert [row["id"] for row in csv.DictReader(io.StringIO(text))] == ["007", "'=1+1", '<b>&"é']
    assert [f["properties"]["id"] for f in features(hausmeans, stdin=text)] == list(TRACKS)


@pytest.mark.recipe
@pytest.mark.parametrize("start, piece, words", [
    (HEADER, b"\0", "a record has 0 bytes"),
    (HEADER + struct.pack("<I", 2**31), b"\0", "2147483648 bytes"),
    (HEADER, struct.pack("<I", 2**24) + b"\x78\0" * 2**23, "limit"),
    (HEADER, b"\x14\0\0\0\x12\x12\x12\x10" + bytes(16), "vertices"),
    (b"LINESTRING (", b"0 0,", "vertices"),
    (b'{"type":"LineString","coordinates":', b"[", "nests"),
    (b'{"type":"Feature","id":"', b"a", "limit"),
    (b"<gpx><!--", b"a", "limit"),
    (b"<gpx>" + b"".join(b"<a%0250d/>" % i for i in range(10001)), b" ", "different names"),
    (b'id,x,y\na,1,2\n"', b"a", "limit"),
    (b"id,x,y\na,1,2\n", b"1,", "limit"),
], ids=["zeros", "record", "fields", "curve", "wkt", "brackets", "string", "comment", "names",
        "cell", "row"])
def test_a_bomb_is_refused_in_bounded_memory(hausmeans, tmp_path, start, piece, words):
    bomb, peak = tmp_path / "bomb.zst", tmp_path / "peak"
    block = zstandard.compress(piece * max(1, 2**24 // len(piece)))
    bomb.write_bytes(zstandard.compress(start) + block * 256)
    done = subprocess.run(["time", "-q", "-f", "%M", "-o", peak, hausmeans.path, "info", bomb],
                          capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and words in done.stderr
    assert int(peak.read_text()) < 64 * 1024


@pytest.mark.recipe
@pytest.mark.parametrize("driver, options", [
    ("GeoJSON", []), ("GeoJSON", ["-lco", "RFC7946=YES", "-lco", "WRITE_BBOX=YES"]),
    ("GeoJSON", ["-dim", "XYZ", "-nlt", "PROMOTE_TO_MULTI"]),
    ("GeoJSONSeq", []), ("GeoJSONSeq", ["-lco", "RS=YES"]),
    ("GPX", []), ("GPX", ["-lco", "FORCE_GPX_TRACK=YES"]),
    ("CSV", ["-lco", "GEOMETRY=AS_WKT"]),
])
def test_we_read_what_ogr2ogr_writes(hausmeans, tmp_path, driver, options):
    source, converted = tmp_path / "in.geojson", tmp_path / f"out.{driver.lower()}"
    source.write_text(COLLECTION)
    run("ogr2ogr", "-f", driver, *options, converted, source)
    found = features(hausmeans, converted, *([] if driver == "GPX" else ["--id", "name"]))
    assert {f["properties"]["id"]: f["geometry"]["coordinates"] for f in found} == TRACKS


@pytest.mark.recipe
def test_gdal_and_we_agree_on_projected_geojson(hausmeans, tmp_path):
    ours, projected = tmp_path / "ours.geojson", tmp_path / "projected.geojson"
    hausmeans.run("decode", "--to", "geojson", "--id", "name", "-o", ours, stdin=COLLECTION)
    run("ogr2ogr", "-t_srs", "EPSG:3857", projected, ours)
    result = hausmeans.json("decode", "--to", "geojson", projected)
    assert result["hausmeans"]["units"] == "planar"
    assert [f["properties"]["id"] for f in result["features"]] == list(TRACKS)
    assert result["features"][0]["geometry"]["coordinates"][0][0] == pytest.approx(500937.7)


@pytest.mark.parametrize("name, count", [
    ("central_am_caribbean_faults.geojson", 259), ("gpx/cerknicko-jezero.gpx", 7),
    ("gpx/korita-zbevnica.gpx", 3), ("gpx/route.gpx", 1), ("gpx/track-with-empty-segment.gpx", 1),
])
def test_public_files_give_their_curves(hausmeans, shared, name, count):
    path = shared / "data" / name
    assert len(features(hausmeans, path)) == count
    assert len(features(hausmeans, stdin=path.read_bytes())) == count


def test_a_gpx_file_of_waypoints_says_so(hausmeans):
    message = hausmeans.error("cluster", "-k", 1, stdin='<gpx><wpt lat="1" lon="2"/></gpx>')
    assert "no tracks or routes" in message
