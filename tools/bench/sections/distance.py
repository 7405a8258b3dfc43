"""The exact distance, beside Shapely's vertex-only one and a plain exact one."""
import time

import numpy as np
from shapely.geometry import LineString

from harness import curves, outside
from harness.bench import Bench, Skipped
from harness.report import Part, Target, table

CURVES = 300_000
PEER_CURVES = 30_000


def against_shapely(bench: Bench, name: str, routes: int) -> tuple[list[object], Target]:
    count, few = bench.size(CURVES), bench.size(PEER_CURVES)
    first, second = (curves.tracks(count, curves.routes(routes), seed) for seed in (1, 2))
    run = bench.best("distance", bench.encode("first", first), bench.encode("second", second),
                     "--threads", 1)
    pairs = [(LineString(a), LineString(b)) for a, b in zip(first[:few], second[:few])]
    start = time.process_time()
    at_vertices = [a.hausdorff_distance(b) for a, b in pairs]
    ours, theirs = count / run.cpu, few / (time.process_time() - start)
    exact = np.array(run.output.split()[:few], float)
    too_low = float(np.mean(np.array(at_vertices) < exact * (1 - 1e-9)))
    return ([name, ours, theirs, f"{too_low:.1%}"],
            Target(f"distance over Shapely's rate, {name}", ours / theirs, least=1))


def against_judge(bench: Bench) -> list[Target]:
    judge = outside.load_judge(bench)
    planted = curves.routes()
    shapes = curves.tracks(bench.size(CURVES), planted)
    jobs = [("synthetic", bench.encode("labelled", shapes), len(shapes),
             list(shapes[:bench.size(PEER_CURVES)]), list(planted))]
    for real in outside.real_sets(bench, ["storms", "taxi", "buses"]):
        # Copies end to end, so that starting the command does not count for much.
        copies = 1 + bench.size(CURVES) * 16 // sum(map(len, real.curves))
        source = bench.scratch / f"{real.name}.hms"
        source.write_bytes(bench.run("encode", real.path).output * copies)
        best = judge.read(real.path.with_suffix(".best.wkt"))
        jobs.append((real.name, source, copies * len(real.curves), real.curves, best))

    targets, worst = [], 0.0
    for name, source, count, few, centres in jobs:
        run = bench.best("assign", source, "--centers", bench.write_wkt("centres", centres),
                         "--threads", 1)
        start = time.process_time()
        _, expected = judge.nearest(few, centres)
        lead = count / run.cpu / (len(few) / (time.process_time() - start))
        targets.append(Target(f"assign over the judge's rate, {name}", lead, least=10))
        found = np.loadtxt(run.output.splitlines()[1:len(few) + 1], delimiter=",", usecols=2)
        worst = max(worst, float(np.max(np.abs(found - expected) / np.maximum(expected, 1))))
    return [*targets, Target("largest relative difference from the judge", worst, most=1e-8)]


def measure(bench: Bench) -> list[Part]:
    results = [against_shapely(bench, "any two tracks", 10),
               against_shapely(bench, "tracks of one route", 1)]
    targets = [target for _, target in results]
    try:
        targets += against_judge(bench)
    except Skipped as reason:
        print(f"assign was not measured: it {reason}\n")
    header = ["pairs", "hausmeans, pairs a CPU second", "Shapely", "where Shapely is too low"]
    return [Part("distance", [table(header, [row for row, _ in results])], targets)]
