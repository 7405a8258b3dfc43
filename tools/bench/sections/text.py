"""Reading a table with a point a row, beside release 1, DuckDB and Polars."""
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars

from harness import curves, outside
from harness.bench import MEGABYTE, Bench, quickest
from harness.report import Part, Target, table

TRACKS = 100_000
HARBOURS = 300
FEW_IDS, MANY_IDS, POINTS_AN_ID = 100_000, 1_000_000, 5
HARD_NUMBERS = 200_000

# Each reads four columns into memory, with their types. The time of the import is left out.
PEERS = {
    "DuckDB": ("import duckdb; base = duckdb.connect(config={'threads': int(threads)}); "
               "base.execute('set enable_progress_bar = false')",
               "base.execute('create table t as select MMSI, BaseDateTime, LON, LAT "
               "from read_csv(?)', [path])"),
    "Polars": ("import polars",
               "polars.read_csv(path, columns=['MMSI', 'BaseDateTime', 'LON', 'LAT'], "
               "schema_overrides={'BaseDateTime': polars.Datetime})"),
}


def write_ships(bench: Bench, path: Path) -> None:
    """Copies of an hour of AIS reports from New York harbour, each moved by about 200 m and given
    new ids, all in time order."""
    hour = polars.read_csv(outside.locate(bench, "data/NYHarbor_2020_06_30_first_hour.csv"),
                           infer_schema_length=None)
    shifts = np.random.default_rng(0).normal(0, 2e-3, (bench.size(HARBOURS), 2))
    copies = (hour.with_columns(MMSI=hour["MMSI"].rank("dense") + 200_000_000 + 1000 * i,
                                LON=(hour["LON"] + east).round(5),
                                LAT=(hour["LAT"] + north).round(5))
              for i, (east, north) in enumerate(shifts))
    polars.concat(copies).sort("BaseDateTime", maintain_order=True).write_csv(path)


def write_tracks(path: Path, shapes: curves.Array, interleaved: bool) -> None:
    ids, steps = np.indices(shapes.shape[:2])
    columns = {"id": ids, "x": shapes[:, :, 0] + 500_000, "y": shapes[:, :, 1] + 4_600_000}
    if interleaved:
        columns = {name: column.T for name, column in (columns | {"t": 60 * steps}).items()}
    frame = polars.DataFrame({name: column.ravel() for name, column in columns.items()})
    frame.write_csv(path, float_precision=2)


def peer_seconds(name: str, path: Path, threads: int) -> float:
    setup, read = PEERS[name]
    script = (f"import sys, timeit; path, threads = sys.argv[1:]; {setup}; "
              f"print(timeit.timeit(lambda: {read}, number=1))")
    return min(float(subprocess.check_output(
        [sys.executable, "-c", script, str(path), str(threads)],
        env=os.environ | {"POLARS_MAX_THREADS": str(threads)})) for _ in range(2))


def seconds(bench: Bench, path: Path, *threads: int) -> list[float]:
    """Today's times for these numbers of threads, and then release 1's."""
    return [run.wall for run in quickest([(each, ["summarize", path, "-k", 10, "--threads", count])
                                          for each in (bench, bench.release1)
                                          for count in threads])]


def measure_ships(bench: Bench, path: Path) -> tuple[str, list[Target]]:
    write_ships(bench, path)
    both = seconds(bench, path, 1, 2)
    times = {"hausmeans summarize": both[:2], "release 1": both[2:]}
    for name in PEERS:
        times[f"{name}, the read alone"] = [peer_seconds(name, path, threads) for threads in (1, 2)]
    one, two = times["hausmeans summarize"]
    outputs = {bench.run("encode", path, "--threads", threads).output for threads in (1, 2)}
    header = [f"{path.stat().st_size / MEGABYTE:.0f} MB of AIS reports, seconds", "1 thread",
              "2 threads"]
    return table(header, ([name, *pair] for name, pair in times.items())), [
        Target("ships: speed on two threads over one", one / two, least=1.5),
        Target("ships: different outputs at one and two threads", len(outputs), most=1),
        Target("ships: time over release 1's", one / times["release 1"][0], most=1.05)]


def measure_ids(bench: Bench, path: Path) -> tuple[str, list[Target]]:
    rows = []
    for count, interleaved in (TRACKS, False), (FEW_IDS, True), (MANY_IDS, True):
        shapes = curves.tracks(bench.size(count), curves.routes())
        write_tracks(path, shapes[:, :POINTS_AN_ID] if interleaved else shapes, interleaved)
        name = f"{len(shapes):,} ids, {'interleaved' if interleaved else 'track after track'}"
        ours, first = seconds(bench, path, 1)
        rows.append((name, path.stat().st_size / MEGABYTE, ours, first))
    targets = [Target(f"{name}: time over release 1's", ours / first, most=1.05)
               for name, _, ours, first in rows]
    targets.append(Target("ten times the ids: time", rows[2][2] / rows[1][2], most=13))
    return table(["summarize, on one thread", "MB", "seconds", "release 1"], rows), targets


def misrounded(bench: Bench) -> int:
    """Numbers of up to 20 digits, against Python's conversion, which rounds correctly."""
    random = np.random.default_rng(0)
    count = bench.size(HARD_NUMBERS)
    values = random.random(count) * 10.0 ** random.integers(-6, 12, count)
    texts = [f"{value:.{digits}g}" for value, digits in zip(values, random.integers(1, 21, count))]
    rows = "id,x,y\n" + "".join(f"1,{text},{i}\n" for i, text in enumerate(texts))
    stream = bench.run("encode", feed=[rows.encode()]).output
    decoded = json.loads(bench.run("decode", "--to", "geojson", feed=[stream]).output)
    points = decoded["features"][0]["geometry"]["coordinates"]
    return sum(x != float(text) for (x, _), text in zip(points, texts, strict=True))


def measure(bench: Bench) -> list[Part]:
    path = bench.scratch / "points.csv"
    ships, ship_targets = measure_ships(bench, path)
    ids, id_targets = measure_ids(bench, path)
    rounding = Target(f"numbers rounded wrongly, of {bench.size(HARD_NUMBERS):,}",
                      misrounded(bench), most=0)
    return [Part("text", [ships, ids], [*ship_targets, *id_targets, rounding])]
