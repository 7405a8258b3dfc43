"""`assign` on real taxi trips: beside release 1, and degrees beside the same numbers as planar."""
from pathlib import Path

from harness import trips
from harness.bench import Bench
from harness.report import Part, Target, table

TRIPS = 1_000_000
RELEASE_1_TRIPS = 100_000
FITTED_TRIPS = 3000


def rate(bench: Bench, count: int, centres: Path, *options: str) -> float:
    source = trips.stream(bench, count, degrees="--lonlat" in options)
    return count / bench.best("assign", source, "--centers", centres, "--threads", 1, *options).cpu


def measure(bench: Bench) -> list[Part]:
    count, fitted = bench.size(TRIPS), trips.stream(bench, FITTED_TRIPS)
    rows, targets = [], []
    for k in (10, 100):
        fit = bench.run("cluster", fitted, "-k", k, "--no-certify")
        centres = bench.write_wkt("centres", fit.centres)
        for path, ours in bench.paths.items():
            degrees = rate(ours, count, centres, "--lonlat")
            planar = rate(ours, count, centres, "--planar")
            directed = rate(ours, count, centres, "--lonlat", "--directed")
            before = rate(ours.release1, bench.size(RELEASE_1_TRIPS), centres, "--lonlat")
            rows.append([k, path, degrees, planar, directed, before])
            case = f"k = {k}, {path}"
            targets += [Target(f"assign over release 1's rate, {case}", degrees / before, least=5),
                        Target(f"time of degrees over planar, {case}", planar / degrees, most=1.2),
                        Target(f"time with --directed, {case}", degrees / directed, most=1.25)]
    header = ["k", "path", "degrees, trips a CPU second", "planar", "directed", "release 1"]
    return [Part("assign", [table(header, rows)], targets)]
