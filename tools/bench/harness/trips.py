"""Any number of real trips in degrees: Porto's taxi trips, drawn with replacement, each moved by
about 100 m and its points by about 5 m more. They have 49 unevenly spaced vertices on average."""
import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import curves, outside
from harness.bench import Bench
from harness.curves import Array

SHIFT, JITTER, DECIMALS = 1e-3, 5e-5, 6  # degrees
MIDDLE, METRES_A_DEGREE = np.array([-8.62, 41.16]), np.array([83_900, 111_060])
BLOCK = 1000


@dataclass
class Trips:
    points: Array
    counts: NDArray[np.int64]

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.append(0, self.counts.cumsum())


def blocks(bench: Bench, count: int) -> Iterator[Trips]:
    """A smaller count gives the first of the same trips."""
    with outside.locate(bench, "data/porto_taxi.csv").open(newline="") as file:
        lines = [json.loads(row["POLYLINE"]) for row in csv.DictReader(file)]
    lines = [line for line in lines if len(line) > 1]
    real = Trips(np.concatenate(lines), np.array([len(line) for line in lines]))
    random = np.random.default_rng(0)
    for first in range(0, count, BLOCK):
        drawn = random.integers(len(lines), size=min(BLOCK, count - first))
        counts = real.counts[drawn]
        offsets = real.starts[drawn] - (counts.cumsum() - counts)
        rows = np.arange(counts.sum()) + np.repeat(offsets, counts)
        points = real.points[rows] + np.repeat(random.normal(0, SHIFT, (len(drawn), 2)), counts, 0)
        yield Trips((points + random.normal(0, JITTER, points.shape)).round(DECIMALS), counts)


def stream(bench: Bench, count: int, degrees: bool = True) -> Path:
    """A .hms file, which is kept for other sections. With `degrees` false the same numbers are
    marked as planar."""
    path = bench.scratch / f"trips-{count}-{'degrees' if degrees else 'planar'}.hms"
    if not path.exists():
        batches = ((trips.points, trips.counts.tolist()) for trips in blocks(bench, count))
        bench.run("encode", "-o", path, feed=curves.batches_as_stream(batches, degrees))
    return path


def in_metres(bench: Bench, count: int) -> Trips:
    """For the peers: projected beforehand, in single precision."""
    parts = [(((trips.points - MIDDLE) * METRES_A_DEGREE).astype(np.float32), trips.counts)
             for trips in blocks(bench, count)]
    points, counts = zip(*parts)
    return Trips(np.concatenate(points), np.concatenate(counts))


def to_degrees(metres: Array) -> Array:
    return metres / METRES_A_DEGREE + MIDDLE
