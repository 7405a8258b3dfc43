"""The certificate file, attacked with nothing but the exact distance."""
import json
import math

import numpy as np
import pytest
from conftest import as_wkt


def write_curves(path, curves):
    path.write_text(as_wkt(curves))
    return path


def tracks(count, vertices, offset=0):
    rng = np.random.default_rng(vertices)
    routes = 100 * rng.random((4, vertices, 2))
    return offset + routes[rng.integers(4, size=count)] + rng.normal(0, 6, (count, vertices, 2))


class Evidence:
    """One run's figures and certificate. `gains` uses only the `distance` command."""

    def __init__(self, hausmeans, folder, curves, *options):
        self.hausmeans, self.folder = hausmeans, folder
        path = folder / "certificate.json"
        result = hausmeans.json("cluster", write_curves(folder / "input.wkt", curves), "--planar",
                                "--certificate", path, *options)
        self.solved = result["hausmeans"]["solved"]
        self.centres = [feature["geometry"]["coordinates"] for feature in result["features"]]
        self.file = json.loads(path.read_text())
        self.curves = self.file.get("curves", curves)
        self.weights = np.array(self.file.get("weights", np.ones(len(curves))))
        self.multipliers = np.array(self.file["multipliers"])
        outliers = self.file["trim"] * self.weights.sum() * (self.file["tau"] or 0)
        self.bound = (math.fsum(self.weights * self.multipliers) - outliers
                      - self.file["k"] * self.file["gain_bound"])

    def gains(self, centres):
        left = write_curves(self.folder / "left.wkt", [c for c in centres for _ in self.curves])
        right = write_curves(self.folder / "right.wkt", list(self.curves) * len(centres))
        metric = ["--directed"] if self.file["directed"] else []
        distances = np.array(self.hausmeans.text("distance", left, right, *metric).split(), float)
        surplus = self.multipliers - distances.reshape(len(centres), -1) ** 2
        return np.maximum(surplus, 0) @ self.weights

    def highest_gain_found(self):
        rng = np.random.default_rng(0)
        vertices = np.arange(self.file["segments"] + 1)
        starts = [np.array(curve)[vertices * (len(curve) - 1) // vertices[-1]]
                  for curve in [*self.centres, *self.curves[:8]]]
        best, highest = np.array(starts), self.gains(starts)
        for stride in np.geomspace(5, 0.2, 8):
            trials = best + rng.normal(0, stride, best.shape)
            gains = self.gains(trials)
            best[gains > highest] = trials[gains > highest]
            highest = np.maximum(gains, highest)
        return highest.max()


@pytest.mark.parametrize("vertices, segments, offset, epsilon",
                         [(2, 1, 0, 0.02), (2, 1, 4.6e6, 0.05), (4, 1, 0, 0.1), (5, 4, 0, 0.8)])
def test_no_centre_gains_more_than_the_bound(hausmeans, tmp_path, vertices, segments, offset,
                                             epsilon):
    evidence = Evidence(hausmeans, tmp_path, tracks(40, vertices, offset), "-k", 3, "-l", segments,
                        "--epsilon", epsilon)
    assert len(evidence.multipliers) == 40 and evidence.multipliers.min() >= 0
    assert evidence.highest_gain_found() <= evidence.file["gain_bound"]
    assert evidence.bound <= evidence.solved["lower_bound"] <= evidence.solved["cost"]
    assert evidence.solved["cost"] <= (1 + epsilon) * evidence.bound
    assert evidence.solved["within_epsilon"]


def test_the_attack_would_expose_a_bound_that_is_a_little_too_low(hausmeans, tmp_path):
    evidence = Evidence(hausmeans, tmp_path, tracks(40, 2), "-k", 3, "--epsilon", 0.01)
    assert evidence.highest_gain_found() > 0.97 * evidence.file["gain_bound"]


def test_the_certificate_of_a_coreset_holds_for_the_curves_it_lists(hausmeans, tmp_path):
    evidence = Evidence(hausmeans, tmp_path, tracks(1000, 2), "-k", 3, "--coreset-size", 100)
    assert evidence.file["sampled"] and len(evidence.curves) == evidence.solved["curves"] < 1000
    assert evidence.highest_gain_found() <= evidence.file["gain_bound"]
    assert 0 < evidence.bound <= evidence.solved["lower_bound"]


def test_the_crossing_segments_close_to_a_hundredth(hausmeans, tmp_path):
    cross = [[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]
    evidence = Evidence(hausmeans, tmp_path, cross, "-k", 1, "--epsilon", 0.01)
    assert 1 / 1.01 <= evidence.bound <= evidence.solved["lower_bound"] <= 1


@pytest.mark.parametrize("vertices, segments, epsilon", [(2, 1, 0.05), (5, 4, 0.3)])
@pytest.mark.parametrize("options", [["--trim", "10%"], ["--directed"],
                                     ["--directed", "--trim", "10%"]])
def test_the_file_holds_with_a_trim_and_with_direction(hausmeans, tmp_path, vertices, segments,
                                                       epsilon, options):
    curves = tracks(40, vertices)
    curves[:2] += [[[900, 0]], [[0, 900]]]
    curves[2:12] = curves[2:12, ::-1].copy()
    evidence = Evidence(hausmeans, tmp_path, curves, "-k", 4, "-l", segments, "--epsilon", epsilon,
                        *options)
    assert (evidence.file["tau"] is None) == ("--trim" not in options)
    assert evidence.multipliers.max() <= (evidence.file["tau"] or math.inf)
    assert evidence.highest_gain_found() <= evidence.file["gain_bound"]
    assert evidence.bound <= evidence.solved["lower_bound"] <= evidence.solved["cost"]
    # Branching may add to what the file shows.
    assert evidence.solved["within_epsilon"]
    assert evidence.bound >= 0.9 * evidence.solved["lower_bound"]


def test_routes_that_lie_apart_are_proved_closely(hausmeans):
    routes = hausmeans.run("generate", "-n", 600, "--routes", 3).stdout
    result = hausmeans.json("cluster", "-k", 3, "--epsilon", 0.1, stdin=routes)
    solved = result["hausmeans"]["solved"]
    assert solved["within_epsilon"] and 1 <= solved["ratio"] <= 1.1


def test_a_zigzag_that_no_centre_can_follow_has_a_positive_bound(hausmeans, tmp_path):
    evidence = Evidence(hausmeans, tmp_path, [[(10 * i, 10 * (i % 2)) for i in range(21)]], "-k", 1)
    assert evidence.solved["cost"] / 3 <= evidence.bound <= evidence.solved["lower_bound"]
    assert evidence.highest_gain_found() <= evidence.file["gain_bound"]
