"""`assign` on real taxi trips: beside release 1, and degrees beside the same numbers as planar."""
import io
from pathlib import Path

from harness import outside
from harness.bench import Bench
from harness.report import Part, Target, table

TRIPS = 100_000
COPIES = 10
FITTED_TRIPS = 3000


def taxi_trips(bench: Bench, count: int) -> bytes:
    real, text = outside.load_module(bench, "bench/real.py"), io.StringIO()
    real.write(real.taxi(count), text)
    return text.getvalue().encode()


def measure(bench: Bench) -> list[Part]:
    count = bench.size(TRIPS)
    trips, few = taxi_trips(bench, count), taxi_trips(bench, min(count, FITTED_TRIPS))
    sources = {units: bench.scratch / f"taxi{units}.hms" for units in ("--lonlat", "--planar")}
    for units, path in sources.items():
        path.write_bytes(bench.run("encode", units, feed=[trips]).output * COPIES)

    def rate(runner: Bench, units: str, centres: Path, *options: str) -> float:
        return count * COPIES / runner.best("assign", sources[units], "--centers", centres, units,
                                            "--threads", 1, *options).cpu

    rows, targets = [], []
    for k in (10, 100):
        fit = bench.run("cluster", "--lonlat", "-k", k, "--no-certify", feed=[few])
        centres = bench.write_wkt("centres", fit.centres)
        degrees, planar = (rate(bench, units, centres) for units in sources)
        directed = rate(bench, "--lonlat", centres, "--directed")
        before = rate(bench.release_1(), "--lonlat", centres)
        rows.append([k, degrees, planar, directed, before])
        targets += [Target(f"assign over release 1's rate, k = {k}", degrees / before, least=5),
                    Target(f"time of degrees over planar, k = {k}", planar / degrees, most=1.2),
                    Target(f"time of directed over plain, k = {k}", degrees / directed, most=1.25)]
    header = ["k", "degrees, trips a CPU second", "planar", "directed", "release 1, degrees"]
    return [Part("assign", [table(header, rows)], targets)]
