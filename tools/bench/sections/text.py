"""Reading a table with a point a row, beside pandas."""
import json
import time
from pathlib import Path

import numpy as np
import pandas

from harness import curves
from harness.bench import MEGABYTE, Bench
from harness.report import Part, Target, table

TRACKS = 250_000
HARD_NUMBERS = 200_000
FIRST_SECOND = np.datetime64("2024-05-01T00:00:00")


def write_table(path: Path, count: int, feed: bool) -> None:
    """Tracks one after another, or as a ship feed has them: interleaved, with dates."""
    shapes = curves.tracks(count, curves.routes()) + (500_000, 4_600_000)
    ids, steps = np.indices(shapes.shape[:2])
    columns = {"id": ids, "x": shapes[:, :, 0], "y": shapes[:, :, 1]}
    if feed:
        columns["time"] = np.datetime_as_string(FIRST_SECOND + 60 * steps[0]).astype(object)[steps]
        columns = {name: column.T for name, column in columns.items()}
    row = "%d,%.2f,%.2f,%s\n" if feed else "%d,%.2f,%.2f\n"
    with path.open("w") as file:
        print(*columns, sep=",", file=file)
        for block in zip(*(np.array_split(column.ravel(), 100) for column in columns.values())):
            file.writelines(map(row.__mod__, zip(*(part.tolist() for part in block))))


def pandas_seconds(path: Path) -> float:
    start = time.process_time()
    pandas.read_csv(path)
    return time.process_time() - start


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
    rows, targets = [], []
    for name, feed in ("id,x,y, track after track", False), ("with dates, interleaved", True):
        write_table(path, bench.size(TRACKS), feed)
        megabytes = path.stat().st_size / MEGABYTE
        ours = megabytes / bench.best("encode", path, "--threads", 1).cpu
        theirs = megabytes / min(pandas_seconds(path) for _ in range(2))
        rows.append((name, megabytes, ours, theirs))
        targets.append(Target(f"{name}: 200 MB/s or twice pandas", ours,
                              least=round(min(200, 2 * theirs)), unit="MB/s"))
    targets.append(Target(f"numbers rounded wrongly, of {bench.size(HARD_NUMBERS):,}",
                          misrounded(bench), most=0))
    header = ["file", "MB", "hausmeans encode, MB a CPU second", "pandas.read_csv"]
    return [Part("text", [table(header, rows)], targets)]
