"""The routes that a person would name: outliers, direction, the choice of k and l, and advice."""
import numpy as np
import pytest
from conftest import as_wkt

QUICK = ("--planar", "--no-certify")
ROADS = np.array([[[0, 0], [500, 100], [1000, 0]], [[0, 400], [500, 300], [1000, 400]],
                  [[200, 700], [600, 900], [1000, 700]]], float)


def tracks(count, roads=ROADS, seed=0):
    random = np.random.default_rng(seed)
    chosen = roads[np.arange(count) % len(roads)]
    return list(chosen + random.normal(0, 4, (count, 1, 2)) + random.normal(0, 2, chosen.shape))


def far_junk(count):
    return list(np.random.default_rng(1).uniform(-2e4, 2e4, (count, 3, 2)))


def winding(count):
    along = np.linspace(0, 1, 25)
    return tracks(count, np.array([np.c_[1000 * along, 100 * np.sin(8 * np.pi * along)]]))


def laps(count):
    ring = 500 * np.exp(2j * np.pi * np.arange(5) / 4).view(float).reshape(5, 2)
    return tracks(count, np.array([ring, ring[::-1]]))


def cluster(hausmeans, curves, *options):
    result = hausmeans.json("cluster", *QUICK, *options, stdin=as_wkt(curves))
    return result["hausmeans"], [feature["properties"] for feature in result["features"]]


@pytest.mark.parametrize("size", [4000, 300], ids=["whole", "sampled"])
def test_a_trim_leaves_the_routes_to_the_tracks(hausmeans, size):
    figures, routes = cluster(hausmeans, tracks(1470) + far_junk(30), "-k", 3, "-l", 2, "--trim",
                              "5%", "--coreset-size", size)
    assert all(route["rms_distance"] < 10 for route in routes)
    assert [route["weight"] for route in routes] == pytest.approx([475] * 3, rel=0.15)
    assert figures["outlier_weight"] == pytest.approx(75, rel=0.1)
    assert figures["outlier_distance"] < 30 and figures["statistical_lower_bound"] is None


def test_direction_parts_the_two_ways_also_through_a_summary(hausmeans):
    curves = tracks(60, np.array([ROADS[0], ROADS[0, ::-1]]))
    summary = hausmeans.run("summarize", "--planar", "--directed", "-k", 2, stdin=as_wkt(curves))
    result = hausmeans.json("cluster", "-l", 2, stdin=summary.stdout)
    starts = sorted(feature["geometry"]["coordinates"][0][0] for feature in result["features"])
    assert result["hausmeans"]["directed"] and starts == pytest.approx([0, 1000], abs=15)


def test_the_directed_distance_compares_the_ends(hausmeans, tmp_path):
    (tmp_path / "b.wkt").write_text("LINESTRING (300 400, 0 0)\n")
    for options, distance in ((), 0), (("--directed",), 500):
        assert float(hausmeans.text("distance", "-", tmp_path / "b.wkt", *options,
                                    stdin="LINESTRING (0 0, 300 400)\n")) == distance


@pytest.mark.parametrize("routes, options", [(1, []), (3, ["-k", "auto"]), (14, []),
                                             (5, ["-k", "auto:5"])])
def test_k_is_the_planted_number(hausmeans, routes, options):
    stream = hausmeans.run("generate", "--routes", routes, "-n", 400, "--vertices", 6).stdout
    result = hausmeans.json("cluster", "--no-certify", "-l", 2, *options, stdin=stream)
    figures = result["hausmeans"]
    assert figures["k"] == routes
    tried = {each["k"]: each for each in figures["sweep"]["costs"]}
    assert tried[routes]["cost"] == figures["solved"]["cost"] and tried[1]["silhouette"] is None
    assert routes == 1 or tried[routes]["silhouette"] > 0.8


def test_a_summary_keeps_its_k_or_its_freedom(hausmeans):
    for options, k in ((), 3), (("-k", 5), 5):
        summary = hausmeans.run("summarize", "--planar", *options, stdin=as_wkt(tracks(60))).stdout
        assert hausmeans.json("cluster", "--no-certify", stdin=summary)["hausmeans"]["k"] == k
        assert len(hausmeans.json("cluster", "--no-certify", "-k", "auto",
                                  stdin=summary)["features"]) == 3


@pytest.mark.parametrize("curves, k", [(tracks(1), 1), (tracks(1) * 9, 1), (tracks(2) * 2, 2)])
def test_k_for_next_to_no_curves(hausmeans, curves, k):
    figures, _ = cluster(hausmeans, curves, "-l", "auto")
    assert (figures["k"], figures["segments"]) == (k, 2)


def test_segments_rise_past_a_plateau(hausmeans):
    figures, (route,) = cluster(hausmeans, winding(24), "-k", 1, "-l", "auto")
    assert figures["segments"] >= 12 and route["rms_distance"] < 12


@pytest.mark.parametrize("curves, options, advised", [
    (tracks(90), ["-k", 3], None),
    (tracks(90) + [[point, point + 1] for point in ROADS[0]] * 30, ["-k", 6], "--min-extent"),
    (tracks(300) + far_junk(2), ["-k", 5], "--trim"),
    (tracks(60, np.array([ROADS[0], ROADS[0, ::-1]])), ["-k", 1], "--directed"),
    (laps(60), ["-k", 1], None),
    (winding(24), ["-k", 1], "-l"),
], ids=["clean", "still", "strays", "two ways", "one loop", "winding"])
def test_advice_names_an_option_that_silences_it(hausmeans, curves, options, advised):
    advice = cluster(hausmeans, curves, *options)[0]["advice"]
    assert [each["option"] for each in advice] == ([advised] if advised else [])
    for each in advice:
        mend = [each["option"], *([each["value"]] if each.get("value") else [])]
        assert each["option"] not in [
            other["option"] for other in cluster(hausmeans, curves, *options, *mend)[0]["advice"]]
        said = hausmeans.run("cluster", *QUICK, *options, stdin=as_wkt(curves)).stderr.decode()
        assert each["reason"] in said
