"""How well the default coreset of a million curves stands in for them."""
import json

import numpy as np

from harness import curves
from harness.bench import Bench
from harness.curves import Array
from harness.report import Part, Target, table

CURVES = 1_000_000
K, SEGMENTS = 10, 15
EPSILON = 0.05


def read_coreset(bench: Bench, summary: bytes) -> tuple[list[Array], Array]:
    text = bench.run("decode", "--to", "geojson", feed=[summary]).output
    features = json.loads(text)["features"]
    return ([np.array(each["geometry"]["coordinates"], float) for each in features],
            np.array([each["properties"]["weight"] for each in features], float))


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
    return [Part("coreset", [table(header, rows)], targets)]
