"""assign and --labels: outliers, direction, details, and centres that are read back."""
import csv
import gzip
import io
import json
import random
import subprocess

import pytest
from conftest import as_wkt
from pytest import approx
from terminal import OnTerminal, read_until

QUICK = "--no-certify", "-l", 1, "--threads", 1


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def lanes(heights):
    return as_wkt([(0, y), (100, y)] for y in heights)


@pytest.fixture
def routes(hausmeans, tmp_path):
    def find(curves, *options, name="routes.geojson"):
        hausmeans.run("cluster", *QUICK, *options, "-o", tmp_path / name, stdin=curves)
        return tmp_path / name
    return find


def clusters(hausmeans, curves, centres, *options):
    rows = table(hausmeans.text("assign", "--centers", centres, *options, stdin=curves))
    return [int(row["cluster"]) for row in rows]


def test_the_exact_pass_finds_the_cut_of_the_whole_input(hausmeans, routes, tmp_path):
    rng = random.Random(1)
    curves = lanes([rng.gauss(0, 1) for _ in range(4000)])
    labels = tmp_path / "labels.csv"
    path = routes(curves, "-k1", "--trim", "5%", "--coreset-size", 200, "--labels", labels)
    result, rows = json.loads(path.read_text()), table(labels.read_text())
    figures, kept = result["hausmeans"], sorted(float(row["distance"]) for row in rows)[:3800]
    assert figures["sampled"] and figures["cost_exact"] and figures["trim"] == 0.05
    assert figures["outlier_distance"] == kept[-1] and figures["outlier_weight"] == 200
    assert figures["cost"] == approx(sum(distance ** 2 for distance in kept))
    assert result["features"][0]["properties"]["share"] == 0.95
    assert sum(row["cluster"] == "-1" for row in rows) == 200
    assert hausmeans.text("assign", "--centers", path, stdin=curves) == labels.read_text()


def test_assign_takes_the_cut_from_the_result_unless_given_another_trim(hausmeans, routes):
    path = routes(lanes([-1, 1] * 9 + [50, -70]), "-k1", "--trim", "10%")
    later = lanes([0, 30, 10, 20])
    assert clusters(hausmeans, later, path) == [0, -1, -1, -1]
    assert clusters(hausmeans, later, path, "--trim", "10%", "--live") == [0, -1, -1, -1]
    assert clusters(hausmeans, later, path, "--trim", 0) == [0, 0, 0, 0]
    assert clusters(hausmeans, later, path, "--trim", "50%") == [0, -1, 0, -1]
    assert "give --trim to cluster" in hausmeans.error(
        "assign", "--centers", path, "--trim", "50%", "--live", stdin=later, status=2)


@pytest.mark.parametrize("save", [
    bytes, gzip.compress, lambda text: text.decode().encode("utf-16"),
    lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n"),
    lambda text: json.dumps(json.loads(text), indent=1, sort_keys=True).encode(),
], ids=["plain", "gzip", "utf-16", "windows", "pretty"])
def test_assign_takes_the_direction_from_the_result(hausmeans, routes, save):
    east, west = [(0, 0), (100, 0)], [(100, 0), (0, 0)]
    path = routes(as_wkt([east, east, west]), "-k2", "--directed")
    path.write_bytes(save(path.read_bytes()))
    assert clusters(hausmeans, as_wkt([west, east]), path) == [1, 0]


def test_assign_is_directed_on_request(hausmeans, tmp_path):
    both = as_wkt([[(0, 0), (100, 0)], [(100, 0), (0, 0)]])
    (tmp_path / "centres").write_text(both)
    assert clusters(hausmeans, both, tmp_path / "centres") == [0, 0]
    assert clusters(hausmeans, both, tmp_path / "centres", "--directed") == [0, 1]


def test_details_tell_apart_the_pieces_of_one_id(hausmeans, tmp_path):
    source, labels, path = tmp_path / "in,1.csv", tmp_path / "labels.csv", tmp_path / "routes"
    source.write_text("id,time,x,y\na,1000,0,1\na,1010,100,1\nb,1000,0,0\nb,1020,100,0\n"
                      "a,5000,100,-1\na,5030,0,-1\n")
    options = "--max-gap", 600, "--details", "--planar"
    hausmeans.run("cluster", source, *QUICK, "-k1", *options, "--labels", labels, "-o", path)
    rows = table(labels.read_text())
    assert list(rows[0]) == "id cluster distance source row piece start end forward score".split()
    assert {row["source"] for row in rows} == {str(source)}
    assert sorted((row["id"], row["start"], row["end"], row["forward"]) for row in rows) == [
        ("a", "1000", "1010", "true"), ("a", "5000", "5030", "false"),
        ("b", "1000", "1020", "true")]
    assert len({(row["id"], row["piece"]) for row in rows}) == 3
    rms = json.loads(path.read_text())["features"][0]["properties"]["rms_distance"]
    assert [float(row["score"]) * rms for row in rows] == approx(
        [float(row["distance"]) for row in rows])
    assert hausmeans.text("assign", source, "--centers", path, *options) == labels.read_text()

    hausmeans.run("cluster", *QUICK, "-k1", *options, "--labels", labels, stdin=source.read_text())
    assert table(labels.read_text()) == [{**row, "source": "standard input"} for row in rows]


@pytest.mark.parametrize("old_results, tail", [(1, ""), (400, '{"type": "FeatureCollection", "ha')])
def test_assign_uses_the_last_whole_result_of_a_log(hausmeans, routes, old_results, tail):
    old = routes(lanes([0, 10]), "-k2").read_text()
    path = routes(lanes([1000]), "-k1")
    path.write_text(old * old_results + tail + path.read_text() + tail)
    rows = table(hausmeans.text("assign", "--centers", path, stdin=lanes([0])))
    assert float(rows[0]["distance"]) == 1000


def test_numbers_stay_when_a_data_frame_has_made_them_floats(hausmeans, tmp_path):
    (tmp_path / "routes.csv").write_text('cluster,wkt\n7.0,"LINESTRING (0 0, 100 0)"\n')
    assert clusters(hausmeans, lanes([1]), tmp_path / "routes.csv") == [7]


def test_a_live_assign_follows_its_file_and_outlives_a_bad_one(hausmeans, routes, start):
    path = routes(lanes([0]), "-k1")
    run = start(hausmeans.path, "assign", "--live", "--centers", path, bufsize=0,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def expect(row):
        run.stdin.write(lanes([7]).encode())
        read_until(run.stdout.fileno(), row)

    expect(b"0,0,7\n")
    routes(lanes([10]), "-k1")
    expect(b"1,0,3\n")
    path.write_text(path.read_text()[:99])
    expect(b"2,0,3\n")
    routes(lanes([12]), "-k1")
    expect(b"3,0,5\n")
    assert run.communicate()[1].count(b"goes on with the centres from before") == 1
    assert run.returncode == 0


def test_routes_as_csv_serve_as_centres_in_degrees(hausmeans, routes):
    curves = "SRID=4326;LINESTRING (10 50, 11 50)\n" + "SRID=4326;LINESTRING (10 51, 11 51)\n" * 2
    done = hausmeans.run("assign", "--centers", routes(curves, "-k2", name="r.csv"), stdin=curves)
    rows = table(done.stdout.decode())
    assert [row["cluster"] for row in rows] == ["1", "0", "0"] and float(rows[0]["distance"]) < 1
    assert b"is read as degrees" in done.stderr


@pytest.mark.parametrize("command", [["assign", "--centers"], ["decode", "--to", "csv"]])
def test_a_terminal_gets_no_control_characters(hausmeans, tmp_path, command):
    path = tmp_path / "in.csv"
    path.write_text("id,x1,y1,x2,y2\n\x1b[31mred,100,200,300,400\n")
    shown = OnTerminal(hausmeans, *command, path, path).finish()
    assert "\x1b" not in shown and r"\x1b[31mred" in shown


def test_a_bad_centre_is_not_offered_for_skipping(hausmeans, tmp_path):
    (tmp_path / "centres").write_text("LINESTRING (0 0, 1 1)\nLINESTRING (0 0, 1\n")
    message = hausmeans.error("assign", "--centers", tmp_path / "centres", stdin="POINT (0 0)\n")
    assert "centres:2" in message and "--skip-bad" not in message
