"""The Python package: a fit beside the command's, the memory for Parquet, and the matrix."""
import importlib
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet
import shapely

from harness import trips
from harness.bench import Bench, Skipped
from harness.report import Part, Target, table

TRIPS, POINTS, MATRIX_CURVES, PEER_CURVES = 1_000_000, 100_000_000, 2000, 100
VERTICES_A_TRIP, SECONDS_A_POINT, ROWS_IN_GROUP = 49, 15, 1 << 20
K = 8
FIT = f"""import sys, hausmeans
hausmeans.HausMeans({K}, compute_labels=False, lonlat=True, certify=sys.argv[2] == "True").fit(
    sys.argv[1])"""


def lines_of(block: trips.Trips) -> Any:
    return shapely.linestrings(block.points,
                               indices=np.repeat(np.arange(len(block.counts)), block.counts))


def seconds(bench: Bench, work: Callable[[], object]) -> float:
    """The quickest of three runs."""
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(1 if bench.quick else 3))


def fit_part(bench: Bench, package: Any, series: Any) -> Part:
    stream, rows, targets = trips.stream(bench, len(series)), [], []
    alone = bench.best("cluster", stream, "-k", K, *bench.effort).wall
    labelling = bench.best("cluster", stream, "-k", K, *bench.effort, "--labels",
                           bench.scratch / "labels.csv").wall
    for name, labels, theirs in (("routes alone", False, alone), ("with labels", True, labelling)):
        model = package.HausMeans(K, compute_labels=labels, certify=not bench.quick, verbose=False)
        ours = seconds(bench, lambda: model.fit(series))
        rows.append([name, ours, theirs, ours / theirs])
        targets.append(Target(f"fit over the command's time, {name}", ours / theirs, most=1.5))
    targets.append(Target("fit with labels over the command without", ours / alone, most=1.5))
    header = [f"{len(series):,} trips", "fit on a GeoSeries, s", "command on a stream, s", "ratio"]
    return Part("python-fit", [table(header, rows)], targets)


def as_points(block: trips.Trips, first: int) -> Any:
    steps = np.arange(len(block.points)) - np.repeat(block.starts[:-1], block.counts)
    ids = np.repeat(first + np.arange(len(block.counts)), block.counts)
    return pyarrow.table({"trip_id": ids, "time": (ids + SECONDS_A_POINT * steps).view("M8[s]"),
                          "lon": block.points[:, 0], "lat": block.points[:, 1]})


def as_lines(block: trips.Trips, first: int) -> Any:
    return pyarrow.table({"trip_id": first + np.arange(len(block.counts)),
                          "geometry": shapely.to_wkb(lines_of(block))})


def write_parquet(bench: Bench, points: int, convert: Callable[[trips.Trips, int], Any]) -> Path:
    path, count = bench.scratch / "trips.parquet", points // VERTICES_A_TRIP
    tables = (convert(block, number * trips.BLOCK)
              for number, block in enumerate(trips.blocks(bench, count)))
    group = [next(tables)]
    with pyarrow.parquet.ParquetWriter(path, group[0].schema) as writer:
        for each in tables:
            if len(group) * trips.BLOCK * VERTICES_A_TRIP >= ROWS_IN_GROUP:
                writer.write_table(pyarrow.concat_tables(group))
                group = []
            group.append(each)
        writer.write_table(pyarrow.concat_tables(group))
    return path


def memory_part(bench: Bench) -> Part:
    python, most = replace(bench, command=Path(sys.executable)), bench.size(POINTS)
    rows, targets = [], []
    for name, convert in (("a point a row", as_points), ("a line a row, as WKB", as_lines)):
        small, large = (python.run("-c", FIT, write_parquet(bench, size, convert), not bench.quick)
                        for size in (most // 10, most))
        rows.append([name, small.megabytes, large.megabytes, large.wall])
        targets += [Target(f"memory, {name}", large.megabytes, most=400, unit="MB"),
                    Target(f"memory for ten times the rows, {name}",
                           large.megabytes / small.megabytes, most=1.25)]
    (bench.scratch / "trips.parquet").unlink()
    header = ["Parquet", f"{most // 10:,} points, MB", f"{most:,} points, MB", "s"]
    return Part("python-memory", [table(header, rows)], targets)


def matrix_part(bench: Bench, package: Any, lines: Any) -> Part:
    """On one thread, and as two sets, so that every entry is measured."""
    many, few = lines[:MATRIX_CURVES], lines[:PEER_CURVES]
    ours = len(many) ** 2 / seconds(bench, lambda: package.pairwise_distances(
        many, many, lonlat=True, n_jobs=1, verbose=False))
    theirs = len(few) ** 2 / seconds(bench, lambda: shapely.hausdorff_distance(few[:, None], few))
    header = ["pairwise_distances, pairs a second", f"Shapely {shapely.__version__}", "ratio"]
    return Part("python-pairwise", [table(header, [[ours, theirs, ours / theirs]])],
                [Target("pairwise_distances over Shapely's rate", ours / theirs, least=10)])


def measure(bench: Bench) -> list[Part]:
    try:
        package, geopandas = map(importlib.import_module, ("hausmeans", "geopandas"))
    except ImportError as error:
        raise Skipped(f"needs the package: {error}") from None
    lines = np.concatenate([lines_of(block) for block in trips.blocks(bench, bench.size(TRIPS))])
    return [fit_part(bench, package, geopandas.GeoSeries(lines, crs=4326)),
            matrix_part(bench, package, lines), memory_part(bench)]
