"""`assign` on real taxi trips: beside release 1, and degrees beside the same numbers as planar."""
from pathlib import Path

from harness import trips
from harness.bench import Bench, quickest
from harness.report import Part, Target, table

TRIPS = 500_000
RELEASE_1_TRIPS = 50_000
FITTED_TRIPS = 3000


def rates(cases: list[tuple[Bench, int, str]], centres: Path) -> list[float]:
    """Each case is a command, a number of trips and its options."""
    runs = quickest([(bench, ["assign", trips.stream(bench, count, "--lonlat" in options),
                              "--centers", centres, "--threads", 1, *options.split()])
                     for bench, count, options in cases])
    return [count / run.cpu for (_, count, _), run in zip(cases, runs)]


def measure(bench: Bench) -> list[Part]:
    count, fitted = bench.size(TRIPS), trips.stream(bench, FITTED_TRIPS)
    rows, targets = [], []
    for k in (10, 100):
        fit = bench.run("cluster", fitted, "-k", k, "--no-certify")
        centres = bench.write_wkt("centres", fit.centres)
        for path, ours in bench.paths.items():
            degrees, planar, directed, before = rates(
                [(ours, count, "--lonlat"), (ours, count, "--planar"),
                 (ours, count, "--lonlat --directed"),
                 (ours.release1, bench.size(RELEASE_1_TRIPS), "--lonlat")], centres)
            rows.append([k, path, degrees, planar, directed, before])
            case = f"k = {k}, {path}"
            targets += [Target(f"assign over release 1's rate, {case}", degrees / before, least=5),
                        Target(f"time of degrees over planar, {case}", planar / degrees, most=1.2),
                        Target(f"time with --directed, {case}", degrees / directed, most=1.25)]
    header = ["k", "path", "degrees, trips a CPU second", "planar", "directed", "release 1"]
    return [Part("assign", [table(header, rows)], targets)]
