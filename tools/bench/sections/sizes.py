"""The calibration of the default coreset size: what a size loses in fitting and in estimating."""
import json

import numpy as np

from harness import curves
from harness.bench import Bench
from harness.curves import Array
from harness.report import Part, Target, table
from sections.coreset import read_coreset

CURVES, TEST_CURVES = 300_000, 50_000
SEGMENTS = 15
CASES = ((10, 1000), (10, 0), (50, 2000), (50, 0), (200, 0))  # k, and the size or 0 for the default
SEEDS = 10
EPSILON = 0.05
TAIL = 3  # the degrees of freedom of a t distribution


def with_strays(shapes: Array) -> Array:
    """A few tracks far from their routes then carry much of the cost, as in real data."""
    shifts = curves.SHIFT * np.random.default_rng(2).standard_t(TAIL, (len(shapes), 1, 2))
    return (shapes + shifts).round(curves.DECIMALS)


def measure_case(bench: Bench, k: int, size: int) -> tuple[int, float, float]:
    planted = curves.routes(k)
    shapes = curves.tracks(bench.size(CURVES), planted)
    options = ["-k", k, "-l", SEGMENTS, *(["--coreset-size", size] if size else [])]

    # One coreset alone, as a weighted input that is not sampled again.
    summary = bench.run("summarize", bench.encode("tracks", shapes), *options).output
    sample = bench.run("decode", "--to", "geojson", feed=[summary]).output
    kept = len(json.loads(sample)["features"])
    found = bench.run("cluster", *options, "--no-certify", feed=[sample]).centres
    fresh = bench.encode("fresh", curves.tracks(bench.size(TEST_CURVES), planted, seed=1))
    loss = bench.cost(fresh, found) / bench.cost(fresh, planted)

    strays = bench.encode("strays", with_strays(shapes))
    truth, errors = bench.cost(strays, planted), []
    for seed in range(bench.size(SEEDS)):
        members, weights = read_coreset(
            bench, bench.run("summarize", strays, *options, "--seed", seed).output)
        errors.append(bench.cost(bench.write_wkt("sample", members), planted, weights) / truth - 1)
    return kept, loss, float(np.sqrt(np.mean(np.square(errors))))


def measure(bench: Bench) -> list[Part]:
    rows, targets = [], []
    for k, size in CASES[:2] if bench.quick else CASES:
        kept, loss, error = measure_case(bench, k, size)
        rows.append([k, f"{kept:,}" + ("" if size else " (default)"), loss, f"{error:.1%}"])
        if not size:
            targets.append(Target(f"k = {k}: twice the error", 2 * error, most=EPSILON))
    header = ["k", "size", "fitted centres' cost over the planted ones'", "RMS error of a cost"]
    return [Part("sizes", [table(header, rows)], targets)]
