"""What each subcommand computes, and how it refuses bad input."""
import csv
import io
import json
import math
import os
import re

import pytest
from pytest import approx

# Three segments about y = 1 and two about y = 101.
FIVE = "".join(f"LINESTRING (0 {y}, 10 {y})\n" for y in [0, 100, 1, 102, 2])
QUICK = ["--no-certify", "--coreset-size", 100]


def rows_of(text):
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    assert header == ["id", "cluster", "distance"]
    return [(name, int(cluster), float(distance)) for name, cluster, distance in rows]


def facts_of(text):
    return dict(re.findall(r"^(.*?): +(.*)$", text, re.MULTILINE))


@pytest.fixture
def write(tmp_path):
    def write_file(name, data):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return tmp_path / name
    return write_file


@pytest.fixture(scope="module")
def chords(hausmeans, tmp_path_factory):
    path = tmp_path_factory.mktemp("chords") / "chords.hms"
    hausmeans.run("generate", "-n", 20000, "--vertices", 2, "--routes", 4, "-o", path)
    return path


def test_the_result(hausmeans):
    line = hausmeans.text("cluster", "-k", 2, stdin=FIVE)
    assert line.count("\n") == 1 and line.startswith('{"type": "FeatureCollection", "hausmeans"')
    result = json.loads(line)
    solved = result["hausmeans"].pop("solved")
    cost = approx(4, rel=1e-3)
    assert not any(result["hausmeans"].pop("dropped").values())
    assert result["hausmeans"] == {
        "directed": False, "trim": 0, "outlier_distance": None, "outlier_weight": 0, "advice": [],
        "k": 2, "segments": 1, "curves": 5, "weight": 5, "skipped": 0, "units": "planar",
        "sampled": False, "cost": cost, "cost_exact": True, "cost_interval": [cost, cost],
        "statistical_lower_bound": None, "epsilon": 0.05, "delta": 0.05, "interrupted": False}
    assert solved == {"curves": 5, "cost": cost, "lower_bound": approx(3.9, abs=0.1), "margin": 0,
                      "ratio": approx(solved["cost"] / solved["lower_bound"]),
                      "within_epsilon": True}
    assert result["features"][0]["properties"] == {
        "cluster": 0, "weight": 3, "rms_distance": approx(math.sqrt(2 / 3), rel=1e-3),
        "share": 0.6, "forward_share": 1, "typical_id": "2"}
    assert result["features"][1]["geometry"] == {
        "type": "LineString",
        "coordinates": [approx([0, 101], abs=0.1), approx([10, 101], abs=0.1)]}


def test_no_certify_gives_null_bounds(hausmeans):
    solved = hausmeans.json("cluster", "-k", 2, "--no-certify", stdin=FIVE)["hausmeans"]["solved"]
    assert (solved["lower_bound"], solved["ratio"], solved["within_epsilon"]) == (None, None, False)


def test_a_centre_runs_the_way_most_members_do(hausmeans):
    curves = "LINESTRING (0 0, 10 0)\n" + "LINESTRING (10 1, 0 1)\n" * 3
    feature = hausmeans.json("cluster", "-k", 1, stdin=curves)["features"][0]
    assert feature["properties"]["forward_share"] == 0.75
    assert feature["geometry"]["coordinates"][0][0] > 9


@pytest.mark.parametrize("curves, centres", [("LINESTRING (0 0, 3 4)\n" * 9, 1), (FIVE, 5),
                                             ("POINT (1 2)\n", 1)])
def test_fewer_distinct_curves_than_k(hausmeans, curves, centres):
    done = hausmeans.run("cluster", "-k", 7, stdin=curves)
    result = json.loads(done.stdout)
    assert len(result["features"]) == centres and b"fewer than 7 distinct" in done.stderr
    assert result["hausmeans"]["cost"] == 0 and result["hausmeans"]["solved"]["ratio"] == 1
    assert all(len(feature["geometry"]["coordinates"]) == 2 for feature in result["features"])


@pytest.mark.parametrize("words", ["cluster -k 1", "summarize -k 1", "encode", "decode", "info",
                                   "assign --centers five", "distance - five"])
def test_bad_input(hausmeans, write, words):
    stream = hausmeans.run("encode", stdin=FIVE).stdout
    flipped = bytearray(stream)
    flipped[len(stream) // 2] ^= 4
    for data, cause in [("", "empty|no curves"), ("LINESTRING (0 0, 1e999 1)\n", ":1:.*finite"),
                        ("x1,y1,x2,y2\n0,0,1,1\n0,nan,1,inf\n", ":3:"),
                        ("x1,y1,x2,y2,weight\n0,0,1,1,0\n", ":2:.*weight"),
                        ("x1,y1,x2,y2,weight\n0,0,1,1,-2\n", ":2:.*weight"),
                        (stream[:-3], "cut"), (bytes(flipped), "damaged|corrupt|checksum")]:
        done = hausmeans.run(*words.split(), stdin=data, status=1, cwd=write("five", FIVE).parent)
        assert re.search(f"standard input.*({cause})", done.stderr.decode())
        assert not done.stdout or "-k" not in words


def test_skipped_records_are_counted(hausmeans):
    result = hausmeans.json("cluster", "-k", 1, "--skip-bad", stdin=FIVE + "LINESTRING (0 oops)\n")
    assert (result["hausmeans"]["curves"], result["hausmeans"]["skipped"]) == (5, 1)


def test_a_range_of_k_returns_the_elbow(hausmeans, chords):
    result = hausmeans.json("cluster", chords, "-k", "2:7", *QUICK)
    sweep = result["hausmeans"]["sweep"]
    assert sweep["elbow"] == result["hausmeans"]["k"] == len(result["features"]) == 4
    assert [entry["k"] for entry in sweep["costs"]] == [2, 3, 4, 5, 6, 7]
    costs = [entry["cost"] for entry in sweep["costs"]]
    assert costs == sorted(costs, reverse=True) and "log cost" in sweep["rule"]


def test_tidy_trades_cost_for_straighter_centres(hausmeans):
    curves = hausmeans.run("generate", "-n", 40, "--vertices", 6, "--noise", 10).stdout
    costs = [hausmeans.json("cluster", "-k", 1, "--no-certify", "--tidy", share,
                            stdin=curves)["hausmeans"]["cost"] for share in [0, 0.5]]
    assert costs[0] < costs[1] <= 1.5 * costs[0]


def test_degrees_name_their_plane_and_warn_of_distortion(hausmeans):
    def run(reach):
        curves = "".join(f"LINESTRING ({x} -1, {x} 1)\n" for x in [20 - reach, 20, 20 + reach])
        done = hausmeans.run("cluster", "-k", 1, "--lonlat", "--no-certify", stdin=curves)
        return json.loads(done.stdout)["hausmeans"], done.stderr.decode()

    near, warning = run(1)
    assert near["units"] == "m" and warning == ""
    assert near["plane"] == {
        "projection": "aeqd", "lon_0": approx(20), "lat_0": approx(0, abs=1e-6),
        "mean_scale_error": approx(0, abs=1e-3), "worst_scale_error": approx(0, abs=1e-3)}
    far, warning = run(70)
    assert far["plane"]["mean_scale_error"] > 0.05 and "scale error" in warning


def test_the_certificate_lists_its_curves_only_when_it_must(hausmeans, chords, tmp_path):
    path = tmp_path / "certificate.json"
    for source, listed in [("-", False), (chords, True)]:
        solved = hausmeans.json("cluster", source, "-k", 2, "--coreset-size", 100, "--certificate",
                                path, stdin=FIVE)["hausmeans"]["solved"]
        evidence = json.loads(path.read_text())
        multipliers = evidence["multipliers"]
        assert len(multipliers) == solved["curves"] and ("curves" in evidence) == listed
        assert not listed or len(evidence["curves"]) == solved["curves"]
        weights = evidence["weights"] if listed else [1] * 5
        total = math.fsum(w * value for w, value in zip(weights, multipliers, strict=True))
        assert 0 < total - 2 * evidence["gain_bound"] <= solved["lower_bound"] * (1 + 1e-6)
    hausmeans.run("cluster", "-k", 2, "--lonlat", "--certificate", path,
                  stdin=FIVE.replace(" 10", " 1"))
    assert json.loads(path.read_text())["plane"]["projection"] == "aeqd"


@pytest.mark.parametrize("units", ["--planar", "--lonlat"])
def test_labels_make_the_result_exact_and_agree_with_assign(hausmeans, write, tmp_path, units):
    # The routes are cut into parts of similar weight, whose order the exact sums change.
    stream = hausmeans.run("generate", "-n", 9000, "--vertices", 2, "--routes", 2, units).stdout
    source, labels = write("in", stream), tmp_path / "labels"
    line = hausmeans.text("cluster", source, "-k", 9, *QUICK, "--labels", labels)
    table = labels.read_text()
    assert line == hausmeans.text("cluster", "-k", 9, *QUICK, "--labels", labels, stdin=stream)
    assert table == labels.read_text()
    assert table == hausmeans.text("assign", source, "--centers", "-", stdin=line)

    result, rows = json.loads(line), rows_of(table)
    assert result["hausmeans"]["sampled"] and result["hausmeans"]["cost_exact"]
    assert [name for name, _, _ in rows] == [str(position) for position in range(9000)]
    assert result["hausmeans"]["cost"] == approx(sum(row[2] ** 2 for row in rows), rel=1e-9)
    sizes = [sum(row[1] == cluster for row in rows) for cluster in range(9)]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes == [feature["properties"]["weight"] for feature in result["features"]]


def test_labels_with_a_window_cover_every_curve(hausmeans, chords, tmp_path):
    result = hausmeans.json("cluster", chords, "-k", 2, *QUICK, "--window", 5000, "--labels",
                            tmp_path / "labels")
    assert result["hausmeans"]["weight"] < 10000 and not result["hausmeans"]["cost_exact"]
    assert len(rows_of((tmp_path / "labels").read_text())) == 20000


def test_labels_name_a_folder_that_cannot_take_the_spool(hausmeans, tmp_path):
    message = hausmeans.error("cluster", "-k", 1, "--labels", tmp_path / "labels", stdin=FIVE,
                              env={**os.environ, "TMPDIR": str(tmp_path / "absent")})
    assert "absent" in message and "TMPDIR" in message


def test_assign_keeps_the_numbers_of_a_result(hausmeans, write):
    result = hausmeans.json("cluster", "-k", 2, stdin=FIVE)
    result["features"].reverse()
    result["features"][0]["properties"]["cluster"] = 17
    centres = write("c", json.dumps(result))
    rows = rows_of(hausmeans.text("assign", "--centers", centres, stdin=FIVE))
    assert [cluster for _, cluster, _ in rows] == [0, 17, 0, 17, 0]


@pytest.mark.parametrize("centres", ["LINESTRING (0 100, 10 100)\nLINESTRING (0 0, 10 0)\n",
                                     "id,x1,y1,x2,y2\n8,0,100,10,100\n3,0,0,10,0\n"])
def test_assign_numbers_other_centres_from_zero(hausmeans, write, centres):
    assert hausmeans.text("assign", "--centers", write("c", centres), stdin=FIVE) == (
        "id,cluster,distance\n0,1,0\n1,0,0\n2,1,1\n3,0,2\n4,1,2\n")


def test_assign_refuses_unfit_centres(hausmeans, write):
    segment = "LINESTRING (0 0, 1 1)\n"
    for centres, cause in [("", "c.*(empty|no)"), ("LINESTRING (0 0, oops)\n", "c:1"),
                           (hausmeans.run("summarize", "-k", 1, stdin=FIVE).stdout, "a summary"),
                           (hausmeans.text("cluster", "-k", 1, "--lonlat", stdin=segment),
                            "degrees in the centres.*--lonlat")]:
        assert re.search(cause, hausmeans.error("assign", "--centers", write("c", centres),
                                                stdin=segment))


def test_a_summary_gives_the_same_result_as_its_curves(hausmeans, chords):
    options = ["-k", 2, "--seed", 5, "--epsilon", 0.3, "--delta", 0.1, "--coreset-size", 60]
    direct = hausmeans.text("cluster", chords, *options)
    summary = hausmeans.run("summarize", chords, *options).stdout
    assert direct == hausmeans.text("cluster", stdin=summary)
    assert direct == hausmeans.text("cluster", *options, stdin=summary)
    assert summary == hausmeans.run("merge", stdin=summary).stdout


def test_summaries_serve_their_own_k_or_less(hausmeans, write):
    three, two = (write(f"{k}.hmc", hausmeans.run("summarize", "-k", k, stdin=FIVE).stdout)
                  for k in [3, 2])
    five = write("five", FIVE)
    assert "five is not a summary" in hausmeans.error("merge", two, five)
    for command, *inputs in [("merge", three, two), ("merge", two, three),
                             ("summarize", three, five, two)]:
        merged = hausmeans.run(command, *inputs).stdout
        figures = hausmeans.json("cluster", stdin=merged)["hausmeans"]
        assert (figures["k"], figures["curves"]) == (2, 5 * len(inputs))
        assert figures["cost"] == approx(4 * len(inputs), rel=1e-3)
    assert len(hausmeans.json("cluster", three, "-k", 1)["features"]) == 1
    assert re.search("2.hmc.*k = 2.*k = 3", hausmeans.error("cluster", three, two, "-k", 3))
    assert "summary" in hausmeans.error("cluster", two, "--labels", "/dev/null", status=2)
    degrees = hausmeans.run("summarize", "-k", 2, "--lonlat", stdin="POINT (1 2)\n").stdout
    assert re.search("far.hmc.*units", hausmeans.error("merge", two, write("far.hmc", degrees)))


def test_a_summary_decodes_to_its_weighted_coreset(hausmeans, chords):
    summary = hausmeans.run("summarize", chords, "-k", 4, "--coreset-size", 200).stdout
    rows = list(csv.DictReader(io.StringIO(hausmeans.text("decode", "--to", "csv", stdin=summary))))
    assert len(rows) < 5000 and sum(float(row["weight"]) for row in rows) == approx(20000, rel=0.1)
    facts = facts_of(hausmeans.text("info", stdin=summary))
    assert (facts["curves"], facts["weight"], facts["k"]) == ("20000", "20000", "4")
    assert facts["held"] == str(len(rows))


def test_the_ending_of_the_output_names_the_format(hausmeans, tmp_path):
    for name, options, beginning in [("a.geojson", [], "{"), ("a.csv", [], "id,"),
                                     ("a.txt", [], "LINE"), ("a.csv", ["--to", "wkt"], "LINE")]:
        hausmeans.run("decode", "-o", tmp_path / name, *options, stdin=FIVE)
        assert (tmp_path / name).read_text().startswith(beginning)


def test_info_shows_the_columns_and_the_totals(hausmeans):
    facts = facts_of(hausmeans.text("info", stdin=(
        "MMSI,LAT,LON,BaseDateTime\n007,50,4,2024-02-01T10:00:00\n7,51,5,2024-02-01T10:00:00\n"
        "007,52,6.5,2024-02-01T11:00:00\n")))
    assert facts.items() >= {
        "file": "standard input", "--id": "MMSI", "--x": "LON", "--y": "LAT",
        "--time": "BaseDateTime", "curves": "2", "vertices": "3, from 1 to 2 a curve",
        "longitude": "4 to 6.5", "latitude": "50 to 52", "latest end": "2024-02-01T11:00:00Z",
    }.items()


def test_distance_inside_an_edge(hausmeans, write):
    other = write("b", "LINESTRING (10 10, 10 150, 130 10)\n")
    line = hausmeans.text("distance", "-", other, stdin="LINESTRING (130 0, 0 0, 0 150)\n")
    assert float(line) == approx(970 / 13, rel=1e-12)


def test_distance_keeps_a_second_thread_in_step(hausmeans, write):
    count = 30000
    lines = "".join(f"POINT ({i} 0)\n" for i in range(count))
    table = write("b", "id,x,y\n" + "".join(f"p{i},{i},{i % 7}\n" for i in range(count)))
    assert hausmeans.text("distance", "-", table, stdin=lines).split() == [
        str(i % 7) for i in range(count)]


def test_distance_needs_equal_counts_or_broadcast(hausmeans, write):
    five, one = write("five", FIVE), write("one", "LINESTRING (0 0, 10 0)\n")
    for pair in [(five, one), (one, five)]:
        assert re.search("one has 1 curve but .*five has more", hausmeans.error("distance", *pair))
    assert hausmeans.text("distance", five, one, "--broadcast") == "0\n100\n1\n102\n2\n"
    assert "needs one curve" in hausmeans.error("distance", one, five, "--broadcast")
    assert "absent: No such file" in hausmeans.error("distance", five, five.with_name("absent"))
    assert "bad:2" in hausmeans.error("distance", five, write("bad", "POINT (0 0)\nPOINT (0)\n"))


def test_generate_is_seeded_and_the_same_in_every_format(hausmeans):
    def generate(*options):
        return hausmeans.run("generate", "--vertices", 5, *options).stdout

    text = generate("-n", 40, "--to", "wkt")
    assert text.count(b"\n") == 40 and text.count(b",") == 40 * 4
    assert generate("-n", "0.1k", "--to", "wkt").startswith(text)
    assert text != generate("-n", 40, "--to", "wkt", "--seed", 1)
    for name in ["stream", "csv", "geojson"]:
        assert hausmeans.run("decode", stdin=generate("-n", 40, "--to", name)).stdout == text
    exact = generate("-n", 200, "--to", "wkt", "--routes", 3, "--noise", 0)
    assert len(set(exact.splitlines())) == 6  # each route, out and back
