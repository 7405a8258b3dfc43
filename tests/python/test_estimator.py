"""The estimator's methods, its faults and its warnings."""
import _thread
import copy
import pickle
import pickletools
import signal
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import quick, same_routes

import hausmeans
from hausmeans import HausMeans, HausMeansWarning

OLD_PICKLE = Path(__file__).with_name("golden") / "model-1.pickle"
LINE = [(1, 0), (1, 1)]


def test_transform_predict_and_score_agree_with_the_distance(tracks, model):
    matrix = hausmeans.pairwise_distances(tracks, model.cluster_centers_)
    assert np.allclose(model.transform(tracks), matrix, rtol=1e-12)
    assert np.array_equal(model.labels_, matrix.argmin(axis=1))
    assert model.inertia_ == pytest.approx(np.sum(matrix.min(axis=1) ** 2), rel=1e-12)
    weights = np.arange(60)
    assert model.score(tracks, sample_weight=weights) == pytest.approx(
        -weights @ matrix.min(axis=1) ** 2)
    assert np.array_equal(model.cluster_weights_, np.bincount(model.labels_))
    assert model.predict([]).shape == (0,) and model.transform([]).shape == (0, 3)


def test_a_trim_marks_outliers_and_scores_as_it_fits(tracks):
    curves = [*tracks, tracks[0] + 1e7]
    model = quick(trim="4%").fit(curves)
    assert model.labels_[-1] == -1 and np.count_nonzero(model.labels_ < 0) == 2
    assert np.array_equal(model.predict(curves), model.labels_)
    assert model.score(curves) == pytest.approx(-model.inertia_, rel=1e-12)


def test_rows_of_no_weight_are_labelled_but_not_fitted(tracks, model):
    far = tracks[1] + 1e4
    curves = [far, far, *tracks[:30], far, *tracks[30:], far]
    weights = np.array([0, 0, *[1] * 30, 0, *[1] * 30, 0])
    fitted = quick().fit(curves, sample_weight=weights)
    assert same_routes(fitted, model) and fitted.inertia_ == model.inertia_
    assert np.array_equal(fitted.labels_, model.predict(curves))


def test_a_trip_has_the_weight_of_its_first_point(ships):
    model = quick(trips=True).fit(ships, sample_weight=ships.mmsi - 999)
    assert model.cluster_weights_.sum() == np.sum(model.assignments_["id"].astype(int) - 999)


def test_how_partial_fit_is_cut_and_pickled_changes_nothing():
    curves = hausmeans.make_tracks(1200, routes=3, vertices=3)
    whole = quick(coreset_size=100, compute_labels=False).fit(curves)
    stepwise = quick(coreset_size=100, compute_labels=False)
    for part in (curves[:1], curves[1:700], curves[:0], curves[700:]):
        stepwise = pickle.loads(pickle.dumps(stepwise.partial_fit(part)))
    assert stepwise.to_geojson() == whole.to_geojson()
    assert stepwise.set_params(n_clusters=2).solve().n_clusters_ == 2
    with pytest.raises(ValueError, match="sampl"):
        stepwise.set_params(n_clusters=4).partial_fit(curves)


def test_init_and_warm_start_keep_the_numbers(tracks, model):
    reverse = model.cluster_centers_[::-1]
    assert np.array_equal(quick("auto", init=reverse).fit(tracks).labels_, 2 - model.labels_)
    lightest = np.where(model.labels_ == 2, 100, 1)
    for method in ("fit", "partial_fit"):
        warm = quick(warm_start=True).fit(tracks)
        assert np.array_equal(getattr(warm, method)(tracks, sample_weight=lightest).labels_,
                              model.labels_)
    assert quick().fit(tracks, sample_weight=lightest).labels_[lightest > 1].max() == 0


def test_fit_predict_labels_even_without_compute_labels(tracks, model):
    lean = quick(compute_labels=False)
    assert np.array_equal(lean.fit_predict(iter(tracks)), model.labels_)
    assert not hasattr(lean, "labels_") and same_routes(lean, model)


def test_a_pickle_keeps_everything_and_names_only_the_public_class(tracks, model):
    content = pickle.dumps(model, protocol=4)
    words = [word for _, word, _ in pickletools.genops(content) if isinstance(word, str)]
    assert [word for word in words if word.startswith("hausmeans")] == ["hausmeans"]
    for other in (pickle.loads(content), copy.deepcopy(model)):
        assert other.to_geojson() == model.to_geojson() and other._repr_svg_() == model._repr_svg_()
        assert np.array_equal(other.labels_, model.labels_)
        assert other.partial_fit(tracks).n_curves_ == 120 and model.n_curves_ == 60
    assert pickle.loads(pickle.dumps(tracks[5:])).vertices.tolist() == tracks[5:].vertices.tolist()


def test_the_first_pickle_format_still_opens():
    """Made from make_tracks(12, routes=2, vertices=3, lonlat=True). Never make it anew."""
    model = pickle.loads(OLD_PICKLE.read_bytes())
    curves = hausmeans.make_tracks(12, routes=2, vertices=3, lonlat=True)
    assert (model.n_clusters, model.trim, model.crs_) == (2, 0.1, "EPSG:4326")
    assert np.array_equal(model.predict(curves), model.labels_) and model.lower_bound_ > 0
    assert model.score(curves) == pytest.approx(-model.inertia_)
    assert "2 routes in 12 curves" in model.explore(tiles="none").html
    assert model.assignments_["row"].tolist() == list(range(12))
    assert model.partial_fit(curves).n_curves_ == 24


def points(**changes):
    return pd.DataFrame({"id": [1, 1, 2, 2], "time": pd.date_range("2024-01-01", periods=4),
                         "x": [0.0, 1, 2, 3], "y": [0.0, 1, 2, 3]} | changes)


@pytest.mark.parametrize("data, words", [
    ([LINE, LINE, [(0, np.nan), (1, 1)]], "X, row 2: .*skip_bad=True"),
    ([LINE] * 9000 + [[(np.inf, 0)]], "X, row 9000: "),
    ([LINE, [(0, 0, 0)]], r"X, row 1: .*\(1, 3\)"),
    ([LINE, "north"], "X, row 1: "),
    ([shapely.MultiLineString([LINE] * 3), shapely.LineString([(0, 1e20), (0, 0)])], "X, row 1: "),
    ([shapely.LineString(LINE), 7], "X, row 1: 7 is not a geometry"),
    (iter([np.zeros((2, 2, 2)), np.full((3, 2, 2), np.inf)]), "batch 1 of X, row 0: "),
    (np.zeros((5, 2)), r"shape \(5, 2\)"),
    (points(x=[0, 1, np.inf, 3]), "X, row 2: "),
    (points(time=["2024-01-01 10:00"] * 3 + ["noonish"]), "X, row 3: .*noonish"),
    (points(x=["0", "1", "east", "3"]), "X, row 2: .*east"),
    (points().rename(columns={"x": "p", "y": "q"}), "x="),
    (points().rename(columns={"x": "lon", "y": "lat"}), "degrees, but the model is in planar"),
])
def test_bad_input_is_placed_and_changes_nothing(data, words, tracks):
    model = quick().partial_fit(tracks)
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=words) as raised:
        model.partial_fit(data)
    assert "`" not in str(raised.value) and "--" not in str(raised.value)
    assert pickle.dumps(model) == before


@pytest.mark.parametrize("keyword, value", [
    ("n_clusters", 0), ("n_clusters", 2.5), ("n_clusters", "many"), ("n_clusters", range(5, 2)),
    ("n_clusters", True), ("n_segments", 257), ("trim", 1), ("trim", "5"), ("epsilon", 0),
    ("delta", np.nan), ("coreset_size", -1), ("time_limit", "soon"), ("tidy", 2), ("window", 0.5),
    ("random_state", -1), ("n_jobs", 0), ("directed", "yes"), ("max_gap", "10 parsecs"),
    ("max_speed", 40), ("min_extent", -1), ("id", 3), ("decimal", "dot"), ("init", "k-means++"),
    ("crs", "nowhere"), ("delimiter", "::"), ("missing", "none"), ("coreset_size", 2)])
def test_a_bad_keyword_is_named_and_changes_nothing(keyword, value, tracks, model):
    other = copy.copy(model).set_params(**{keyword: value})
    with pytest.raises(ValueError, match=keyword.replace("_", "[_ ]")):
        other.fit(tracks)
    assert same_routes(other, model)


@pytest.mark.parametrize("weights, words", [
    ([1, 1], "2 values"), ([1] * 4, "4 values, but X has 3"), ([1, -1, 1], "row 1"),
    ([1, 1, np.nan], "row 2"), ([0, 0, 0], "zero"), ([[1, 1, 1]], "shape")])
def test_bad_sample_weights(weights, words):
    with pytest.raises(ValueError, match=f"sample_weight.*{words}"):
        quick(1).fit([LINE] * 3, sample_weight=weights)


def test_other_slips(tracks):
    with pytest.raises(ValueError, match="not fitted"):
        HausMeans().predict(tracks)
    with pytest.raises(ValueError, match="X holds no curves"):
        quick().fit([])
    with pytest.raises(ValueError, match="once it is prepared"), pytest.warns(HausMeansWarning):
        quick(min_extent=1e9).fit(tracks)
    with pytest.raises(ValueError, match="trips=True needs stop_radius="):
        quick(trips=True).fit(points())
    with pytest.raises(TypeError, match="X is a dict"):
        quick().fit({"a": LINE})


def test_warnings_point_at_the_caller_and_may_be_errors(tracks):
    curves = [*tracks, [(np.nan, 0)]]
    model = quick(skip_bad=True)
    with pytest.warns(HausMeansWarning, match="skipped 1 .* in row 60") as caught:
        model.fit(curves)
    assert caught[0].filename == __file__ and (model.n_skipped_, model.labels_[60]) == (1, -1)
    with warnings.catch_warnings(action="error"), pytest.raises(HausMeansWarning):
        model.partial_fit(curves)
    assert model.n_curves_ == 60


def test_advice_can_be_followed(ships):
    model = quick(trips=True).fit(ships)
    [advice] = [each for each in model.advice_ if each.option == "directed"]
    assert str(advice) in model.report() and str(advice).endswith("try directed=True")
    model.set_params(**{advice.option: advice.value}).fit(ships)
    assert "directed" not in [each.option for each in model.advice_]


@pytest.mark.parametrize("entry", ["clusterer_solve", "pairwise"])
def test_ctrl_c_ends_long_work(entry, model, monkeypatch, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    other = copy.copy(model).set_params(n_clusters=20, n_segments=8, certify=True, epsilon=1e-6,
                                        time_limit=120, coreset_size=3000)
    curves = hausmeans.make_tracks(3000, vertices=100 if entry == "pairwise" else 16, noise=9)
    real = getattr(hausmeans._engine, entry)
    timer = threading.Timer(0.05, _thread.interrupt_main)
    calls = []

    def watched(*arguments):
        if timer.ident is None:
            timer.start()
        calls.append(real(*arguments))
        return calls[-1]

    monkeypatch.setattr(hausmeans._engine, entry, watched)
    with pytest.raises(KeyboardInterrupt):
        hausmeans.pairwise_distances(curves, n_jobs=1) if entry == "pairwise" else other.fit(curves)
    assert same_routes(other, model)
    assert entry == "pairwise" or not calls  # the solve itself was left


def test_the_gil_is_free_during_a_call():
    """Another thread sees the matrix half written, inside the one call that fills it."""
    curves = hausmeans.make_tracks(400, vertices=60)._members
    matrix = np.full((400, 400), -1.0)
    worker = threading.Thread(target=hausmeans._engine.pairwise,
                              args=(curves, curves, 0, 400, {"threads": 1}, matrix))
    worker.start()
    was_half_written = False
    while worker.is_alive() and not was_half_written:
        was_half_written = bool(matrix[0, 1] >= 0 > matrix[-1, -2])
    worker.join()
    assert was_half_written


def test_progress_shows_when_asked_or_watched(tracks, capsys, monkeypatch):
    quick().fit(tracks)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("hausmeans._progress.is_watched", lambda: True)
    monkeypatch.setattr("hausmeans._progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("hausmeans._progress.REFRESH_SECONDS", 0)
    quick().fit(tracks)
    shown = capsys.readouterr().err
    assert "reading [####" in shown and "labelling [" in shown and shown.endswith(" \r")
    quick(verbose=False).fit(tracks)
    assert capsys.readouterr().err == ""
