"""How the time grows with the number of curves, their length and k."""
from itertools import pairwise

from harness import curves
from harness.bench import Bench
from harness.report import Part, Target, table

VERTICES = 16_000_000
MOST_CURVES = 2_000_000
LENGTHS = (2, 16, 128, 10_000)
KS = (5, 50, 500)
LONG_CURVE = 1_000_000
USUAL_LENGTH = 16


def one_long_curve(bench: Bench) -> list[Target]:
    vertices = bench.size(LONG_CURVE)
    long = bench.write_wkt("long", curves.tracks(1, curves.routes(1, vertices)))
    others = bench.encode("others", curves.tracks(bench.size(1000), curves.routes()))
    run = bench.run("cluster", long, others, "-k", 5, "--no-certify")
    what = f"cluster with one curve of {vertices:,} vertices"
    return [Target(what, run.wall, most=10, unit="s"),
            Target(what, run.megabytes, most=64, unit="MB")]


def measure(bench: Bench) -> list[Part]:
    nanoseconds: dict[int, list[float]] = {k: [] for k in KS}
    for length in LENGTHS:
        count = bench.size(min(VERTICES // length, MOST_CURVES))
        source = bench.encode(f"length_{length}", curves.tracks(count, curves.routes(10, length)))
        for k in KS:
            run = bench.run("summarize", source, "-k", k, "--threads", 1)
            nanoseconds[k].append(1e9 * run.cpu / (count * length))

    usual = bench.scratch / f"length_{USUAL_LENGTH}.hms"
    once, tenfold = (bench.run("summarize", *[usual] * copies, "-k", KS[0], "--threads", 1).cpu
                     for copies in (1, 10))
    at = LENGTHS.index(USUAL_LENGTH)
    targets = [
        Target("time for ten times the curves", tenfold / once, most=11),
        Target(f"time a vertex of longer curves over that at {USUAL_LENGTH} vertices, at worst",
               max(max(row[at + 1:]) / row[at] for row in nanoseconds.values()), most=2),
        Target("time for ten times k, at worst",
               max(more / fewer for small, large in pairwise(KS)
                   for fewer, more in zip(nanoseconds[small], nanoseconds[large])), most=10),
        *one_long_curve(bench)]
    series = {f"k = {k}": row for k, row in nanoseconds.items()}
    header = ["vertices a curve", *(f"{name}, ns a vertex" for name in series)]
    return [Part("growth", [table(header, zip(LENGTHS, *series.values()))], targets)]
