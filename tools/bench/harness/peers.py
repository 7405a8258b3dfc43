"""scikit-learn and QuickBundles, set up in their favour: their input is already in memory, in
single precision, and projected. Resampling is timed only on the taxi trips."""
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from dipy.segment.clustering import QuickBundles
from dipy.segment.featurespeed import ResampleFeature
from dipy.segment.metricspeed import AveragePointwiseEuclideanMetric
from dipy.tracking.streamline import Streamlines, set_number_of_points
from sklearn.cluster import KMeans, MiniBatchKMeans

from harness.bench import REPEATS
from harness.curves import Array
from harness.trips import Trips

QUICKBUNDLES_POINTS = 12  # its default
QUICKBUNDLES_THRESHOLD = 60.0  # finds the planted routes: well over the noise, under their spacing
TRIPS_THRESHOLD = 4500.0  # metres; finds about a dozen bundles in the taxi trips
THRESHOLDS_TRIED = 30


@dataclass
class Fit:
    centres: list[Array]
    wall: float
    cpu: float


def timed(fit: Callable[[], list[Array]]) -> Fit:
    wall, cpu = time.perf_counter(), time.process_time()
    centres = fit()
    return Fit(centres, time.perf_counter() - wall, time.process_time() - cpu)


def largest_bundles(model: QuickBundles, lines: Sequence[object], k: int) -> list[Array]:
    bundles = sorted(model.cluster(lines), key=len, reverse=True)
    return [bundle.centroid.astype(float) for bundle in bundles[:k]]


def quickbundles(shapes: Array, k: int) -> Fit:
    lines = list(shapes.astype(np.float32))
    metric = AveragePointwiseEuclideanMetric(ResampleFeature(QUICKBUNDLES_POINTS))
    model = QuickBundles(QUICKBUNDLES_THRESHOLD, metric=metric)
    return timed(lambda: largest_bundles(model, lines, k))


def one_way(shapes: Array) -> Array:
    """Turns the curves to run the same way, since k-means on coordinates cannot see a reversal."""
    chords = shapes[:, -1] - shapes[:, 0]
    main_axis = np.linalg.eigh(chords.T @ chords)[1][:, -1]
    return np.where((chords @ main_axis > 0)[:, None, None], shapes, shapes[:, ::-1])


def minibatch_kmeans(shapes: Array, k: int, seed: int = 0) -> Fit:
    rows = shapes.astype(np.float32, copy=False).reshape(len(shapes), -1)
    model = MiniBatchKMeans(k, n_init=3, random_state=seed)
    return timed(lambda: list(model.fit(rows).cluster_centers_.astype(float).reshape(k, -1, 2)))


def streamlines(trips: Trips) -> Streamlines:
    """DIPY's own container, which has three dimensions."""
    lines = Streamlines()
    lines._data = np.pad(trips.points, ((0, 0), (0, 1)))
    lines._offsets, lines._lengths = trips.starts[:-1], trips.counts
    return lines


def quickbundles_on_trips(lines: Streamlines, k: int) -> Fit:
    model = QuickBundles(TRIPS_THRESHOLD)
    return timed(lambda: [centre[:, :2] for centre in largest_bundles(model, lines, k)])


def minibatch_kmeans_on_trips(lines: Streamlines, k: int, turned: bool = False) -> Fit:
    """DIPY resamples, in compiled code. When the fit stops depends much on its seed, so the
    quickest of several counts."""
    def fit(seed: int) -> list[Array]:
        spaced = set_number_of_points(lines, nb_points=QUICKBUNDLES_POINTS)._data
        shapes = spaced[:, :2].reshape(len(lines), -1, 2)
        return minibatch_kmeans(one_way(shapes) if turned else shapes, k, seed).centres

    return min((timed(partial(fit, seed)) for seed in range(REPEATS)), key=lambda each: each.wall)


def evenly_spaced(shapes: Sequence[Array], points: int) -> Array:
    result = np.empty((len(shapes), points), complex)
    for row, shape in zip(result, shapes):
        path = shape[:, 0] + 1j * shape[:, 1]
        travelled = np.abs(np.diff(path, prepend=path[0])).cumsum()
        row[:] = np.interp(np.linspace(0, travelled[-1], points), travelled, path)
    return result.view(float).reshape(len(shapes), points, 2)


def kmeans_candidates(shapes: Sequence[Array], k: int, points: int) -> Iterator[list[Array]]:
    """Ten restarts on the curves as they are, and ten on the curves turned one way."""
    spaced = evenly_spaced(shapes, points)
    for rows in spaced, one_way(spaced):
        model = KMeans(k, n_init=10, random_state=0).fit(rows.reshape(len(rows), -1))
        yield list(model.cluster_centers_.reshape(k, points, 2))


def quickbundles_candidates(shapes: Sequence[Array], k: int, points: int) -> Iterator[list[Array]]:
    """It takes a threshold, not k: the k largest bundles at thresholds across the data's scale."""
    spaced = evenly_spaced(shapes, points)
    middle = spaced.mean(axis=(0, 1))
    lines = list((spaced - middle).astype(np.float32))
    for share in np.geomspace(1 / 100, 1 / 2, THRESHOLDS_TRIED):
        model = QuickBundles(share * np.ptp(spaced, axis=(0, 1)).max(),
                             metric=AveragePointwiseEuclideanMetric())
        yield [centre + middle for centre in largest_bundles(model, lines, k)]
