"""What is proved at the default effort on several sets, and how soon small inputs close."""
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
    rows, targets, overshoot = [], [], 0.0
    for real in outside.real_sets(bench):
        run = real.cluster("--certificate", path)
        before = bench.release1.run("cluster", real.path, "-k", real.k, "-l", real.segments)
        evidence = json.loads(path.read_text())
        bound = math.fsum(evidence["multipliers"]) - real.k * evidence["gain_bound"]
        by_file = real.cost(run.centres) / bound if bound > 0 else math.inf
        rows.append((real.name, proved_ratio(run), by_file, run.wall, proved_ratio(before),
                     before.wall))
        overshoot = max(overshoot, run.figures["solved"]["lower_bound"] / real.best_cost)
        most = 1.05 if real.segments == 1 else proved_ratio(before) + 0.1
        targets += [Target(f"{real.name}: ratio by the file alone", by_file, most=most),
                    Target(f"{real.name}: time", run.wall, most=max(before.wall / 4, 0.5),
                           unit="s")]
        if real.segments == 1:
            targets += [Target(f"{real.name}, `{option}`: ratio",
                               proved_ratio(real.cluster(option)), most=1.05)
                        for option in ("--trim=5%", "--directed")]
    targets.append(Target("highest bound over the best known cost", overshoot, most=1))
    header = ["set", "proved ratio", "by the certificate file alone", "seconds",
              "release 1: ratio", "release 1: seconds"]
    return Part("certificate", [table(header, rows)], targets)


def generated_routes(bench: Bench) -> Part:
    rows, targets = [], []
    for routes in (3,) if bench.quick else (3, 5, 8, 12, 20):
        tracks = bench.run("generate", "--routes", routes, "-n", bench.size(100_000)).output
        run = bench.run("cluster", "-k", routes, feed=[tracks])
        rows.append((routes, proved_ratio(run), run.wall))
        targets += [Target(f"{routes} generated routes: ratio", proved_ratio(run), most=1.08),
                    Target(f"{routes} generated routes: time", run.wall, most=10, unit="s")]
    return Part("certificate_generated", [table(["routes", "proved ratio", "seconds"], rows)],
                targets)


def too_few_segments(bench: Bench) -> Part:
    """Three winding roads of five waves each, and one zigzag, at the default l."""
    along = np.linspace(0, 1, 60)
    road = np.column_stack([1000 * along, 100 * np.sin(10 * np.pi * along)])
    random = np.random.default_rng(0)
    roads = np.array([road + [0, 400 * (i % 3)] + random.normal(0, 3, 2) for i in range(150)])
    winding = bench.write_wkt("winding", roads + random.normal(0, 1, roads.shape))
    ratio, before = (proved_ratio(b.run("cluster", winding, "-k", 3))
                     for b in (bench, bench.release1))
    zigzag = bench.write_wkt("zigzag", [np.column_stack([np.arange(21), np.arange(21) % 2])])
    return Part("certificate_floors", targets=[
        Target("winding roads: ratio", ratio, most=before / 10),
        Target("one zigzag of 21 vertices: ratio",
               proved_ratio(bench.run("cluster", zigzag, "-k", 1)), most=10)])


def measure(bench: Bench) -> list[Part]:
    small = Part("certificate_small", targets=[*small_inputs(bench, 12, 1, range(1, 4), 0.01, 3),
                                               *small_inputs(bench, 6, 2, range(1, 2), 0.1, 10)])
    parts = [generated_routes(bench), small]
    for section in (real_inputs, too_few_segments):
        try:
            parts.append(section(bench))
        except Skipped as reason:
            print(f"{section.__name__} was not measured: that {reason}\n")
    return parts
