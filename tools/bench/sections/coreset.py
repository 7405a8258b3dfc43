"""How well the default coreset stands in for a million curves, for real trips and for laps."""
import json

import numpy as np

from harness import curves, trips
from harness.bench import Bench
from harness.curves import Array
from harness.report import Part, Target, table

CURVES = 1_000_000
K, SEGMENTS = 10, 15
EPSILON = 0.05
TRIPS, LAPS, ODD_LAPS, SEEDS = 200_000, 100_000, 4, 10


def read_coreset(bench: Bench, summary: bytes) -> tuple[list[Array], Array]:
    text = bench.run("decode", "--to", "geojson", feed=[summary]).output
    features = json.loads(text)["features"]
    return ([np.array(each["geometry"]["coordinates"], float) for each in features],
            np.array([each["properties"]["weight"] for each in features], float))


def trip_errors(bench: Bench) -> list[Target]:
    """A faster intake must not sample worse than release 1. Ten seeds show only a large loss."""
    source = trips.stream(bench, bench.size(TRIPS))
    centres = bench.run("cluster", source, "-k", K, "--no-certify").centres
    truth = bench.cost(source, centres, degrees=True)

    def error(release: Bench, seed: int) -> float:
        summary = release.run("summarize", source, "-k", K, "--seed", seed + 1).output
        members, weights = read_coreset(bench, summary)
        return bench.cost(bench.write_wkt("sample", members), centres, weights, True) / truth - 1

    seeds = range(bench.size(SEEDS))
    ours, first = (np.sqrt(np.mean([error(release, seed) ** 2 for seed in seeds]))
                   for release in (bench, bench.release1))
    return [Target("taxi trips: RMS error of a cost", 100 * ours, most=100 * EPSILON / 2, unit="%"),
            Target("that over release 1's", ours / max(first, 1e-6), most=2)]


def laps(count: int, seed: int) -> Array:
    """Laps of a ring of radius 1000 that start anywhere on it. The first few run 120 inside."""
    random = np.random.default_rng(seed)
    corners = np.exp(2j * np.pi / 6 * (random.integers(6, size=(count, 1)) + np.arange(6)))
    corners *= np.where(np.arange(count) < ODD_LAPS, 880, 1000)[:, None]
    start = corners[:, :1] + random.random((count, 1)) * (corners[:, -1:] - corners[:, :1])
    points = np.hstack([start, corners, start]).view(float).reshape(count, -1, 2)
    return random.permutation(points + random.normal(0, 0.25, points.shape)).round(curves.DECIMALS)


def odd_laps_kept(bench: Bench) -> Target:
    seeds, kept = bench.size(SEEDS), 0
    for seed in range(seeds):
        source = bench.encode("laps", laps(bench.size(LAPS), seed))
        members, _ = read_coreset(bench, bench.run("summarize", source, "-k", 2).output)
        kept += sum(np.abs(member).max() < 900 for member in members) == ODD_LAPS
    return Target(f"seeds on which all odd laps are kept, of {seeds}", kept, least=seeds)


def measure(bench: Bench) -> list[Part]:
    planted = curves.routes()
    shapes = curves.tracks(bench.size(CURVES), planted)
    sources = {"shuffled": bench.encode("shuffled", shapes),
               "sorted": bench.encode("sorted", curves.sort_by_place(shapes))}
    trials = {"good": planted, "bad": planted[:1],
              "random": np.random.default_rng(0).random((K, 3, 2)) * curves.AREA}
    truth = {name: bench.cost(sources["shuffled"], centres) for name, centres in trials.items()}

    rows, targets = [], []
    for order, source in sources.items():
        summary = bench.run("summarize", source, "-k", K, "-l", SEGMENTS).output
        members, weights = read_coreset(bench, summary)
        sample = bench.write_wkt("sample", members)
        errors = [bench.cost(sample, trials[name], weights) / truth[name] - 1 for name in trials]
        rows.append([order, len(members), *(f"{error:+.2%}" for error in errors)])
        found = bench.run("cluster", "-k", K, "--no-certify", feed=[summary]).centres
        targets += [Target(f"{order}: largest error", np.abs(errors).max(), most=EPSILON),
                    Target(f"{order}: its centres' cost on all curves, over the planted ones'",
                           bench.cost(source, found) / truth["good"], most=1.01)]
    header = ["input", "curves kept", *(f"error for {name} centres" for name in trials)]
    more = [*trip_errors(bench), odd_laps_kept(bench)]
    figures = [(each.what, f"{each.figure:.2g}{each.unit}") for each in more]
    return [Part("coreset", [table(header, rows), table(["measure", "figure"], figures)],
                 targets + more)]
