"""What is proved at the default effort on real sets, and how soon small inputs close."""
import json
import math

import numpy as np

from harness import outside
from harness.bench import Bench, Run, Skipped
from harness.report import Part, Target, table

INSTANCES = 3


def proved_ratio(run: Run) -> float:
    return float(run.figures["solved"]["ratio"] or math.inf)


def small_inputs(bench: Bench, count: int, segments: int, ks: range, epsilon: float,
                 seconds: float) -> list[Target]:
    runs = []
    for seed in range(1 if bench.quick else INSTANCES):
        shapes = np.random.default_rng(seed).random((count, segments + 1, 2)) * 100
        runs += [bench.run("cluster", bench.write_wkt("small", shapes), "-k", k, "-l", segments,
                           "--epsilon", epsilon, "--time-limit", bench.seconds(seconds))
                 for k in ks]
    what = f"{count} random curves, l = {segments}, k ≤ {ks[-1]}, worst of {len(runs)}"
    return [Target(f"{what}: ratio", max(map(proved_ratio, runs)), most=1 + epsilon),
            Target(f"{what}: time", max(run.wall for run in runs), most=seconds, unit="s")]


def real_inputs(bench: Bench) -> Part:
    path = bench.scratch / "certificate.json"
    rows, targets, overshoot, slowest = [], [], 0.0, 0.0
    for real in outside.real_sets(bench):
        run = real.cluster("--certificate", path)
        evidence = json.loads(path.read_text())
        bound = math.fsum(evidence["multipliers"]) - real.k * evidence["gain_bound"]
        by_file = real.cost(run.centres) / bound if bound > 0 else math.inf
        rows.append((real.name, proved_ratio(run), by_file, run.wall))
        overshoot = max(overshoot, run.figures["solved"]["lower_bound"] / real.best_cost)
        slowest = max(slowest, run.wall)
        if real.segments == 1:
            targets += [Target(f"{real.name}: ratio by the file alone", by_file, most=1.05),
                        Target(f"{real.name}: time", run.wall, most=5, unit="s")]
    targets += [Target("slowest set", slowest, most=10, unit="s"),
                Target("highest bound over the best known cost", overshoot, most=1)]
    header = ["set", "proved ratio", "by the certificate file alone", "seconds"]
    return Part("certificate", [table(header, rows)], targets)


def measure(bench: Bench) -> list[Part]:
    small = Part("certificate_small", targets=[*small_inputs(bench, 12, 1, range(1, 4), 0.01, 3),
                                               *small_inputs(bench, 6, 2, range(1, 2), 0.1, 10)])
    try:
        return [real_inputs(bench), small]
    except Skipped as reason:
        print(f"The real sets were not measured: that {reason}\n")
        return [small]
