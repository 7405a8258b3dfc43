"""The same input, options and seed give the command's result, byte for byte."""
import dataclasses
import datetime
import json
import re

import numpy as np
import pandas as pd
import pytest
from conftest import QUICK_FLAGS, cluster, command, quick, same_routes, write_wkt

import hausmeans


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    curves = hausmeans.make_tracks(1500, routes=3, vertices=3)
    return curves, write_wkt(tmp_path_factory.mktemp("many") / "tracks.wkt", curves)


@pytest.mark.parametrize("keywords, flags", [
    ({"random_state": 7}, ["--seed", 7]),
    ({"trim": 0.05, "directed": True}, ["--trim", "5%", "--directed"]),
    ({"n_clusters": range(2, 5), "tidy": 0}, ["-k", "2:4", "--tidy", 0]),
    ({"n_clusters": "auto:5", "n_segments": "auto"}, ["-k", "auto:5", "-l", "auto"]),
    ({"window": 400, "epsilon": 0.2, "delta": 0.1},
     ["--window", 400, "--epsilon", 0.2, "--delta", 0.1]),
    ({"half_life": 500, "crs": "EPSG:32616"}, ["--half-life", 500, "--crs", "EPSG:32616"]),
])
def test_a_sampled_fit(many, keywords, flags, tmp_path):
    curves, path = many
    model = quick(coreset_size=100, **keywords).fit(curves)
    assert model.sampled_
    assert model.to_geojson() == cluster(path, "--coreset-size", 100, *flags, "--labels",
                                         tmp_path / "labels.csv")
    labels = pd.read_csv(tmp_path / "labels.csv")
    assert np.array_equal(model.labels_, labels.cluster)
    assert np.array_equal(model.labels_, model.predict(curves))
    assert np.allclose(model.assignments_["distance"], labels.distance, rtol=1e-14)


def test_without_labels(many):
    curves, path = many
    model = quick(coreset_size=100, compute_labels=False).fit(curves)
    assert model.to_geojson() == cluster(path, "--coreset-size", 100)
    assert not hasattr(model, "labels_") and not model.inertia_is_exact_
    low, high = model.inertia_interval_
    assert low < model.inertia_ < high


def test_the_defaults_and_every_output(tmp_path):
    curves = hausmeans.make_tracks(40, routes=2, vertices=2, lonlat=True)
    path = write_wkt(tmp_path / "tracks.wkt", curves)
    model = hausmeans.HausMeans().fit(curves)
    printed = command("cluster", path, "--lonlat", "--labels", tmp_path / "labels.csv", "--plot",
                      tmp_path / "map.html", "--tiles", "none", "--typical", tmp_path / "typical",
                      "--certificate", tmp_path / "certificate")
    assert model.to_geojson() == printed
    assert model.explore(tiles="none").html == (tmp_path / "map.html").read_text()
    assert model.to_geojson(typical=True) == (tmp_path / "typical").read_text()
    assert model.certificate() == json.loads((tmp_path / "certificate").read_text())
    figures = json.loads(printed)["hausmeans"]
    assert 0 < model.lower_bound_ == figures["solved"]["lower_bound"] <= model.inertia_
    assert (model.inertia_, model.ratio_) == (figures["cost"], figures["solved"]["ratio"])
    assert model.sweep_["inertia"].tolist() == [k["cost"] for k in figures["sweep"]["costs"]]
    assert model.sweep_["n_clusters"].tolist() == [k["k"] for k in figures["sweep"]["costs"]]


@pytest.mark.parametrize("keywords, flags", [
    ({"trips": True}, ["--trips"]),
    ({"trips": True, "stop": "none", "max_gap": datetime.timedelta(minutes=4)},
     ["--trips", "--stop", "none", "--max-gap", "4m"]),
    ({"stop": "1h30m", "stop_radius": "0.2nmi", "min_extent": 900, "max_speed": "90kn"},
     ["--stop", "1h30m", "--stop-radius", "0.2nmi", "--min-extent", 900, "--max-speed", "90kn"]),
    ({"despike": True, "max_jump": "2mi", "half_life": "6h"},
     ["--despike", "--max-jump", "2mi", "--half-life", "6h"]),
])
def test_preparing_tracks(ships, ships_csv, keywords, flags):
    expected = cluster(ships_csv, *flags)
    assert quick(compute_labels=False, **keywords).fit(ships).to_geojson() == expected
    ageing = {"half_life": keywords.pop("half_life", None)}
    read = hausmeans.read(ships_csv, **keywords)
    assert quick(compute_labels=False, **ageing).fit(read).to_geojson() == expected


def test_assign_has_the_command_s_details(ships, ships_csv, tmp_path):
    model = quick(trips=True, trim=0.1).fit(ships)
    model.to_geojson(tmp_path / "routes.geojson")
    command("assign", ships_csv, "--trips", "--centers", tmp_path / "routes.geojson", "--details",
            "-o", tmp_path / "labels.csv")
    theirs = pd.read_csv(tmp_path / "labels.csv", dtype={"id": str})
    ours = pd.DataFrame(model.assign(ships))
    for name in ("id", "piece", "cluster", "forward"):
        assert ours[name].tolist() == theirs[name].tolist()
    assert ours.row.tolist() == (theirs.row - 1).tolist() and -1 in ours.cluster.values
    assert np.allclose(ours[["distance", "score"]], theirs[["distance", "score"]], rtol=1e-12)
    assert ours.end.tolist() == pd.to_datetime(theirs.end, unit="s").tolist()


def test_summaries_are_the_command_s(many, tmp_path):
    curves, _ = many
    shape = ["-k", 3, "-l", 2, "--coreset-size", 100]
    models = []
    for name, part in (("a", curves[:600]), ("b", curves[600:])):
        command("summarize", write_wkt(tmp_path / "part.wkt", part), *shape, "-o", tmp_path / name)
        models.append(quick(coreset_size=100).partial_fit(part))
    models[0].save_summary(tmp_path / "ours.hmc")
    assert (tmp_path / "ours.hmc").read_bytes() == (tmp_path / "a").read_bytes()

    expected = command("cluster", tmp_path / "a", tmp_path / "b", *QUICK_FLAGS)
    loaded = hausmeans.HausMeans.load_summary(tmp_path / "a", certify=False)
    assert (loaded.n_clusters, loaded.n_segments, loaded.n_curves_) == (3, 2, 600)
    assert loaded.merge(tmp_path / "b").to_geojson() == expected
    assert models[0].merge(models[1]).to_geojson() == expected and models[1].n_curves_ == 900
    assert same_routes(quick().fit([tmp_path / "a", tmp_path / "b"]), loaded)
    with pytest.warns(hausmeans.HausMeansWarning, match="count twice"):
        loaded.merge(models[1])
    with pytest.raises(ValueError, match="not a summary"):
        hausmeans.HausMeans.load_summary(tmp_path / "part.wkt")


def test_make_tracks_is_generate(tmp_path):
    command("generate", "-n", 30, "--routes", 2, "--seed", 4, "--lonlat", "-o", tmp_path / "a.hms")
    ours = hausmeans.make_tracks(30, routes=2, lonlat=True, random_state=4)
    theirs = hausmeans.read(tmp_path / "a.hms").collect()
    assert np.array_equal(ours.vertices, theirs.vertices) and ours.lonlat and theirs.lonlat


def test_every_option_of_cluster_has_its_keyword():
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z0-9-]+)", command("cluster", "--help"), re.M))
    renamed = {"segments", "no-certify", "seed", "threads", "quiet", "labels"}
    outputs = {"output", "to", "details", "plot", "tiles", "typical", "certificate", "help",
               "cut-antimeridian"}
    feeds = {"live", "max-track-points", "max-open-tracks", "every", "state", "carry"}
    keywords = {field.name.replace("_", "-") for field in dataclasses.fields(hausmeans.HausMeans)}
    assert "trim" in flags and flags - renamed - outputs - feeds <= keywords
