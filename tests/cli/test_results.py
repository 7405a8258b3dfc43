"""What cluster writes and says: forms, the antimeridian, typical tracks, advice and merging."""
import csv
import io
import json
import random
import re
import shutil
import subprocess

import pytest
from conftest import as_wkt
from pytest import approx
from terminal import OnTerminal

QUICK = "--no-certify", "--threads", 1
LANES = as_wkt([(0, y), (100, y)] for y in [0, 1, 2, 50, 52])
PACIFIC = "LINESTRING (175 50, -172 53, -170 60, 178 62)\n"


def test_the_routes_as_csv_and_wkt_are_those_of_the_geojson(hausmeans, tmp_path):
    features = hausmeans.json("cluster", "-k2", *QUICK, stdin=LANES)["features"]
    lines = as_wkt(feature["geometry"]["coordinates"] for feature in features)
    hausmeans.run("cluster", "-k2", *QUICK, "-o", tmp_path / "routes.CSV", stdin=LANES)
    text = (tmp_path / "routes.CSV").read_text()
    assert text == hausmeans.text("cluster", "-k2", *QUICK, "--to", "csv", stdin=LANES)
    rows = list(csv.DictReader(io.StringIO(text)))
    for row, feature in zip(rows, features, strict=True):
        assert list(row) == [*feature["properties"], "wkt"]
        assert [float(row[key]) for key in feature["properties"]] == [
            float(value) for value in feature["properties"].values()]
    wkt = hausmeans.text("cluster", "-k2", *QUICK, "--to", "wkt", stdin=LANES)
    assert wkt.splitlines() == [row["wkt"] for row in rows]
    assert hausmeans.text("decode", stdin=wkt) == hausmeans.text("decode", stdin=lines)
    hausmeans.run("cluster", "-k2", *QUICK, "--to", "geojson", "-o", tmp_path / "routes.CSV",
                  stdin=LANES)
    assert json.loads((tmp_path / "routes.CSV").read_text())["features"] == features


def metres_from(hausmeans, centres):
    rows = hausmeans.text("assign", "--lonlat", "--centers", centres, stdin=PACIFIC).splitlines()
    return float(rows[1].split(",")[2])


def test_a_route_across_longitude_180_is_cut_on_request(hausmeans):
    options = "cluster", "-k1", "--lonlat", *QUICK
    assert b"--cut-antimeridian writes it in parts" in hausmeans.run(*options, stdin=PACIFIC).stderr
    done = hausmeans.run(*options, "--cut-antimeridian", stdin=PACIFIC)
    geometry = json.loads(done.stdout)["features"][0]["geometry"]
    assert done.stderr == b"" and geometry["type"] == "MultiLineString"
    first, second, third = geometry["coordinates"]
    assert first[-1] == approx([180, 50 + 3 * 5 / 13]) and second[0] == [-180, first[-1][1]]
    assert second[-1] == approx([-180, 60 + 2 * 10 / 12]) and third[0] == [180, second[-1][1]]


@pytest.mark.parametrize("form", ["geojson", "csv", "wkt"])
def test_assign_joins_a_cut_route(hausmeans, tmp_path, form):
    hausmeans.run("cluster", "-k1", "--lonlat", *QUICK, "--cut-antimeridian", "--to", form,
                  "-o", tmp_path / "cut", stdin=PACIFIC)
    assert metres_from(hausmeans, tmp_path / "cut") < 0.01


@pytest.mark.recipe
@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="needs ogr2ogr, from gdal-bin")
def test_assign_joins_a_route_that_ogr2ogr_has_cut(hausmeans, tmp_path):
    whole, cut = tmp_path / "whole.geojson", tmp_path / "cut.geojson"
    hausmeans.run("cluster", "-k1", "--lonlat", *QUICK, "-o", whole, stdin=PACIFIC)
    subprocess.run(["ogr2ogr", "-wrapdateline", "-datelineoffset", "30", "-lco", "RFC7946=YES",
                    cut, whole], check=True)
    assert "MultiLineString" in cut.read_text() and metres_from(hausmeans, cut) < 0.05


def test_typical_tracks_are_real_members_in_full_detail(hausmeans, tmp_path):
    source, path = tmp_path / "in.hms", tmp_path / "typical"
    hausmeans.run("generate", "-n", 21, "--routes", 1, "--vertices", 40000, "-o", source)
    options = "cluster", "-k1", "-l1", *QUICK, "--crs", "EPSG:3857", "--typical", path
    result = hausmeans.json(*options, source)
    typical = json.loads(path.read_text())
    assert result["hausmeans"]["solved"]["margin"] > 0 and typical["crs"] == result["crs"]
    [feature] = typical["features"]
    assert feature["properties"]["cluster"] == 0
    member = hausmeans.text("decode", source).splitlines()[int(feature["properties"]["id"])]
    assert hausmeans.text("decode", path) == member + "\n"

    assert b"may be simplified" in hausmeans.run(*options, stdin=source.read_bytes()).stderr
    hausmeans.run(*options, "--labels", tmp_path / "labels", stdin=source.read_bytes())
    assert json.loads(path.read_text()) == typical


def test_advice_is_in_the_result_and_on_standard_error(hausmeans):
    rng = random.Random(2)
    curves = as_wkt([(0, rng.random()), (100, rng.random())][::i % 2 or -1] for i in range(60))
    done = hausmeans.run("cluster", "-k1", *QUICK, stdin=curves)
    [advice] = json.loads(done.stdout)["hausmeans"]["advice"]
    assert advice["option"] == "--directed" and advice["value"] is None
    assert done.stderr.decode() == f"hausmeans: note: {advice['reason']}; try --directed\n"
    assert hausmeans.run("cluster", "-k1", *QUICK, "-q", stdin=curves).stderr == b""
    figures = hausmeans.json("cluster", "-k2", *QUICK, "--directed", stdin=curves)["hausmeans"]
    assert figures["directed"] and figures["advice"] == [] and figures["outlier_distance"] is None


def test_a_readers_advice_reaches_the_result_and_is_said_once(hausmeans):
    rows = [f"{ship},{1700000000 + day * 86400 + 60 * step},{1000 * step},{ship + 500 * day}\n"
            for ship in range(3) for day in range(3) for step in range(10)]
    done = hausmeans.run("cluster", "-k1", "--planar", *QUICK,
                         stdin="".join(["id,time,x,y\n", *rows]))
    advice = {one["option"]: one for one in json.loads(done.stdout)["hausmeans"]["advice"]}
    assert done.stderr.decode().count(advice["--max-gap"]["reason"]) == 1


def test_what_is_dropped_is_counted_and_said(hausmeans, tmp_path):
    curves, said = LANES + "POINT (0 0)\n", b"dropped 1 curve of too small an extent"
    done = hausmeans.run("summarize", "-k2", "--min-extent", 5, stdin=curves)
    assert said in done.stderr
    done = hausmeans.run("cluster", *QUICK, stdin=done.stdout)
    assert said in done.stderr and json.loads(done.stdout)["hausmeans"]["dropped"] == {
        "spikes": 0, "too_fast": 0, "stopped": 0, "too_small": 1}
    (tmp_path / "routes").write_bytes(done.stdout)
    assert said in hausmeans.run("assign", "--centers", tmp_path / "routes", "--min-extent", 5,
                                 stdin=curves).stderr


def test_the_certificate_of_a_trim_gives_the_bound(hausmeans, tmp_path):
    result = hausmeans.json("cluster", "-k2", "--trim", 0.2, "--certificate", tmp_path / "c",
                            stdin=LANES)
    proof = json.loads((tmp_path / "c").read_text())
    assert proof["trim"] == 0.2 and not proof["directed"]
    assert max(proof["multipliers"]) <= proof["tau"]
    bound = sum(proof["multipliers"]) - 0.2 * 5 * proof["tau"] - 2 * proof["gain_bound"]
    assert 0 < bound <= result["hausmeans"]["solved"]["lower_bound"] * (1 + 1e-9)


def test_the_closing_sentence_never_claims_more_than_was_proved(hausmeans, tmp_path):
    (tmp_path / "in").write_text(LANES)
    run = OnTerminal(hausmeans, "cluster", tmp_path / "in", "-k2", "-o", tmp_path / "out")
    shown = run.finish()
    solved = json.loads((tmp_path / "out").read_text())["hausmeans"]["solved"]
    claim = re.search(r"no 2 straight routes fit these curves more than ([\d.]+)% better",
                      " ".join(shown.split()))
    assert 0 <= float(claim[1]) - 100 * (1 - solved["lower_bound"] / solved["cost"]) < 1
    assert "--time-limit" not in shown


@pytest.fixture
def summary(hausmeans, tmp_path):
    def make(name, *options):
        rng = random.Random(name)
        curves = as_wkt([(0, y + rng.random()), (100, y + rng.random())] for y in [0, 50, 99] * 30)
        hausmeans.run("summarize", *options, "-o", tmp_path / name, stdin=curves)
        return tmp_path / name
    return make


def test_a_summary_made_with_no_k_leaves_the_choice_open(hausmeans, summary):
    def figures(*arguments):
        return hausmeans.json("cluster", *QUICK, *arguments)["hausmeans"]

    chosen = figures(summary("a"), summary("b"))
    assert chosen["k"] == chosen["sweep"]["chosen"] == 3 and chosen["sweep"]["rule"]
    assert [cost["silhouette"] for cost in chosen["sweep"]["costs"][0:3:2]] == [
        None, approx(1, abs=0.02)]
    assert figures(summary("a"), summary("c", "-k5"))["k"] == 5
    assert figures(summary("c", "-k5"), "-k", "auto")["k"] == 3
    assert figures(summary("a"), "-k2")["k"] == 2


def test_direction_survives_a_merge_and_is_never_mixed(hausmeans, summary):
    directed = summary("a", "-k3", "--directed"), summary("b", "-k2", "--directed")
    assert hausmeans.json("cluster", *QUICK, *directed)["hausmeans"]["directed"]
    plain = summary("c", "-k3")
    assert "--directed" in hausmeans.error("merge", directed[0], plain)
    assert "made without --directed" in hausmeans.error("cluster", plain, "--directed")


def test_a_summary_merged_twice_gets_a_warning(hausmeans, summary, tmp_path):
    a, b = summary("a", "-k3"), summary("b", "-k3")
    assert hausmeans.run("merge", a, b, "-o", tmp_path / "ab").stderr == b""
    for first in a, tmp_path / "ab":
        assert f"warning: {a}: this summary holds curves that were counted" in hausmeans.run(
            "merge", first, a).stderr.decode()
